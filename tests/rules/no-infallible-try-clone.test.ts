import rule from "../../rules/no-infallible-try-clone.js";
import { describeFixtures } from "../support/fixtures.js";
import { testRule } from "../support/rule-tester.js";

describeFixtures("no-infallible-try-clone");

const lines = (...texts: string[]) => texts.join("\r\n");

testRule(rule, {
  valid: [`import { tryClone } from "borrowck"; tryClone(JSON.parse(""));`],
  invalid: [
    {
      name: "adds `clone` to the import",
      code: `import { tryClone } from "borrowck"; tryClone([1]);`,
      errors: [
        {
          messageId: "infallible",
          column: 38,
          endColumn: 51,
          suggestions: [
            { messageId: "clone", output: `import { tryClone, clone } from "borrowck"; clone([1]);` },
          ],
        },
      ],
    },
    {
      name: "uses the name that `clone` was imported under",
      code: lines(`import { clone as copy, try_clone } from "borrowck";`, `try_clone([1]);`),
      errors: [
        {
          messageId: "infallible",
          line: 2,
          suggestions: [
            {
              messageId: "clone",
              output: lines(`import { clone as copy, try_clone } from "borrowck";`, `copy([1]);`),
            },
          ],
        },
      ],
    },
    {
      name: "offers nothing where `clone` means something else",
      code: `import { tryClone } from "borrowck"; const clone = tryClone([1]);`,
      errors: [{ messageId: "infallible", suggestions: [] }],
    },
  ],
});
