/** What `recommended` costs beside one typed rule, and how that grows: `npm run bench:lint [-- rounds]`. */
import { countLines, projectFor } from "../corpus/packages.js";
import { medians } from "./lint/measure.js";
import { generate, prepare, ratio } from "./lint/setup.js";

const rounds = prepare();

const projects = {
  mediabunny: projectFor("mediabunny"),
  rxjs: projectFor("rxjs"),
  "@trpc/server": projectFor("@trpc/server"),
  "dense with markers": generate("files dense with markers", 100),
};
console.log(`CPU time and peak memory of whole ESLint processes, medians of ${rounds}`);
console.table(
  Object.entries(projects).map(([project, folder]) => {
    const [peer, ours] = medians(
      [
        [folder, "no-floating-promises"],
        [folder, "borrowck"],
      ],
      rounds,
    );
    return {
      project,
      lines: countLines(folder),
      "peer, s": ratio(peer!.seconds, 1),
      "ours, s": ratio(ours!.seconds, 1),
      "ours / peer": ratio(ours!.seconds, peer!.seconds),
      "memory, ours / peer": ratio(ours!.megabytes, peer!.megabytes),
    };
  }),
);

const sizes = [
  ["files dense with markers", 10],
  ["marked owners in one function", 100],
  ["file handles in one function", 100],
  ["branches that read one body", 90],
  ["files in a chain of calls", 30],
  ["functions in one cycle", 30],
] as const;
console.log("Ten times the size, one run each");
console.table(
  sizes.map(([shape, count]) => {
    const [small, large] = medians(
      [
        [generate(shape, count), "borrowck"],
        [generate(shape, count * 10), "borrowck"],
      ],
      1,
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
