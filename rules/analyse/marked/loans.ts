/**
 * Conflicting borrows. A loan lasts while some variable that may hold it is still to be used:
 *
 *     const r = borrow(a);     {shared a}
 *     write(a);                {}            reported: r is used below
 *     read(r);                 {}
 *     const m = borrowMut(a);  {}            m is never used, so its loan ends at once
 *     read(a);                 {}
 */
import { contains } from "../../compiler/syntax.js";
import type { Node } from "../../compiler/tree.js";
import { EVERY } from "../../contracts/contract.js";
import type { Project } from "../../contracts/project.js";
import {
  opsOf,
  type Block,
  type Graph,
  type LoanKind,
  type Moving,
  type Op,
  type Operation,
} from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Finding, Interference } from "../findings.js";
import { mutatesOperand } from "../queries.js";
import { Aliases, namesIn, originsOf, type Aliasing } from "./aliases.js";
import { meets, type Mask } from "./bits.js";
import { flowOf, holdersIn } from "./holders.js";
import { livenessOf, rootUsedBy } from "./liveness.js";
import { isCallersFault, replayOf } from "./rewrite.js";
import { solve } from "./solver.js";

interface Loan extends Aliasing {
  readonly holders: ReadonlySet<Place>;
  readonly mask: Mask;
}

type State = readonly Loan[];

const NO_ALIASES = new Aliases<Loan>([], new Map());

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

/** An alias that is given away takes its value out of the place behind it, and one that escapes takes its loans. */
function impliedBy(graph: Graph, op: Op, aliases: Aliases<Loan>): Operation[] {
  const movesOf = (
    by: string,
    follows: (loan: Op<"borrow">, from: Place) => boolean,
  ): ({ op: "move" } & Moving)[] =>
    originsOf((op as Op<"move">).place, aliases, 0, follows)
      .slice(1)
      .map(({ place, within, through, isHeld }, at, all) => ({
        op: "move",
        place,
        within,
        by: (within && through!.alias!.by) || by,
        isImplied: true,
        // A list that has one value twice gives it away twice.
        repeats:
          op.op === "move" &&
          isHeld &&
          !within &&
          through!.alias!.owns &&
          all.slice(0, at).some((other) => other.place === place),
      }));
  if (op.op === "move") return movesOf(op.by, ({ alias }) => alias!.owns || op.place.depth === 0);
  if (op.op !== "outlive") return [...refillsBy(op, aliases), ...handedOnBy(graph, op, aliases)];
  const escapes = aliases.all.flatMap(({ op: loan, holders }) =>
    holders.has(op.place.root) && !loan.alias!.owns ? [{ ...op, place: loan.place, alias: loan }] : [],
  );
  if (op.how !== "stored" && op.how !== "given") return escapes;
  // A part that is only put somewhere else in the same value has not left it.
  const leaves = ({ alias, place }: Op<"borrow">): boolean =>
    !alias!.owns &&
    (place.depth > 0 || aliases.namedBy(place).length > 0) &&
    place.root !== op.into &&
    !graph.restraintOn(place);
  const moves = movesOf(op.how === "given" ? "its new owner" : "being stored", leaves);
  // What is merely stored may keep its name.
  return [...escapes, ...moves.filter(({ place }) => op.how === "given" || place.depth > 0)];
}

function refillsBy(op: Op, aliases: Aliases<Loan>): Operation[] {
  if (op.op !== "assign" || !op.written || !op.target.parent) return [];
  const origins = originsOf(op.target, aliases, Infinity, ({ alias }) => alias!.is === "itself").slice(1);
  return origins.map(({ place }) => ({ op: "assign", target: place }));
}

/** What a caller is left holding of the places behind an alias. */
function handedOnBy({ result, unfinished }: Graph, op: Op, aliases: Aliases<Loan>): Operation[] {
  const [source, holder] = flowOf(op) ?? [];
  if (!source || (holder !== result && holder !== unfinished && holder!.about.storage !== "captured"))
    return [];
  return aliases.all.flatMap(({ op: { place }, holders }) =>
    holders.has(source.root) ? [{ op: "hold", place, holder }] : [],
  );
}

