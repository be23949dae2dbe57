import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, inject, it } from "vitest";
import { consumerWith } from "./consumer.js";
import { run, succeed } from "./shell.js";

const SMOKE = readFileSync(join(import.meta.dirname, "fixtures/smoke.js"), "utf8");

const nodes = (process.env.TEST_NODES || process.execPath).split(delimiter).map((node) => ({
  node,
  version: execFileSync(node, ["--version"], { encoding: "utf8" }).trim(),
}));

describe.each(nodes)("the runtime on Node $version", ({ node, version }) => {
  it("shares a mutex between workers, and refuses a spent handle", async () => {
    const user = consumerWith({ "smoke.js": SMOKE });
    await user.npm("borrowck");
    const { stdout, stderr } = await run(user.folder, node, "smoke.js");
    expect(stdout).toBe(`${version} { count: 1000 } 1\n`);
    expect(stderr).toMatch(/Error: .*intoInner/);
  });

  // `npm test` has run them on the major version that runs this.
  it.skipIf(version.split(".")[0] === process.version.split(".")[0])("passes its own tests", async () => {
    const vitest = ["node_modules/vitest/vitest.mjs", "run", "tests/src", "--no-color"];
    expect(await succeed(inject("repository"), node, ...vitest)).toMatch(/Tests +\d+ passed/);
  });
});
