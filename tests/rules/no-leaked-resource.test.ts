import rule from "../../rules/no-leaked-resource.js";
import { describeFixtures } from "../support/fixtures.js";
import { testRule } from "../support/rule-tester.js";

describeFixtures("no-leaked-resource");

const opens = (keyword: string) =>
  `import { open } from "node:fs/promises";\nexport async function f() {\n  ${keyword} file = await open("a");\n  await file.sync();\n}`;

testRule(rule, {
  valid: [opens("await using")],
  invalid: [
    {
      code: opens("const"),
      errors: [
        {
          messageId: "never",
          line: 3,
          column: 22,
          suggestions: [{ messageId: "useUsing", output: opens("await using") }],
        },
      ],
    },
  ],
});
