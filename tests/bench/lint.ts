/** What `recommended` costs beside one typed rule, and how that grows: `npm run bench:lint [-- rounds]`. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { countLines, projectFor, TSCONFIG } from "../corpus/packages.js";
import { SHAPES, writeProject } from "./lint/generated.js";
import { BUILD, medians, ROOT } from "./lint/measure.js";

const rounds = Number(process.argv[2] ?? 5);
if (!Number.isInteger(rounds) || rounds < 1)
  throw new Error("The number of rounds must be a whole number above 0.");

execFileSync("npm", ["run", "build", "--silent"], { cwd: ROOT, stdio: "inherit" });

function generate(shape: keyof typeof SHAPES, count: number): string {
  const folder = join(ROOT, ".cache/bench", `${shape.replaceAll(" ", "-")}-${count}`);
  return writeProject(folder, SHAPES[shape](count), TSCONFIG, join(BUILD, "src/index.d.ts"));
}

const ratio = (a: number, b: number) => Number((a / b).toFixed(2));

const projects = {
  mediabunny: projectFor("mediabunny"),
  rxjs: projectFor("rxjs"),
  "@trpc/server": projectFor("@trpc/server"),
  "dense with markers": generate("files dense with markers", 100),
};
console.log(`CPU time and peak memory of whole ESLint processes, medians of ${rounds}`);
console.table(
  Object.entries(projects).map(([project, folder]) => {
    const [bare, peer, ours] = medians(
      [
        [folder, "no rules"],
        [folder, "no-floating-promises"],
        [folder, "borrowck"],
      ],
      rounds,
    );
    return {
      project,
      lines: countLines(folder),
      "no rules, s": ratio(bare!.seconds, 1),
      "peer / no rules": ratio(peer!.seconds, bare!.seconds),
      "ours / no rules": ratio(ours!.seconds, bare!.seconds),
      "ours / peer": ratio(ours!.seconds, peer!.seconds),
      "memory, ours / peer": ratio(ours!.megabytes, peer!.megabytes),
    };
  }),
);

const sizes = [
  ["files dense with markers", 10],
  ["marked owners in one function", 100],
  ["file handles in one function", 100],
] as const;
console.log("Ten times the size");
console.table(
  sizes.map(([shape, count]) => {
    const [small, large] = medians(
      [
        [generate(shape, count), "borrowck"],
        [generate(shape, count * 10), "borrowck"],
      ],
      rounds,
      true,
    );
    return {
      shape: `${count} and ${count * 10} ${shape}`,
      "process time": ratio(large!.seconds, small!.seconds),
      "time in the rules": ratio(large!.ruleSeconds, small!.ruleSeconds),
      reports: large!.reports
        .map(({ ruleId, line }) => `${ruleId}:${line}`)
        .slice(0, 3)
        .join(),
    };
  }),
);
