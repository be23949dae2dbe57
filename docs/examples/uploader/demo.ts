// What `npm start` runs: both tools over a small project that has bugs on purpose.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const pathOf = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const STEPS = [
  {
    title: "tsc refuses what types can express",
    script: "node_modules/typescript/bin/tsc",
    args: ["--project", "."],
    statusOnFindings: 2,
  },
  {
    title: "borrowck finds the rest, with or without markers",
    script: "dist/rules/hosts/bin.js",
    args: ["src"],
    statusOnFindings: 1,
  },
];

console.log("Checking docs/examples/uploader/fixtures, which has bugs on purpose.");
for (const { title, script, args, statusOnFindings } of STEPS) {
  console.log(`\n== ${title} ==\n`);
  const { status } = spawnSync(process.execPath, [pathOf(`../../../${script}`), ...args], {
    cwd: pathOf("fixtures"),
    stdio: "inherit",
  });
  if (status !== statusOnFindings) {
    console.error(`${script} should have reported the bugs, but its exit status was ${status}.`);
    process.exit(1);
  }
}
console.log("\nEvery error above is expected. To check your own project, see docs/getting-started.md.");
