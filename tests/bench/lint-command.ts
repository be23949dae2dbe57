/** The command on TypeScript 7 beside `tsc` and oxlint, and how it grows: `npm run bench:command [-- rounds]`. */
import { spawn, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { CACHE, countLines, projectFor } from "../corpus/packages.js";
import { BUILD, median, ROOT } from "./lint/measure.js";
import { generate, prepare, ratio } from "./lint/setup.js";

const rounds = prepare();

const TOOLS = {
  tsc: [join(ROOT, "node_modules/ts7/bin/tsc"), "--noEmit"],
  oxlint: [
    join(ROOT, "node_modules/oxlint/bin/oxlint"),
    ...["--type-aware", "--no-ignore", "-A", "all", "-D", "typescript/no-floating-promises", "src"],
  ],
  borrowck: [join(BUILD, "rules/hosts/bin.js"), "src"],
};
type Tool = keyof typeof TOOLS;

/** A copy of a project, once or several times over, in a repository of its own that has TypeScript 7. */
function staged(name: string, source: string, copies = 1): string {
  const folder = join(CACHE, "staged", `${name.replace(/\W/g, "-")}-${copies}`);
  rmSync(folder, { recursive: true, force: true });
  for (let copy = 0; copy < copies; copy++)
    cpSync(join(source, "src"), join(folder, `src/${copy}`), { recursive: true });
  cpSync(join(source, "tsconfig.json"), join(folder, "tsconfig.json"));
  for (const inner of [".git", "node_modules"]) mkdirSync(join(folder, inner));
  symlinkSync(join(ROOT, "node_modules/ts7"), join(folder, "node_modules/typescript"));
  return folder;
}

function secondsOf(folder: string, tool: Tool): number {
  const start = performance.now();
  const run = spawnSync(process.execPath, TOOLS[tool], { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
  // `tsc` has 2 for type errors, which a package has without its own setup.
  if (run.status === null || run.status > (tool === "tsc" ? 2 : 1))
    throw new Error(`${tool} failed in ${folder}:\n${run.stdout}${run.stderr}`);
  return (performance.now() - start) / 1000;
}

/** Runs the jobs in turn, so that a slow spell of the machine falls on all alike. */
function medianSeconds(jobs: [folder: string, tool: Tool][]): number[] {
  const runs = Array.from({ length: rounds }, () => jobs.map((job) => secondsOf(...job)));
  return jobs.map((_, at) => median(runs.map((round) => round[at]!)));
}

/** One run of the command, with the peaks of its process and the compiler's added up. Only Linux tells those. */
async function costOf(folder: string): Promise<{ seconds: number; megabytes: number }> {
  const start = performance.now();
  const child = spawn(process.execPath, TOOLS.borrowck, { cwd: folder, stdio: "ignore" });
  const peaks = new Map<number, number>();
  while (child.exitCode === null && child.signalCode === null) {
    const children = aboutProcess(`${child.pid}/task/${child.pid}/children`).match(/\d+/g) ?? [];
    for (const pid of [child.pid!, ...children.map(Number)]) {
      const kilobytes = /VmHWM:\s*(\d+)/.exec(aboutProcess(`${pid}/status`))?.[1];
      if (kilobytes) peaks.set(pid, Number(kilobytes) / 1024);
    }
    await setTimeout(25);
  }
  if (child.exitCode !== 0 && child.exitCode !== 1) throw new Error(`borrowck failed in ${folder}.`);
  const megabytes = [...peaks.values()].reduce((sum, peak) => sum + peak, 0);
  return { seconds: (performance.now() - start) / 1000, megabytes };
}

function aboutProcess(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, "utf8");
  } catch {
    // It has just ended.
    return "";
  }
}

const sources = {
  mediabunny: projectFor("mediabunny"),
  "hls.js": projectFor("hls.js"),
  "maplibre-gl": projectFor("maplibre-gl"),
  "dense with markers": generate("files dense with markers", 210),
};

console.log(`Wall time of whole processes on TypeScript 7, medians of ${rounds}`);
console.table(
  Object.entries(sources).map(([project, source]) => {
    const folder = staged(project, source);
    const [tsc, oxlint, ours] = medianSeconds([
      [folder, "tsc"],
      [folder, "oxlint"],
      [folder, "borrowck"],
    ]);
    return {
      project,
      lines: countLines(folder),
      "tsc, s": ratio(tsc!, 1),
      "oxlint, s": ratio(oxlint!, 1),
      "ours, s": ratio(ours!, 1),
      "ours / tsc": ratio(ours!, tsc!),
      "ours / oxlint": ratio(ours!, oxlint!),
    };
  }),
);

const growth = [];
for (const project of ["mediabunny", "dense with markers"] as const) {
  const large = staged(project, sources[project], 10);
  const [before, after] = [await costOf(staged(project, sources[project])), await costOf(large)];
  growth.push({
    project,
    lines: countLines(large),
    s: ratio(after.seconds, 1),
    MB: Math.round(after.megabytes),
    "time grows": ratio(after.seconds, before.seconds),
    "memory grows": ratio(after.megabytes, before.megabytes),
  });
}
console.log("Ten times the files, one run each");
console.table(growth);
