/** Syntax and facts in, findings out: once for a file, however many rules ask. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type { FileFacts } from "../facts/file.js";
import { memoize, memoizeFor } from "../facts/memo.js";
import type { Finding, FindingOf } from "./findings.js";
import { opsOf, TooComplex, type Graph } from "./graph.js";
import { MAX_NESTING } from "./limits.js";
import { lower } from "./lower/inline.js";
import { findEscapingBorrows } from "./marked/escapes.js";
import { findLoanErrors } from "./marked/loans.js";
import { findMoveErrors } from "./marked/moves.js";
import { followEvents } from "./ordinary/engine.js";
import { EscapedTracker } from "./ordinary/escaped.js";
import { ListedTracker } from "./ordinary/listed.js";
import { findOrderInversions } from "./ordinary/lock-order.js";
import { LockedTracker, type Nesting } from "./ordinary/locked.js";
import { OwedTracker } from "./ordinary/owed.js";
import { SpentTracker } from "./ordinary/spent.js";
import type { Place } from "./places.js";
import { survey, type Body, type Survey } from "./survey.js";

const EVENTS = ["spend", "acquire", "lock"] as const;

export function findingsOf<Kind extends Finding["kind"]>(
  facts: FileFacts,
  ...kinds: Kind[]
): FindingOf<Kind>[] {
  return analyse(facts).filter((finding): finding is FindingOf<Kind> =>
    (kinds as string[]).includes(finding.kind),
  );
}

const analyse = memoizeFor((facts: FileFacts): readonly Finding[] => {
  const surveyed = survey(facts);
  const nestings: Nesting[] = [];
  const bodies = [...surveyed.bodies.values()].filter(({ isEventful }) => isEventful || facts.usesMarkers);
  const findings = bodies.flatMap((body) => {
    try {
      return analyseBody(facts, surveyed, body, nestings);
    } catch (error) {
      if (!(error instanceof TooComplex || error instanceof RangeError)) throw error;
      const reason = error instanceof TooComplex ? error.message : undefined;
      return [{ kind: "tooComplex", node: body.node, name: body.name ?? "", reason } as const];
    }
  });
  return distinct([...findings, ...findOrderInversions(nestings)]);
});

function analyseBody(facts: FileFacts, surveyed: Survey, body: Body, nestings: Nesting[]): Finding[] {
  if (body.nesting > MAX_NESTING)
    throw new TooComplex(`its syntax nests more than ${MAX_NESTING} levels deep`);
  if (body.overflows) throw new RangeError("the type checker overflowed");
  const graph = lower(facts, surveyed, body);
  const marked = facts.usesMarkers
    ? [...findLoanErrors(facts, graph), ...findMoveErrors(facts, graph), ...findEscapingBorrows(facts, graph)]
    : [];
  const hasEvents = EVENTS.some((name) => graph.opsByName.has(name));
  return hasEvents
    ? [...marked, ...followOrdinaryValues(facts, graph, volatility(surveyed, body), nestings)]
    : marked;
}

function followOrdinaryValues(
  facts: FileFacts,
  graph: Graph,
  isVolatile: (place: Place) => boolean,
  nestings: Nesting[],
): Finding[] {
  const scoped = opsOf(graph, "spend").filter((op) => op.scoped && op.place.depth === 0);
  const trackers = {
    assign: new ListedTracker(graph),
    spend: new SpentTracker(),
    acquire: new OwedTracker(),
    lock: new LockedTracker(),
    escape: new EscapedTracker(new Set(scoped.map(({ place }) => place))),
  };
  followEvents({ facts, graph, trackers, isVolatile });
  nestings.push(...trackers.lock.nestings);
  return [
    ...trackers.lock.findings,
    ...trackers.spend.findings,
    ...trackers.escape.findings,
    ...trackers.acquire.findings(facts),
  ];
}

/** A variable that another function assigns to, or a field of a shared object that anything assigns to. */
function volatility({ writtenMembers }: Survey, body: Body): (place: Place) => boolean {
  const isAssignedElsewhere = memoize(
    ({ about: { variable } }: Place): boolean =>
      !!variable?.references.some(
        (reference) =>
          reference.isWrite() &&
          !reference.init &&
          reference.from.variableScope.block !== body.node &&
          variable.scope.variableScope !== reference.from.variableScope,
      ),
  );
  return (place) => {
    const isShared = place.about.storage !== "local" && !place.isTemporary;
    return isAssignedElsewhere(place.root) || (isShared && place.hasKey((key) => writtenMembers.has(key)));
  };
}

function statementOf(start: TSESTree.Node): TSESTree.Node {
  let node = start;
  while (
    node.parent &&
    !/Statement$|Declaration$/.test(node.type) &&
    node.parent.type !== Syntax.ArrowFunctionExpression
  )
    node = node.parent;
  return node;
}

/** A callback is seen on its own and where it is inlined, and a finaliser once for each way through it. */
function distinct(findings: readonly Finding[]): Finding[] {
  const seen = new Map<TSESTree.Node, Set<string>>();
  return findings.filter(({ kind, node, name }) => {
    const isOwnStory = kind === "leak" || kind === "tooComplex" || kind === "redundantClone";
    const isEscape = kind === "borrowEscapes" || kind === "outlivesOwner" || kind === "resourceEscapes";
    const [where, what] = isOwnStory
      ? [node, kind]
      : [statementOf(node), isEscape ? "escape" : (/^[^.[]*/.exec(name)?.[0] ?? "")];
    const told = seen.get(where) ?? new Set();
    seen.set(where, told);
    const story = `${node.loc.start.line} ${what}`;
    return !told.has(story) && told.add(story);
  });
}
