import { expect, it } from "vitest";
import borrowck from "../../rules/index.js";
import rule from "../../rules/no-unsendable.js";
import { describeFixtures } from "../support/fixtures.js";
import { asMarks, marksIn } from "../support/marks.js";
import { projectOf } from "../support/project.js";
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

it.each(["recommended", "strict"] as const)("believes a package's types as far as %s does", (preset) => {
  const code = `import type { Count, Reading } from "meter";
    export function f(port: MessagePort, reading: Reading, count: Count) {
      port.postMessage({ readings: [reading] }); // STRICT no-unsendable
      port.postMessage({ ...reading }); // STRICT no-unsendable
      port.postMessage({ total: reading.total }); // ERROR no-unsendable
      port.postMessage({ ...reading, collect: () => {} }); // ERROR no-unsendable
      port.postMessage(count); // ERROR no-unsendable
    }`;
  const project = projectOf({
    "node_modules/meter/package.json": `{ "types": "index.d.ts" }`,
    "node_modules/meter/index.d.ts": `export class Count { low: number; add(other: Count): Count }
      export interface Reading { total: Count; collect: () => void }`,
    "main.ts": code,
  });
  expect(asMarks(project.lint("main.ts", borrowck.configs[preset]))).toEqual(marksIn(code, preset));
});
