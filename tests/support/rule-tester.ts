import { RuleTester } from "@typescript-eslint/rule-tester";
import { afterAll, describe, it } from "vitest";
import { eslintRuleOf } from "../../rules/hosts/eslint/rule.js";
import type { Rule } from "../../rules/rule.js";
import { projectOf } from "./project.js";

RuleTester.afterAll = afterAll;
RuleTester.describe = describe;
RuleTester.it = it;

type Cases = Parameters<RuleTester["run"]>[2];

/** Runs `RuleTester` with types. Each case is a file of one in-memory project, and may import `borrowck`. */
export function testRule(rule: Rule, cases: Cases) {
  const valid = cases.valid.map((test) => (typeof test === "string" ? { code: test } : test));
  const all = [...valid, ...cases.invalid];
  const nameOf = (test: (typeof all)[number]) => `case-${all.indexOf(test)}.ts`;
  const project = projectOf(Object.fromEntries(all.map((test) => [nameOf(test), test.code])));
  const located = <Test extends (typeof all)[number]>(test: Test) => ({
    ...test,
    filename: project.pathOf(nameOf(test)),
  });

  new RuleTester({ languageOptions: project.languageOptions }).run(rule.name, eslintRuleOf(rule) as never, {
    valid: valid.map(located),
    invalid: cases.invalid.map(located),
  });
}
