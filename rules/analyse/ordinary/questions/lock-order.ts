/** Two mutexes that are taken in both orders. */
import { classAround } from "../../../compiler/syntax.js";
import type { Node } from "../../../compiler/tree.js";
import type { Finding } from "../../findings.js";
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { nameOfThing } from "../values/heap.js";

/** One mutex was waited for while another was held. */
export interface Nesting {
  readonly held: Mutex;
  readonly wanted: Mutex;
  readonly node: Node;
}

interface Mutex {
  readonly name: string;
  /** What makes it the same one in two functions: its variable, or the class whose `this` it hangs on. */
  readonly identity: string;
}

function mutexOf(run: Run, thing: Thing): Mutex | undefined {
  const keys: string[] = [];
  let owner = thing;
  for (; owner.root === undefined && owner.home; owner = owner.home.owner) keys.unshift(owner.home.key);
  const variable =
    typeof owner.root === "object" ? owner.root : owner.holders?.find((cell) => cell.variable)?.variable;
  const isThis = owner.root === "this" || variable?.how === "this";
  const site = isThis ? classAround(run.node) : variable?.declaration;
  const name = nameOfThing(thing);
  return site && name !== undefined && !keys.some((key) => /^[<[]/.test(key))
    ? { name, identity: `${site.file.path} ${site.pos} ${keys.join(".")}` }
    : undefined;
}

export function nestingsOf(run: Run): Nesting[] {
  return run.nestings.flatMap(({ node, ...things }) => {
    const [held, wanted] = [mutexOf(run, things.held), mutexOf(run, things.wanted)];
    return held && wanted && held.identity !== wanted.identity ? [{ held, wanted, node }] : [];
  });
}

/** Reports the later of two places that take the same two mutexes in opposite orders. */
export function findOrderInversions(nestings: readonly Nesting[]): Finding[] {
  const firstSeen = new Map<string, Node>();
  const findings: Finding[] = [];
  const inOrder = nestings.toSorted(
    (a, b) => a.node.file.path.localeCompare(b.node.file.path) || a.node.pos - b.node.pos,
  );
  for (const { held, wanted, node } of inOrder) {
    const order = `${held.identity}, ${wanted.identity}`;
    if (firstSeen.has(order)) continue;
    firstSeen.set(order, node);
    const opposite = firstSeen.get(`${wanted.identity}, ${held.identity}`);
    if (opposite) findings.push({ kind: "lockOrder", node, name: wanted.name, held: held.name, opposite });
  }
  return findings;
}
