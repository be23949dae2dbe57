import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { askPlugin } from "./plugin.js";
import { RECORDING, replay } from "./recording.js";
import { compare, isDisagreement, RULES } from "./verdict.js";

const cases = replay(readFileSync(RECORDING, "utf8"));

test("the recording has accepted functions, and faults for both rules", () => {
  const verdicts = cases.map(({ errors }) => errors[0]?.rule);
  for (const verdict of [undefined, ...RULES]) {
    expect(verdicts.filter((each) => each === verdict).length).toBeGreaterThan(20);
  }
});

test("the plugin gives rustc's recorded verdicts", () => {
  const reports = askPlugin(cases.map(({ lines }) => lines));
  const disagreements = cases
    .map(({ lines, errors }, at) => ({ outcome: compare(errors, reports[at]), lines, reports: reports[at] }))
    .filter(({ outcome }) => isDisagreement(outcome));
  expect(disagreements).toEqual([]);
});
