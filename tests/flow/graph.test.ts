import type { Linter } from "eslint";
import { describe, expect, it } from "vitest";
import { factsOf } from "../../rules/facts/file.js";
import type { Graph } from "../../rules/flow/graph.js";
import { lower } from "../../rules/flow/lower/inline.js";
import { printGraph } from "../../rules/flow/print.js";
import { survey } from "../../rules/flow/survey.js";
import { projectOf } from "../support/project.js";

const HEAD = `import { borrow, type Borrowed, type Owned } from "borrowck"; declare function take(a: Owned<Date>): void; declare function read(a: Borrowed<Date>): void; declare function flip(): boolean;`;

function graphOf(code: string): Graph {
  const graphs: Graph[] = [];
  const create = (context: never) => {
    const facts = factsOf(context)!;
    const surveyed = survey(facts);
    const subject = [...surveyed.bodies.values()].find(({ name }) => name === "subject")!;
    graphs.push(lower(facts, surveyed, subject));
    return {};
  };
  const config = { plugins: { probe: { rules: { graph: { create } } } }, rules: { "probe/graph": "error" } };
  projectOf({ "subject.ts": HEAD + code }).lint("subject.ts", config as Linter.Config);
  return graphs[0]!;
}

describe("the printed graph", () => {
  it("shows a loan, its holder and a move", () => {
    const graph = graphOf(`function subject(a: Owned<Date>) {
      const view = borrow(a);
      if (flip()) take(a);
      read(view);
    }`);
    expect(printGraph(graph)).toMatchSnapshot();
  });

  it("gives `break`, a throw and the plain way out each their own copy of a finaliser", () => {
    const graph = graphOf(`function subject(a: Owned<Date>) {
      for (;;) {
        try {
          if (flip()) break;
        } finally {
          take(a);
        }
      }
    }`);
    expect(printGraph(graph).match(/move a/g)).toHaveLength(3);
  });

  it("shows what the platform does to ordinary values", () => {
    const graph = graphOf(`async function subject(reply: Response, eager: boolean) {
      if (eager) await reply.json();
    }`);
    expect(printGraph(graph)).toMatchSnapshot();
  });
});

it("does not copy finalisers within finalisers exponentially", () => {
  const nested = (depth: number): string =>
    depth === 0 ? "take(a);" : `try { if (flip()) return; } finally { ${nested(depth - 1)} }`;
  const sizeAt = (depth: number) =>
    graphOf(`function subject(a: Owned<Date>) { ${nested(depth)} }`).blocks.length;
  expect(sizeAt(10)).toBeLessThan(4 * sizeAt(5));
});
