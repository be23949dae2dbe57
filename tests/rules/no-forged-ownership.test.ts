import rule from "../../rules/no-forged-ownership.js";
import { describeFixtures } from "../support/fixtures.js";
import { testRule } from "../support/rule-tester.js";

describeFixtures("no-forged-ownership");

const HEAD = `import { unique, type Owned, type Unique } from "borrowck";\ndeclare const ids: number[];\n`;
const importing = (name: string) => HEAD.replace(" }", `, ${name} }`);

testRule(rule, {
  valid: [`${HEAD}unique([...ids]);`],
  invalid: [
    {
      code: `${HEAD}const mine = ids as unknown as Owned<number[]>;`,
      errors: [
        {
          messageId: "minted",
          line: 3,
          column: 14,
          endColumn: 47,
          suggestions: [
            { messageId: "claim", output: `${importing("own")}const mine = own<number[]>(ids);` },
          ],
        },
      ],
    },
    {
      name: "does not offer `unique` for what is not fresh",
      code: `${HEAD}export const sole = () => ids as Unique<number[]>;`,
      errors: [{ messageId: "minted", suggestions: [] }],
    },
    {
      code: `${HEAD}const sole = () => unique({ ids });`,
      errors: [
        {
          messageId: "reachable",
          line: 3,
          column: 20,
          endColumn: 35,
          suggestions: [
            { messageId: "clone", output: `${importing("clone")}const sole = () => unique(clone({ ids }));` },
          ],
        },
      ],
    },
  ],
});
