import rule from "../../rules/no-shared-mutation.js";
import { describeFixtures } from "../support/fixtures.js";
import { testRule } from "../support/rule-tester.js";

describeFixtures("no-shared-mutation");

const HEAD = `import type { Shared } from 'borrowck';\r\ndeclare const size: Shared<{ n: number }>;\r\n`;
const IMPORT = `import { clone } from 'borrowck';\r\n`;
const PASSES = `${HEAD}declare function show(size: { n: number }): void; show(size);`;

testRule(rule, {
  valid: [PASSES],
  invalid: [
    {
      name: "points at the member, spells out a shorthand, and keeps the line ends",
      code: `${HEAD}const box: { size: { n: number } } = { size };`,
      errors: [
        {
          messageId: "laundered",
          line: 3,
          column: 40,
          endColumn: 44,
          suggestions: [
            {
              messageId: "clone",
              output: `${IMPORT}${HEAD}const box: { size: { n: number } } = { size: clone(size) };`,
            },
          ],
        },
      ],
    },
    {
      name: "offers no clone whose change would be thrown away",
      code: `${HEAD}Object.assign(size, { n: 1 });`,
      errors: [{ messageId: "written", line: 3, column: 15, endColumn: 19, suggestions: [] }],
    },
    {
      code: PASSES,
      options: [{ strict: true }],
      errors: [
        {
          messageId: "passed",
          suggestions: [
            { messageId: "clone", output: IMPORT + PASSES.replace("show(size);", "show(clone(size));") },
          ],
        },
      ],
    },
  ],
});
