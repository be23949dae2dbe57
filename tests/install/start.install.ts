import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, it } from "vitest";
import { succeed } from "./shell.js";

it("shows what tsc and borrowck catch in `npm start`", async () => {
  const output = await succeed(inject("repository"), "npm", "start");
  expect(output.match(/error TS\d+/g)).toHaveLength(2);
  const readme = readFileSync(join(inject("repository"), "README.md"), "utf8");
  expect(output).toContain(/^```text\n(.*?)^```/ms.exec(readme)![1]);
  expect(output).toContain("Found 5 errors in 2 files.");
});
