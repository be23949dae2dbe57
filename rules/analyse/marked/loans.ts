/**
 * Conflicting borrows. A loan lasts while some variable that may hold it is still to be used:
 *
 *     const r = borrow(a);     {shared a}
 *     write(a);                {}            reported: r is used below
 *     read(r);                 {}
 *     const m = borrowMut(a);  {}            m is never used, so its loan ends at once
 *     read(a);                 {}
 */

import type { Node } from "../../compiler/tree.js";

import type { Project } from "../../contracts/project.js";
import { opsOf, type Block, type Graph, type Op, type Operation } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Finding, Interference } from "../findings.js";

import { Aliases, namesIn, type Loan } from "./aliases.js";
import { meets, type Mask } from "./bits.js";
import { holdersIn } from "./holders.js";
import { impliedBy } from "./implied.js";
import { ends, interferenceOf } from "./interference.js";
import { livenessOf, rootUsedBy } from "./liveness.js";
import { isCallersFault, replayOf } from "./rewrite.js";
import { solve } from "./solver.js";

type State = readonly Loan[];

const NO_ALIASES = new Aliases([], new Map());

export interface Loans {
  readonly findings: readonly Finding[];
  /** What an operation on an alias does to the places behind it, for the other analyses to follow. */
  readonly implied: ReadonlyMap<Op, readonly Operation[]>;
}

export function findLoanErrors(project: Project, graph: Graph): Loans {
  const holdersOf = holdersIn(graph);
  const borrows = new Map<Op<"borrow">, ReadonlySet<Place>>();
  const followed = new Set(opsOf(graph, "duplicate").map(({ place }) => place));
  for (const op of opsOf(graph, "borrow")) if (op.holder) borrows.set(op, holdersOf(op.holder));
  for (const holders of borrows.values()) for (const holder of holders) followed.add(holder);
  const findings: Finding[] = [];
  const implied = new Map<Op, Operation[]>();
  if (followed.size === 0) return { findings, implied };

  const liveness = livenessOf(graph, followed);
  const disturbed = new Set<Node>();
  const namesOf = namesIn(graph);
  const loans = new Map<Op, Loan>();
  borrows.forEach((holders, op) =>
    loans.set(op, { op, holders, mask: liveness.maskOf(holders), names: namesOf(op) }),
  );

  const byName = new Map<Place, Loan[]>();
  for (const loan of loans.values())
    for (const name of loan.names?.keys() ?? []) if (!byName.get(name)?.push(loan)) byName.set(name, [loan]);

  const transfer = (entry: State, block: Block, reports: boolean): State => {
    if (entry.length === 0 && !block.ops.some((op) => loans.has(op) || op.op === "duplicate")) return entry;
    const live = liveness.within(block);
    const isLiveAt = (at: number, mask: Mask): boolean => meets(live[at] ?? [], mask);
    let state = entry;
    block.ops.forEach((op, at) => {
      const alive =
        live[at] === live[at - 1] && !loans.has(block.ops[at - 1]!)
          ? state
          : keeping(state, ({ mask }) => isLiveAt(at, mask));
      const aliases =
        byName.size > 0
          ? new Aliases(
              alive.filter(({ names }) => names),
              byName,
            )
          : NO_ALIASES;
      state =
        op.op === "hold"
          ? alive
          : keeping(alive, (loan) => {
              const interference = interferenceOf(project, op, loan, aliases);
              // Two operands of one call that conflict do so both ways.
              const isTold = op.op === "borrow" && op.activates && disturbed.has(op.node) && !replayOf(op);
              if (interference && reports && !isTold && isCallersFault(op, loan.op)) {
                findings.push(explain(graph, block, op, loan, interference));
                disturbed.add(loan.op.node);
              }
              return !interference && !ends(op, loan);
            });
      const more = reports && aliases.all.length > 0 ? impliedBy(graph, op, aliases) : [];
      if (more.length > 0) implied.set(op, more);
      const loan = op.op === "borrow" && loans.get(op);
      if (loan && !state.includes(loan)) state = [...state, loan];
      if (reports && op.op === "duplicate" && !isLiveAt(at + 1, liveness.maskOf([op.place]))) {
        const isLent = state.some(
          (other) =>
            (other.op.place.root === op.place && isLiveAt(at + 1, other.mask)) || other.names?.has(op.place),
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
  return { findings, implied };
}

/** Like `filter`, but gives the same state if it keeps every loan, which makes most joins free. */
function keeping(state: State, keeps: (loan: Loan) => boolean): State {
  const first = state.findIndex((loan) => !keeps(loan));
  return first < 0 ? state : state.filter((loan, at) => at < first || (at > first && keeps(loan)));
}

/** The nearest operation after `from` that uses one of the holders. */
function nextUse(
  graph: Graph,
  start: Block,
  from: Op,
  holders: ReadonlySet<Place | undefined>,
): Op | undefined {
  const uses = (op: Op): boolean => holders.has(rootUsedBy(op, graph));
  // A use on the ordinary path says more than the release that a throw leads to.
  const later = new Set([...start.successors.filter((next) => next !== start.handler), ...start.successors]);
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
  const accessed = op.op === "assign" ? op.target : "place" in op ? op.place : undefined;
  const place = op.op === "vacate" ? op.place.parent : op.op === "move" ? (op.within ?? accessed) : accessed;
  const { alias } = loan.op;
  // An alias that is given away later on was a move from the start.
  if (
    alias?.owns &&
    op.op === "move" &&
    opsOf(graph, "move").some((other) => loan.names!.has(other.place.root))
  ) {
    const cause = {
      trail: { node: loan.op.node },
      by: alias.by ?? "the assignment",
      certainty: "always",
    } as const;
    return { kind: "useAfter", state: "moved", node: op.node, name: place?.name, cause };
  }
  if (op.op !== "release" || !op.isScoped) {
    const [name, isMutable] = [place?.name ?? loan.op.place.name, loan.op.kind === "mutable"];
    return {
      kind: "conflict",
      node: op.node,
      name,
      interference,
      loan: loan.op.node,
      isMutable,
      laterUse: (use ?? (loan.holders.has(graph.unfinished) ? loan.op : op)).node,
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
