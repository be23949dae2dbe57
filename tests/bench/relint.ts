// Memory and time over 1,000 edits in one process, as in an editor. Usage: tsx tests/bench/relint.ts [count]
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { editorIn, projectOnDisk } from "../robustness/disk-project.js";
import { SAMPLE } from "../robustness/sample.js";

const RELINTS = Number(process.argv[2] ?? 1000);
const ROWS = 10;
const PER_ROW = Math.ceil(RELINTS / ROWS);

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

async function heapMegabytes(): Promise<number> {
  // Weak references are only cleared between tasks.
  await setImmediate();
  collectGarbage();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

using project = projectOnDisk({ "sample.ts": SAMPLE });
const lint = editorIn(project.folder);
const findings = (await lint("sample.ts", SAMPLE)).length;

const printRow = (...cells: (string | number)[]): void =>
  console.log(cells.map((cell) => String(cell).padStart(14)).join(""));

printRow("re-lints", "heap, MB", "CPU ms each");
const heaps: number[] = [];
for (let done = 0; done < RELINTS;) {
  const start = process.cpuUsage();
  for (let left = PER_ROW; left > 0; left--) {
    const messages = await lint("sample.ts", `${SAMPLE}export const edit = ${++done};\n`);
    if (messages.length !== findings) throw new Error(`Re-lint ${done} gave other findings than the first`);
  }
  const { user, system } = process.cpuUsage(start);
  heaps.push(await heapMegabytes());
  printRow(done, heaps.at(-1)!.toFixed(1), ((user + system) / 1000 / PER_ROW).toFixed(1));
}
const growth = ((heaps.at(-1)! - heaps[0]!) * 1024) / (PER_ROW * (heaps.length - 1));
console.log(
  `\n${findings} findings each time; after the first row the heap changed by ${growth.toFixed(1)} kB a re-lint.`,
);