/** Like `filter`, but gives the same state if it keeps every loan, which makes most joins free. */
function keeping(state: State, keeps: (loan: Loan) => boolean): State {
  const first = state.findIndex((loan) => !keeps(loan));
  return first < 0 ? state : state.filter((loan, at) => at < first || (at > first && keeps(loan)));
}

function accessedBy(op: Op): Place | undefined {
  switch (op.op) {
    case "assign":
      // Rebinding a variable leaves the borrowed object as it is.
      return op.written && op.target.parent ? op.target : undefined;
    case "borrow":
      // An alias is made together with a use, and a closure's hold on what it captures is no access.
      return op.kind !== "mutable" && (op.alias || op.activates) ? undefined : op.place;
    case "use":
    case "move":
    case "release":
    case "vacate":
      return op.place;
    default:
      return undefined;
  }
}

function interferenceOf(
  project: Project,
  op: Op,
  loan: Loan,
  aliases: Aliases<Loan>,
): Interference | undefined {
  const place = accessedBy(op);
  if (!place) return undefined;
  const { alias, kind, mayDangle, isWalk } = loan.op;
  const isEnd = op.op === "move" || op.op === "release";
  if (!isEnd && kind === "interior") return undefined;
  // What was only looked at stays alive after its owner's release, unless the owner had lent it.
  if (op.op === "release" && !mayDangle && (alias || kind === "interior")) return undefined;
  const isLook = alias && kind !== "mutable";
  if (place.mayOverlap(loan.op.place)) {
    if (alias && isReplaced(op, loan.op)) return undefined;
    // A look at an element is disturbed by a change to its collection, and not by one inside an element.
    const isInside = place.depth >= loan.op.place.depth + (op.op === "assign" || op.op === "vacate" ? 1 : 0);
    return isLook && !isEnd && isInside ? undefined : accessOf(project, op, kind);
  }
  if (aliases.all.length === 0 || loan.holders.has(place.root) || op.op === "release") return undefined;
  if (isLook && !isEnd) return undefined;
  // A walk lets its own element be lent for writing, and only what is owned moves with an alias.
  const follows = (through: Op<"borrow">): boolean =>
    isWalk
      ? op.op === "borrow" && !contains(through.node, loan.op.node)
      : op.op !== "move" || through.alias!.owns;
  const reached = originsOf(
    place,
    aliases,
    op.op === "move" ? 0 : op.op === "assign" || op.op === "vacate" ? 2 : 1,
    follows,
  );
  const lent = originsOf(loan.op.place, aliases, 0);
  const isShared = reached.some((one) => lent.some((other) => one.place.mayOverlap(other.place)));
  return isShared ? accessOf(project, op, kind) : undefined;
}

function accessOf(project: Project, op: Op, kind: LoanKind): Interference | undefined {
  if (op.op === "move" || op.op === "release") return "move";
  if (op.op === "borrow" && op.kind === "mutable") return "borrowMut";
  const isWrite =
    op.op === "assign" ||
    op.op === "vacate" ||
    (op.op === "use" && op.call && op.place.name !== "this" && mutatesOperand(project, op.call, op.operand!));
  return isWrite ? "write" : kind === "mutable" ? "read" : undefined;
}

/** Whether the value behind an alias is taken out of its place, so that the alias is all that has it. */
function isReplaced(op: Op, { place, kind }: Op<"borrow">): boolean {
  if (op.op === "assign") return op.target.covers(place);
  if (op.op !== "vacate") return false;
  return op.place.key === EVERY
    ? kind === "interior" && op.place.parent!.covers(place) && place !== op.place.parent
    : op.place.covers(place);
}

/** A loan is over when its place names something else, or when the guard that held it is released. */
function ends(op: Op, { op: loan, holders }: Loan): boolean {
  const { place } = loan;
  if (op.op === "release") return holders.has(op.place);
  if (op.op === "vacate") return !!loan.alias && isReplaced(op, loan);
  if (op.op === "call") return op.result.covers(place);
  // An element that was looked up stays where it is when the key's variable moves on.
  return (
    "target" in op &&
    op.op !== "spread" &&
    (loan.alias ? op.target.covers(place) : op.target.overwrites(place))
  );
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
