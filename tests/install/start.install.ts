import { expect, inject, it } from "vitest";
import { succeed } from "./shell.js";

it("shows what tsc and ESLint catch in `npm start`", async () => {
  const output = await succeed(inject("repository"), "npm", "start");
  expect(output.match(/error TS\d+/g)).toHaveLength(2);
  expect(output).toContain("---- the body is consumed here");
  expect(output).toContain("Found 5 errors in 2 files.");
});
