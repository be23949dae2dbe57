import rule from "../../rules/no-effect-mismatch.js";
import { describeFixtures } from "../support/fixtures.js";
import { testRule } from "../support/rule-tester.js";

describeFixtures("no-effect-mismatch");

const HEAD = `import type { MaybeTry } from "borrowck";\n`;
const pipe = (body: string) => `${HEAD}class Pipe { clone(): MaybeTry<Pipe, RangeError | 0> { ${body} } }`;

testRule(rule, {
  valid: [pipe("return new Pipe();")],
  invalid: [
    {
      code: pipe("throw new RangeError()"),
      errors: [
        {
          messageId: "fallibleThrows",
          line: 2,
          column: 56,
          endColumn: 78,
          suggestions: [
            {
              messageId: "returnErr",
              output: `import { err } from "borrowck";\n${pipe("return err(new RangeError());")}`,
            },
          ],
        },
      ],
    },
    {
      name: "does not offer to return an error of another type",
      code: pipe(`throw "closed";`),
      errors: [{ messageId: "fallibleThrows", suggestions: [] }],
    },
  ],
});
