import { join, relative } from "node:path";
import type { ESLint } from "eslint";
import { expect } from "vitest";
import { main } from "../../rules/hosts/command/main.js";
import { installed, type Files } from "./files.js";
import { folderWith } from "./folder.js";

/** The name under which this checkout has each version. */
const COMPILERS = { "5.9": "ts59", "6": "typescript", "7": "ts7" };
type Version = keyof typeof COMPILERS;

export const BUG = `export async function read() {
  const reply = new Response("");
  await reply.json();
  await reply.text();
}`;
export const CLEAN = "export const answer = 42;";
export const LEAK = `import { open } from "node:fs/promises";
export async function sizeOf(path: string) {
  const file = await open(path);
  return (await file.stat()).size;
}`;
/** The body is read two calls away, in another file. */
export const ACROSS_FILES = {
  "src/http.ts": `export async function parse(reply: Response) {
  return await reply.json();
}
export async function load(reply: Response) {
  return await parse(reply);
}`,
  "src/main.ts": `import { load } from "./http.js";
export async function run(reply: Response) {
  await load(reply);
  await reply.text();
}`,
};
/** A small library keeps each program quick to make. */
export const compilerOptions = { strict: true, lib: ["es2022", "webworker"], module: "preserve" };

interface How {
  readonly from?: string;
  readonly isTTY?: boolean;
  /** 7 is the quickest. */
  readonly version?: Version;
}

export function projectWith(files: Files, version: Version = "7") {
  return folderWith({ "node_modules/typescript": installed(COMPILERS[version]), ...files });
}

/** Runs the command in this process, on some files or in a folder. */
export async function borrowck(files: Files | string, args: string[] = [], how: How = {}) {
  const { from = ".", isTTY = false, version } = how;
  const folder = typeof files === "string" ? files : projectWith(files, version);
  const written = { stdout: "", stderr: "" };
  const stream = (name: keyof typeof written) => ({
    isTTY,
    write: (text: string) => (written[name] += text),
  });
  const host = { stdout: stream("stdout"), stderr: stream("stderr"), env: {}, cwd: () => join(folder, from) };
  const status = await main(args, host);
  return { status, folder, ...written };
}

/** How many errors each checked file has. */
export async function checked(files: Files | string, args: string[] = [], how: How = {}) {
  const { stdout, stderr, folder } = await borrowck(files, ["--format", "json", ...args], how);
  expect(stderr).not.toContain("error:");
  const results: ESLint.LintResult[] = JSON.parse(stdout);
  return Object.fromEntries(results.map((result) => [relative(folder, result.filePath), result.errorCount]));
}

const times = (line: (at: number) => string) => Array.from({ length: 120 }, (_, at) => line(at)).join(" ");

/** Each of its calls may detach any of many buffers. */
export const BUSY = `type Buffers = Record<string, ArrayBuffer>;
function send(all: Buffers, at: number) { ${times((at) => `if (at === ${at}) structuredClone(0, { transfer: [all.b${at}!] });`)} }
export function busy(groups: Record<string, Buffers>, at: Record<string, number>) { ${times((at) => `if (at.on${at}) send(groups.g${at}!, at.a${at}!);`)} }
`;

/** It is too much work only where its calls are followed three deep. */
export const BUSY_AND_LEAKING = `import { open, type FileHandle } from "node:fs/promises";
type Counts = Record<string, number>;
function fill(all: Counts, at: number) { ${times((at) => `if (at === ${at}) all.b${at} = 1;`)} }
function relay(all: Counts, at: number) { fill(all, at); }
function describe(file: FileHandle) { return file.fd; }
export async function busy(groups: Record<string, Counts>, at: Counts, work: Promise<void>) {
  const file = await open("a");
  describe(file);
  await work;
  if (at.keeps) return describe(file), file;
  ${times((at) => `if (at.on${at}) relay(groups.g${at}!, at.a${at}!);`)}
  await file.close();
}
`;
