// Memory over 1,000 edits in one process, as in an editor. Usage: tsx tests/bench/relint.ts [count]
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Linter } from "eslint";
import { plugin } from "typescript-eslint";
import borrowck from "../../rules/index.js";
import { installed, writeFiles } from "../report/files.js";
import { editorIn, projectOnDisk } from "../robustness/disk-project.js";
import { SAMPLE } from "../robustness/sample.js";

const RELINTS = Number(process.argv[2] ?? 1000);
/** The engine is still compiling code, which also takes heap, for this many. */
const WARM_UP = 300;

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

async function heapMegabytes(): Promise<number> {
  // Weak references are only cleared between tasks.
  await setImmediate();
  collectGarbage();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

/** With a compiler's package, the host gives no types and the plugin opens the project with that. */
async function measure(config: Linter.Config, compiler?: string) {
  using project = projectOnDisk({ "sample.ts": SAMPLE });
  if (compiler) writeFiles(project.folder, { "node_modules/typescript": installed(compiler) });
  const untyped = { ...config, languageOptions: { parserOptions: { projectService: false } } };
  const lint = editorIn(project.folder, compiler ? untyped : config);
  const findings = (await lint("sample.ts", SAMPLE)).length;
  let edits = 0;
  const relint = async (count: number): Promise<number> => {
    for (let left = count; left > 0; left--) {
      const messages = await lint("sample.ts", `${SAMPLE}export const edit = ${++edits};\n`);
      if (messages.length !== findings)
        throw new Error(`Re-lint ${edits} gave other findings than the first`);
    }
    return heapMegabytes();
  };
  const before = await relint(WARM_UP);
  const after = await relint(RELINTS);
  return { findings, "heap growth, kB a re-lint": Number((((after - before) * 1024) / RELINTS).toFixed(1)) };
}

console.log(`${RELINTS} re-lints of one file, after ${WARM_UP} to warm up`);
console.table({
  "no-floating-promises": await measure({
    plugins: { ts: plugin },
    rules: { "ts/no-floating-promises": "error" },
  }),
  borrowck: await measure(borrowck.configs.strict),
  "borrowck, its own program on TypeScript 6": await measure(borrowck.configs.strict, "typescript"),
  "borrowck, its own program on TypeScript 7": await measure(borrowck.configs.strict, "ts7"),
});
