import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const ROOT = fileURLToPath(new URL("../../../", import.meta.url));
export const BUILD = join(ROOT, "dist");

/** The last entry of each ESLint config. Only ours loads our plugin. */
const SETUPS = {
  "no-floating-promises": `{ plugins: { ts: tseslint.plugin }, rules: { "ts/no-floating-promises": "error" } }`,
  borrowck: `(await import("${pathToFileURL(join(BUILD, "rules/index.js"))}")).default.configs.recommended`,
};
export type Setup = keyof typeof SETUPS;

export interface Cost {
  seconds: number;
  megabytes: number;
  /** The time that ESLint counts for the rules alone. */
  ruleSeconds: number;
  reports: { ruleId: string; line: number }[];
}

const PRINT_USAGE = `data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))`;

/** Runs ESLint's own command over a project, in a process of its own. */
function runOnce(folder: string, setup: Setup, stats: boolean): Cost {
  const config = `import tseslint from "typescript-eslint";
export default [
  { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } } },
  ${SETUPS[setup]},
];`;
  writeFileSync(join(folder, "eslint.config.mjs"), config);
  const eslint = [
    join(ROOT, "node_modules/eslint/bin/eslint.js"),
    "--no-inline-config",
    "--format=json",
    "src/**/*.ts",
  ];
  const run = spawnSync(
    process.execPath,
    ["--import", PRINT_USAGE, ...eslint, ...(stats ? ["--stats"] : [])],
    {
      cwd: folder,
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    },
  );
  if (run.status !== 0 && run.status !== 1) throw new Error(`ESLint failed in ${folder}:\n${run.stderr}`);
  const usage: NodeJS.ResourceUsage = JSON.parse(run.stderr.trim().split("\n").at(-1)!);
  const results: import("eslint").ESLint.LintResult[] = JSON.parse(run.stdout);
  const ruleTimes = results
    .flatMap((result) => result.stats?.times.passes ?? [])
    .flatMap(({ rules }) => Object.values(rules ?? {}));
  return {
    seconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: usage.maxRSS / 1024,
    ruleSeconds: ruleTimes.reduce((sum, { total }) => sum + total / 1000, 0),
    reports: results.flatMap(({ messages }) =>
      messages.map(({ ruleId, line }) => ({ ruleId: ruleId ?? "fatal", line })),
    ),
  };
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;

/** Runs the jobs in turn, `rounds` times over, so that a slow spell of the machine falls on all alike. */
export function medians(jobs: [folder: string, setup: Setup][], rounds: number, stats = false): Cost[] {
  const runs = Array.from({ length: rounds }, () =>
    jobs.map(([folder, setup]) => runOnce(folder, setup, stats)),
  );
  return jobs.map((_, at) => {
    const own = runs.map((round) => round[at]!);
    const of = (key: Exclude<keyof Cost, "reports">) => median(own.map((cost) => cost[key]));
    return {
      seconds: of("seconds"),
      megabytes: of("megabytes"),
      ruleSeconds: of("ruleSeconds"),
      reports: own[0]!.reports,
    };
  });
}
