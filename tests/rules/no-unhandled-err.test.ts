import rule from "../../rules/no-unhandled-err.js";
import { describeFixtures } from "../support/fixtures.js";
import { testRule } from "../support/rule-tester.js";

describeFixtures("no-unhandled-err");

const HEAD = `import * as bk from "borrowck";\ndeclare function load(): Promise<bk.MaybeTry<Date, string>>;\n`;

testRule(rule, {
  valid: [`${HEAD}void (await load());`],
  invalid: [
    {
      code: `${HEAD}await load();`,
      errors: [
        {
          messageId: "result",
          line: 3,
          column: 1,
          endColumn: 13,
          suggestions: [
            { messageId: "unwrap", output: `${HEAD}bk.unwrap(await load());` },
            { messageId: "ignore", output: `${HEAD}void await load();` },
          ],
        },
      ],
    },
    {
      code: `${HEAD}if (!(await load())) throw new Error();`,
      errors: [
        {
          messageId: "tested",
          line: 3,
          column: 7,
          endColumn: 19,
          suggestions: [
            { messageId: "isErr", output: `${HEAD}if (bk.isErr(await load())) throw new Error();` },
          ],
        },
      ],
    },
  ],
});
