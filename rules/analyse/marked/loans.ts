/**
 * Conflicting borrows. A loan lasts while some variable that may hold it is still to be used:
 *
 *     const r = borrow(a);     {shared a}
 *     write(a);                {}            reported: r is used below
 *     read(r);                 {}
 *     const m = borrowMut(a);  {}            m is never used, so its loan ends at once
 *     read(a);                 {}
 */
import type { Project } from "../../contracts/project.js";
import { opsOf, type Block, type Graph, type Op } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Finding, Interference } from "../findings.js";
import { mutatesOperand } from "../queries.js";
import { meets, type Mask } from "./bits.js";
import { isCallersFault } from "./footprints.js";
import { holdersIn } from "./holders.js";
import { livenessOf, rootUsedBy } from "./liveness.js";
import { solve } from "./solver.js";

interface Loan {
  readonly op: Op<"borrow">;
  readonly holders: ReadonlySet<Place>;
  readonly mask: Mask;
}

type State = readonly Loan[];

export function findLoanErrors(project: Project, graph: Graph): Finding[] {
  const holdersOf = holdersIn(graph);
  const borrows = new Map<Op<"borrow">, ReadonlySet<Place>>();
  const followed = new Set(opsOf(graph, "duplicate").map(({ place }) => place));
  for (const op of opsOf(graph, "borrow")) if (op.holder) borrows.set(op, holdersOf(op.holder));
  for (const holders of borrows.values()) for (const holder of holders) followed.add(holder);
  if (followed.size === 0) return [];

  const liveness = livenessOf(graph, followed);
  const loans = new Map<Op, Loan>();
  borrows.forEach((holders, op) => loans.set(op, { op, holders, mask: liveness.maskOf(holders) }));
  const findings: Finding[] = [];

  const transfer = (entry: State, block: Block, reports: boolean): State => {
    if (entry.length === 0 && !block.ops.some((op) => loans.has(op) || op.op === "duplicate")) return entry;
    const live = liveness.within(block);
    const isLiveAt = (at: number, mask: Mask): boolean => meets(live[at] ?? [], mask);
    let state = entry;
    block.ops.forEach((op, at) => {
      state = keeping(state, (loan) => {
        if (!isLiveAt(at, loan.mask)) return false;
        const interference = interferenceOf(project, op, loan.op);
        if (interference && reports && isCallersFault(op, loan.op))
          findings.push(explain(graph, block, op, loan, interference));
        return !interference && !ends(op, loan);
      });
      const loan = op.op === "borrow" && loans.get(op);
      if (loan && !state.includes(loan)) state = [...state, loan];
      if (reports && op.op === "duplicate" && !isLiveAt(at + 1, liveness.maskOf([op.place]))) {
        const isLent = state.some(
          (other) => other.op.place.root === op.place && isLiveAt(at + 1, other.mask),
        );
        if (!isLent) findings.push({ kind: "redundantClone", node: op.node, name: op.place.name });
      }
    });
    return keeping(state, ({ mask }) => isLiveAt(block.ops.length, mask));
  };
  const join = (known: State, arriving: State): State => {
    const all = known === arriving ? known : [...new Set([...known, ...arriving])];
    return all.length === known.length ? known : all;
  };
  solve<State>(graph, { start: [], transfer, join, weight: ({ length }) => 2 * length + 1 });
  return findings;
}

/** Like `filter`, but gives the same state if it keeps every loan, which makes most joins free. */
function keeping(state: State, keeps: (loan: Loan) => boolean): State {
  const first = state.findIndex((loan) => !keeps(loan));
  return first < 0 ? state : state.filter((loan, at) => at < first || (at > first && keeps(loan)));
}

function interferenceOf(
  project: Project,
  op: Op,
  { place: lent, kind }: Op<"borrow">,
): Interference | undefined {
  if (op.op === "move" || op.op === "release") return op.place.overlaps(lent) ? "move" : undefined;
  if (kind === "interior") return undefined;
  switch (op.op) {
    case "assign":
      // Rebinding a variable leaves the borrowed object as it is.
      return op.written && op.target.parent && op.target.overlaps(lent) ? "write" : undefined;
    case "borrow":
      if (!op.place.overlaps(lent)) return undefined;
      return op.kind === "mutable" ? "borrowMut" : kind === "mutable" ? "read" : undefined;
    case "use":
      if (!op.place.overlaps(lent)) return undefined;
      if (op.call && op.place.name !== "this" && mutatesOperand(project, op.call, op.operand!))
        return "write";
      return kind === "mutable" ? "read" : undefined;
    default:
      return undefined;
  }
}

/** A loan is over when its place names something else, or when the guard that held it is released. */
function ends(op: Op, { op: { place }, holders }: Loan): boolean {
  if (op.op === "release") return holders.has(op.place);
  return op.op === "call"
    ? op.result.covers(place)
    : "target" in op && op.op !== "spread" && op.target.overwrites(place);
}

/** The nearest operation after `from` that uses one of the holders. */
function nextUse(
  graph: Graph,
  start: Block,
  from: Op,
  holders: ReadonlySet<Place | undefined>,
): Op | undefined {
  const uses = (op: Op): boolean => holders.has(rootUsedBy(op, graph));
  const later = new Set(start.successors);
  let found = start.ops.slice(start.ops.indexOf(from) + 1).find(uses);
  for (const block of later) {
    found ??= block.ops.find(uses);
    if (found) break;
    for (const next of block.successors) later.add(next);
  }
  return found;
}

function explain(graph: Graph, block: Block, op: Op, loan: Loan, interference: Interference): Finding {
  const use = nextUse(graph, block, op, loan.holders);
  const place = op.op === "assign" ? op.target : "place" in op ? op.place : undefined;
  if (op.op !== "release" || !op.isScoped) {
    const [name, isMutable] = [place?.name ?? loan.op.place.name, loan.op.kind === "mutable"];
    return {
      kind: "conflict",
      node: op.node,
      name,
      interference,
      loan: loan.op.node,
      isMutable,
      laterUse: (use ?? op).node,
    };
  }
  const isReturning = (other: Op): boolean =>
    other.op === "assign" &&
    other.target === graph.result &&
    !!other.source &&
    loan.holders.has(other.source.root);
  const site =
    (use?.op === "exit" && graph.ops.find((other) => other.id > loan.op.id && isReturning(other))) || loan.op;
  const release = { trail: { node: op.node }, by: op.by, certainty: "always" } as const;
  return { kind: "outlivesOwner", node: site.node, name: loan.op.place.name, owner: place?.name, release };
}
