import rule from "../../rules/no-unsendable.js";
import { describeFixtures } from "../support/fixtures.js";
import { testRule } from "../support/rule-tester.js";

describeFixtures("no-unsendable");

testRule(rule, {
  valid: [`structuredClone({ at: new Date() });`],
  invalid: [
    {
      name: "points at the value and gives the path",
      code: `structuredClone({ links: [new URL("file:///")] });`,
      errors: [
        {
          messageId: "builtIn",
          column: 17,
          endColumn: 49,
          data: {
            path: "value.links[0]",
            type: "URL",
            sink: "structuredClone",
            advice: "Pass its `href` instead.",
          },
        },
      ],
    },
    {
      name: "points at the call when the value is on a later line",
      code: `history\n  .pushState(\n    () => {},\n    "",\n  );`,
      errors: [{ messageId: "function", line: 2, column: 4, endColumn: 13 }],
    },
  ],
});
