import rule from "../../rules/no-unsendable.js";
import { describeFixtures } from "../support/fixtures.js";
import { testRule } from "../support/rule-tester.js";

describeFixtures("no-unsendable");

const throughHelpers = (last: string) =>
  Array.from(
    { length: 2000 },
    (_, at) => `function make${at}(): URL | string { return make${at + 1}(); }\n`,
  ).join("") + `function make2000(): URL | string { return ${last}; }\nstructuredClone(make0());`;
const nested = (depth: number) =>
  `declare const deep: ${"{ in: ".repeat(depth)}URL${" }".repeat(depth)}; structuredClone(deep);`;

testRule(rule, {
  valid: [
    `structuredClone({ at: new Date() });`,
    { name: "reads 2,000 calls deep", code: throughHelpers(`"/"`) },
    { name: "stops below 24 members", code: nested(25) },
  ],
  invalid: [
    {
      name: "finds a culprit 2,000 calls deep",
      code: throughHelpers(`new URL("file:///")`),
      errors: [{ messageId: "builtIn", line: 2002 }],
    },
    { name: "looks 24 members deep", code: nested(24), errors: [{ messageId: "builtIn" }] },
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
