import { describe, expect, it } from "vitest";
import type { Graph } from "../../rules/graph/graph.js";
import { printGraph } from "../../rules/graph/print.js";
import { lower } from "../../rules/lower/function.js";
import { projectOf } from "../support/project.js";

const HEAD = `import { borrow, type Borrowed, type Owned } from "borrowck"; declare function take(a: Owned<Date>): void; declare function read(a: Borrowed<Date>): void; declare function flip(): boolean;`;

function graphOf(code: string): Graph {
  const { project, fileOf } = projectOf({ "subject.ts": HEAD + code }).opened();
  const subject = fileOf("subject.ts").functions.find(({ name }) => name === "subject")!;
  return lower(project, subject);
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

  it("shows a call on an ordinary value, and the condition that it runs under", () => {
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
