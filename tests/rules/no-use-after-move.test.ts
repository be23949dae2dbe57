import rule from "../../rules/no-use-after-move.js";
import { describeFixtures } from "../support/fixtures.js";
import { testRule } from "../support/rule-tester.js";

describeFixtures("no-use-after-move");

const gives = (first: string) => `import type { Owned } from "borrowck";
interface Key { clone(): Owned<Key> }
declare function hand(key: Owned<Key>): void;
export function f(key: Owned<Key>) { hand(${first}); hand(key); }`;

testRule(rule, {
  valid: [gives("key.clone()")],
  invalid: [
    {
      code: gives("key"),
      errors: [
        {
          messageId: "moved",
          line: 4,
          column: 54,
          suggestions: [{ messageId: "giveClone", output: gives("key.clone()") }],
        },
      ],
    },
  ],
});
