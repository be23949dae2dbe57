import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { openProject } from "../../rules/contracts/project.js";
import { readSettings } from "../../rules/contracts/settings.js";
import { checkFile } from "../../rules/hosts/command/file.js";
import { lintMessageOf } from "../../rules/report/json.js";
import { asMarks, marksIn } from "../support/marks.js";
import { FIXTURES, openFixtures, TSCONFIG } from "./programs.js";

it("the fixtures compile", () => {
  const tsc = join(import.meta.dirname, "../../node_modules/ts7/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc, "-p", TSCONFIG], { encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

describe.each(["6.0", "7"] as const)("on TypeScript %s", (version) => {
  const { program, close } = openFixtures(version);
  afterAll(close);

  describe.each(version === "7" ? [true] : [true, false])("with filters: %s", (filters) => {
    const project = openProject(program, readSettings(undefined), filters);

    it.each(FIXTURES)("$name is reported on the marked lines only", ({ path, text }) => {
      const { messages } = checkFile(project, program.file(path)!, "recommended", [], import.meta.dirname);
      expect(asMarks(messages.map(lintMessageOf))).toEqual(marksIn(text));
    });
  });
});
