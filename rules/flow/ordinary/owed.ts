/**
 * Resources that some path neither releases nor hands on:
 *
 *     const file = await open(path);     owed {file}
 *     if (empty) return;                 reported
 *     await file.close();                paid
 */
import { LOCKED } from "../../facts/effects.js";
import { enclosingLoop } from "../../facts/syntax.js";
import { hiddenIn, nameOf, shownAt } from "../blame.js";
import type { Finding, FindingOf } from "../findings.js";
import type { Activation, Exit, Op } from "../graph.js";
import { HOLDS, PENDING, type Place } from "../places.js";
import { ABSENT_IF, guardOf, memberOf, TELLS_STATE, type Scene, type Trace, type Tracker } from "./trace.js";

type Owed = Trace<Op<"acquire">>;

interface Account {
  /** The clearest way out that leaves it unreleased. */
  leak?: { readonly rank: number; readonly exit?: Op<"unwind">; readonly at: Op };
  name?: string;
  isReleased?: boolean;
  isSettled?: boolean;
  /** The helpers in which it is settled, and those that may return with it still owed. */
  readonly settledIn: Set<Activation | undefined>;
  readonly keptBy: Set<Activation>;
}

const RANKS: readonly (Exit | undefined)[] = [undefined, "return", "throw", "await", "call"];

/** These paths lead to something that needs the resource, or tells of it, and not to the resource as a part. */
const isMereMention = (path: Place): boolean => path.hasKey((key) => key === ABSENT_IF || key === LOCKED);

export class OwedTracker implements Tracker<Op<"acquire">> {
  readonly outlivesPaths = true;
  private readonly accounts = new Map<Op<"acquire">, Account>();

  start({ place, issuer, unless }: Op<"acquire">, { aliases }: Scene): Place[][] {
    return [[place, ...(issuer ? aliases.of(issuer) : []), ...(unless ? [unless.field(ABSENT_IF)] : [])]];
  }

  follow(trace: Owed, op: Op, scene: Scene): Owed | undefined {
    const account = scene.reports ? this.accountOf(trace) : undefined;
    switch (op.op) {
      case "defer":
        return op.given && trace.paths.includes(op.given) ? trace : undefined;
      case "leave":
        account?.keptBy.add(op.helper);
        return trace;
      case "unwind":
        return unwound(trace, op);
      case "exit":
      case "undefer": {
        const exit = trace.since?.op === "unwind" ? trace.since : undefined;
        const rank = RANKS.indexOf(exit?.how);
        if (account && rank < (account.leak?.rank ?? Infinity)) account.leak = { rank, exit, at: exit ?? op };
        return undefined;
      }
      default:
        if (!isSettledBy(trace, op, scene)) return trace;
        if (account && op.op !== "assume") {
          account.isSettled = true;
          account.isReleased ||=
            op.op === "spend" || (op.op === "use" && op.member === trace.cause.resource.releasers[0]);
          account.settledIn.add(hiddenIn(op));
        }
        return undefined;
    }
  }

  private accountOf({ cause, paths }: Owed): Account {
    const account = this.accounts.get(cause) ?? { settledIn: new Set(), keptBy: new Set() };
    account.name ??= paths.find((path) => path.name !== undefined)?.name;
    this.accounts.set(cause, account);
    return account;
  }

  findings(facts: Scene["facts"]): Finding[] {
    return [...this.accounts].flatMap(([{ node, resource }, account]): FindingOf<"leak">[] => {
      const { leak, name, isReleased, isSettled = false, settledIn, keptBy } = account;
      // A helper that only sometimes takes it over may know something that we do not.
      const isUpToHelper = [...keptBy].some(
        (helper) => settledIn.has(helper) && leak && leak.at.id > helper.firstOp,
      );
      if (!leak || (resource.optional && !isReleased) || isUpToHelper) return [];
      const exit =
        leak.exit && (isSettled || leak.exit.how === "call")
          ? { how: leak.exit.how, node: shownAt(leak.exit) }
          : undefined;
      return [
        {
          kind: "leak",
          node,
          name: name ?? nameOf(facts, [], node),
          resource,
          exit,
          isEverReleased: isSettled,
        },
      ];
    });
  }
}

function unwound(trace: Owed, op: Op<"unwind">): Owed | undefined {
  const { promise, receiver } = op;
  if (promise && trace.paths.some((path) => promise.covers(path) && !path.hasKey((key) => key === PENDING)))
    return undefined;
  // When a reader or writer fails, its stream is done for, and its lock is of no interest.
  if (receiver && trace.cause.resource.optional && trace.paths.includes(receiver)) return undefined;
  // Outside its read loop, code is not expected to give a lock back when something else fails.
  const isFarFetched = op.how === "await" && trace.cause.resource.optional && !enclosingLoop(op.node);
  if (isFarFetched) return { ...trace, since: { ...op, how: "call" } };
  return !trace.since || op.how === "call" ? { ...trace, since: op } : trace;
}

function isSettledBy(trace: Owed, op: Op, scene: Scene): boolean {
  const owns = (place: Place): boolean =>
    trace.paths.some((path) => place.covers(path) && !isOnlyNeeded(place, path));
  switch (op.op) {
    case "escape":
      // What is handed on and needs the resource may well be what releases it.
      return op.how === "scoped"
        ? owns(op.place)
        : trace.paths.some((path) => op.place.covers(path) && path.key !== ABSENT_IF);
    case "spend":
      return op.state.releases && scene.spentBy(op).some(owns);
    case "use":
      return trace.paths.some((path) => isSettledByUse(trace, path, op));
    case "assume": {
      // `if (!file.closed)`, `if (copy !== original)`, `if (image instanceof ImageBitmap)`.
      const guard = guardOf(op, scene);
      if (guard && TELLS_STATE.test(guard.member) && trace.paths.includes(guard.object)) return true;
      return !!op.condition.asksIdentity && op.condition.reads.some((read) => trace.paths.includes(read));
    }
    default:
      return false;
  }
}

/** A stream that needs a file, or a guard that needs its mutex, does not own it. */
function isOnlyNeeded(holder: Place, path: Place): boolean {
  return (
    path.depth > holder.depth &&
    [HOLDS, LOCKED, ABSENT_IF].includes(path.ancestor(holder.depth + 1).key ?? "")
  );
}

function isSettledByUse(
  { cause: { resource } }: Owed,
  path: Place,
  { place, access, member }: Op<"use">,
): boolean {
  if (path.covers(place)) {
    const name = memberOf(path, place, member);
    return name === undefined ? access === "call" : resource.releasers.includes(name);
  }
  if (isMereMention(path) || path.hasKey((key) => key === HOLDS || key === PENDING)) return false;
  // A method of what holds it, or a member picked at run time, may be what releases it.
  if (place.covers(path)) return access === "call" && !["then", "catch", "finally"].includes(member ?? "");
  let picked: Place | undefined = place;
  while (picked && !picked.index) picked = picked.parent;
  return !!picked?.parent?.covers(path);
}
