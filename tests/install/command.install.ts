import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { beforeAll, describe, expect, inject, it, onTestFinished, vi } from "vitest";
import { consumerWith, type Consumer } from "./consumer.js";
import { BUG, DIAGNOSTIC } from "./manual.js";
import { env, run } from "./shell.js";

async function userOf(compiler: string[], borrowck = "borrowck") {
  const user = consumerWith({ "reason.ts": BUG });
  await user.npm(...compiler);
  await user.npm(borrowck);
  return user;
}

it.each([
  { version: "7", from: "a tarball" },
  { version: "6.0", from: "a tarball" },
  { version: "5.9", from: "a tarball" },
  { version: "7", from: "a git URL" },
])("finds a bug from $from, with only TypeScript $version", async ({ version, from }) => {
  const user = await userOf(
    [`typescript@${version}`],
    from === "a git URL" ? `git+file://${inject("repository")}` : undefined,
  );
  expect(await user.bin("borrowck")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(DIAGNOSTIC),
    stderr: "",
  });
  expect(user.versionOf("typescript")).toMatch(new RegExp(`^${version}\\.`));
  expect(readdirSync(join(user.folder, "node_modules")).join()).not.toContain("eslint");
});

it.each([
  { packages: [], problem: "has no TypeScript" },
  { packages: ["typescript@5.8", "eslint@8"], problem: "has TypeScript 5.8" },
])(
  "in a project that $problem, prints a line that works and changes nothing",
  async ({ packages, problem }) => {
    const user = await userOf(packages);
    const state = () => [user.read("package-lock.json"), readdirSync(join(user.folder, "node_modules"))];
    const before = state();
    expect((await user.bin("borrowck", "--help")).stdout).toContain("Usage: borrowck");
    expect((await user.bin("borrowck", "--explain", "no-deadlock")).stdout).toMatch(/^# no-deadlock/);

    const refusal = await user.bin("borrowck", "--ignore", "it's *");
    expect(refusal).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(problem) });
    const borrowed = await run(user.folder, "sh", "-c", /npx .*/.exec(refusal.stderr)![0]);
    expect(borrowed).toMatchObject({ status: 1, stdout: expect.stringContaining(DIAGNOSTIC) });
    expect(state()).toEqual(before);
  },
);

describe("the process of TypeScript 7", () => {
  const platform = `node_modules/@typescript/typescript-${process.platform}-${process.arch}`;
  let user: Consumer;
  beforeAll(async () => {
    user = await userOf(["typescript@7"]);
  });

  /** The ids of the compilers that run from this project. */
  async function compilers() {
    const { stdout } = await run(user.folder, "ps", "-A", "-ww", "-o", "pid=,args=");
    return stdout
      .split("\n")
      .flatMap((row) => (row.includes(join(user.folder, platform)) ? parseInt(row) : []));
  }

  /** Starts the command, and holds it with its program open: its ESLint config waits for the end of its input. */
  async function heldRun() {
    const config = `console.error("borrowck is held"); for await (const _ of process.stdin); export default [];`;
    user.write({ "eslint.config.mjs": config });
    onTestFinished(() => rmSync(join(user.folder, "eslint.config.mjs")));
    const child = spawn(user.binOf("borrowck"), { cwd: user.folder, env });
    let stderr = "";
    child.stderr.on("data", (chunk) => (stderr += chunk));
    const ended = Promise.all([text(child.stdout), once(child, "close")]);
    await once(child.stderr, "data");
    return {
      child,
      end: () => ended.then(([stdout, [status, signal]]) => ({ stdout, stderr, status, signal })),
    };
  }

  const expectNoCompiler = () => vi.waitFor(async () => expect(await compilers()).toEqual([]), 60_000);

  it("ends with the command", async () => {
    const { child, end } = await heldRun();
    expect(await compilers()).toHaveLength(1);
    child.stdin.end();
    expect((await end()).status).toBe(1);
    await expectNoCompiler();
  });

  it("ends after Ctrl-C, even if only the command hears it", async () => {
    const { child, end } = await heldRun();
    child.kill("SIGINT");
    expect(await end()).toMatchObject({ signal: "SIGINT", stdout: "" });
    await expectNoCompiler();
  });

  it("is named if it dies", async () => {
    const { child, end } = await heldRun();
    const [compiler] = await compilers();
    process.kill(compiler!, "SIGKILL");
    await expectNoCompiler();
    child.stdin.end();
    const stderr = expect.stringMatching(
      /\nerror: The process of TypeScript 7\S+ ended before the check did.*\nhelp: .*\n$/,
    );
    expect(await end()).toMatchObject({ status: 2, stdout: "", stderr });
  });

  it("is named if it cannot start", async () => {
    const refusal = (cause: RegExp) => ({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
    const executable = `${platform}/lib/tsc`;
    user.write({ [executable]: "#!/bin/sh\nexit 1" });
    expect(await user.bin("borrowck")).toMatchObject(refusal(/^error: The process of TypeScript 7/));
    chmodSync(join(user.folder, executable), 0o644);
    expect(await user.bin("borrowck")).toMatchObject(refusal(/^error: TypeScript 7\S+ cannot start: EACCES/));
    rmSync(join(user.folder, platform), { recursive: true });
    expect(await user.bin("borrowck")).toMatchObject(
      refusal(/^error: TypeScript 7\S+ cannot start: Unable to resolve/),
    );
  });
});
