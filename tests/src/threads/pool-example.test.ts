import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { bundleForNode } from "./support/bundle.js";

test("the pool example never lends a connection twice, and closes each once", () => {
  using program = bundleForNode(new URL("../../../docs/examples/pool/main.ts", import.meta.url));
  const folder = dirname(program.path);
  expect(execFileSync(process.execPath, [program.path, folder], { encoding: "utf8" })).toContain(
    "1 handle is left",
  );
  const journals = ["a", "b"].map((name) => readFileSync(join(folder, `${name}.journal`), "utf8"));
  for (const journal of journals) expect(journal).toMatch(/^(begin (.+)\ncommit \2\n)*closed\n$/);
  expect(new Set(journals.join("").match(/commit .+/g)).size).toBe(100);
});
