import rule from "../../rules/no-forged-ownership.js";
import { describeFixtures } from "../support/fixtures.js";
import { testRule } from "../support/rule-tester.js";

describeFixtures("no-forged-ownership");

const HEAD = `import { unique, type Owned, type Unique } from "borrowck";\ndeclare const ids: number[];\n`;
const importing = (name: string) => HEAD.replace(" }", `, ${name} }`);
const throughHelpers = (last: string) =>
  HEAD +
  Array.from(
    { length: 2000 },
    (_, at) => `function make${at}(): number[] { return make${at + 1}(); }\n`,
  ).join("") +
  `function make2000() { return ${last}; }\nunique(make0());`;

testRule(rule, {
  valid: [`${HEAD}unique([...ids]);`, { name: "reads 2,000 calls deep", code: throughHelpers("[1]") }],
  invalid: [
    {
      name: "finds a kept value 2,000 calls deep",
      code: throughHelpers("ids"),
      errors: [
        {
          messageId: "unproven",
          line: 2004,
          suggestions: [
            {
              messageId: "clone",
              output: throughHelpers("ids")
                .replace(HEAD, importing("clone"))
                .replace("(make0())", "(clone(make0()))"),
            },
          ],
        },
      ],
    },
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
