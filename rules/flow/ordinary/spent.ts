/**
 * Use of an ordinary value after a transfer, a body read, a close or a consuming call:
 *
 *     await reply.json();        read {reply.body}
 *     reply.status;              read {reply.body}      beside the body, so fine
 *     await reply.text();        reported
 */
import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import { needsLiveReceiver, restarts, stateAfterDispose } from "../../facts/calls/resources.js";
import { DISPOSED, VIEWED, type Access, type SpentState } from "../../facts/effects.js";
import type { FileFacts } from "../../facts/file.js";
import { isConditional } from "../../facts/guards.js";
import { calleeName, consumerOf, contains, isDiscarded, memberName } from "../../facts/syntax.js";
import { mayBePlatformType, typeOf } from "../../facts/types.js";
import { isBinary, isHandle } from "../../facts/values.js";
import { causeOf, isCallersFault, nameOf, shownAt } from "../blame.js";
import type { Finding } from "../findings.js";
import type { Op } from "../graph.js";
import { EVERY, HOLDS, ITEM, type Place } from "../places.js";
import { isMeantOnce, isForeseen } from "./precautions.js";
import { isGuard, isKnownToBeBodiless, isRuledOut } from "./spent-guards.js";
import {
  DECIDED_BY,
  memberOf,
  withoutPaths,
  YIELDED,
  type Scene,
  type Trace,
  type Tracker,
} from "./trace.js";

type Spent = Trace<Op<"spend">>;

interface Touch {
  readonly place: Place;
  readonly access: Access;
  readonly member?: string;
  readonly isInlined?: boolean;
}

const ONLY_READS_LIST = /^(?:map|filter|reduce|some|every)$/;
export const isItem = (key: string): boolean => key.startsWith(ITEM);
export const isElement = (key: string): boolean => isItem(key) || /^\d+$/.test(key);

/** The objects that an operation uses up. */
export function spentBy({ place, each, state }: Op<"spend">, { aliases, facts }: Scene): Place[] {
  if (!each && state.kind !== "moved") return [place];
  if (!each) {
    // Plain members may still be read by whoever had them; handles and buffers go with what holds them.
    const members = aliases.contents(place).filter(({ place: member, through }) => {
      const name = aliases.of(member).find(({ depth, about }) => depth === 0 && about.variable)?.about
        .variable?.identifiers[0];
      const isPart = through !== place && !through.hasKey((key) => key.startsWith("<") && !isItem(key));
      return name && isPart && (isHandle(facts, name) || (state.detaches && isBinary(facts, name)));
    });
    return [place, ...members.map((member) => member.place)];
  }
  const members = new Map(
    [place, aliases.oldest(place)]
      .flatMap((list) => [...list.children])
      .map((member) => [member.key, member]),
  );
  return [...members].filter(([key = ""]) => isElement(key)).map(([, member]) => member);
}

export class SpentTracker implements Tracker<Op<"spend">> {
  readonly findings: Finding[] = [];
  private readonly blamed = new Set<Op>();
  private lastFault: Op | undefined;

  start(op: Op<"spend">, scene: Scene): Place[][] {
    if (op.state.forbids.length === 0 || (op.state.needsBody && isKnownToBeBodiless(op.place, scene)))
      return [];
    // Using up what is gone already is the same mistake, not the cause of another.
    if (
      scene.reports &&
      this.lastFault?.activation === op.activation &&
      contains(op.node, this.lastFault.node)
    )
      this.blamed.add(op);
    // A list that is filled by `push` may be emptied again, so only its members are followed.
    const namesOf = (place: Place): Place[] => scene.aliases.of(place).filter((name) => !name.hasKey(isItem));
    // Code that finds no result of the read knows that the read has not happened.
    return scene
      .spentBy(op)
      .map((place) => [...namesOf(place), ...(op.yields ? [op.yields.field(YIELDED)] : [])]);
  }

  follow(trace: Spent, op: Op, scene: Scene): Spent | undefined {
    if (op.op === "assume") return isRuledOut(trace, op, scene) ? undefined : trace;
    if (op.op === "repeat") return isMeantOnce(scene.facts, trace, op) ? undefined : trace;
    if (op.op === "leave" && op.result) {
      const isHedged = !trace.isSure && trace.cause.id >= op.helper.firstOp && trace.cause.id < op.id;
      const isTold = [...trace.given].some(([{ subject }]) => subject === op.result);
      // A helper that can give nothing is taken to do so when it has done nothing.
      const hedge = op.result.field(op.mayGiveNothing ? YIELDED : DECIDED_BY);
      return isHedged && !isTold ? { ...trace, paths: [...trace.paths, hedge] } : trace;
    }

    if (op.op === "escape" && op.how === "handed")
      return withoutPaths(trace, (path) => mayBeReplacedThrough(op.place, path));

    const written = touchOf(op);
    if (!written || !trace.paths.some(({ root }) => root === written.place.root)) return trace;
    const touch = { ...written, place: asAnyElement(trace, written.place) };
    if (isRevived(trace, isPatched(op) ? { ...touch, access: "write" } : touch)) return undefined;
    const path = trace.paths.find((candidate) => isViolated(trace, candidate, touch, op, scene));
    if (!path)
      return touch.access === "call" && !touch.isInlined && !ONLY_READS_LIST.test(touch.member ?? "")
        ? withoutPaths(trace, (other) => mayBeReplacedThrough(touch.place, other))
        : trace;
    if (scene.reports && !isForeseen(scene.facts, trace, op)) this.report(trace, path, op, scene);
    return undefined;
  }

  private report({ cause, paths, isSure }: Spent, path: Place, op: Op, { facts }: Scene): void {
    if (this.blamed.has(cause) || !isCallersFault(op, cause)) return;

    this.blamed.add(cause);
    this.lastFault = op;
    const owner = (place: Place): Place | undefined =>
      place.key === VIEWED || (place.key === "body" && cause.state.kind === "bodyRead")
        ? place.parent
        : place;
    const named = [path, ...paths].find((place) => owner(place)?.name !== undefined);
    this.findings.push({
      kind: "useAfter",
      state: cause.state.kind,
      node: shownAt(op),
      name: nameOf(facts, [named && owner(named)], op.node),
      isView: named?.key === VIEWED,
      cause: causeOf(op, cause, isSure),
    });
  }
}

function touchOf(op: Op): Touch | undefined {
  if (op.op === "use") return op;
  if (op.op === "move") return op;
  if (op.op === "borrow" && !op.activates) return { place: op.place, access: "read" };
  return op.op === "assign" && op.written && op.target.parent
    ? { place: op.target.parent, access: "write", member: op.target.key }
    : undefined;
}

/** Where every element of a list is spent, `list[0].buffer` is spelt as they all are. */
function asAnyElement({ paths }: Spent, place: Place): Place {
  for (let step = place; step.parent; step = step.parent) {
    const every = step.index || isElement(step.key ?? "") ? step.parent.field(EVERY) : undefined;
    if (every && paths.some((path) => every.covers(path))) return place.rebased(step, every);
  }
  return place;
}

function isViolated(
  trace: Spent,
  path: Place,
  { place, access, member }: Touch,
  op: Op,
  scene: Scene,
): boolean {
  if (path.key === YIELDED) return false;
  const state = stateAt(scene.facts, trace.cause.state, path);
  // A view is as dead as its buffer.
  const object = path.key === VIEWED && path.parent ? path.parent : path;
  if (!object.covers(place))
    return (
      place.covers(path) &&
      (isViolatedInside(trace, path, place, access) ||
        (access === "read" && isPixelsOf(scene.facts, op, place, path)))
    );
  const name = memberOf(object, place, member);
  const isNameOnly = place === object || (place === path && access === "copy");
  const how = isNameOnly || (access === "test" && isGuard(name ?? "")) ? access : "read";
  if (how === "write" && state.frozen?.includes(name ?? "")) return true;
  if (!state.forbids.includes(how) || state.harmless.includes(name ?? "") || isFailureIgnored(op))
    return false;
  return state.kind !== "disposed" || (name !== undefined && needsLiveReceiver(scene.facts, op.node, name));
}

/** A helper that disposes any `Disposable` does not know what it was given; the variable's type does. */
function stateAt(facts: FileFacts, state: SpentState, path: Place): SpentState {
  const name = state === DISPOSED && path.depth === 0 ? path.about.variable?.identifiers[0] : undefined;
  return name ? stateAfterDispose(facts, typeOf(facts, name)) : state;
}

/** A use of something that has the spent object inside it. */
function isViolatedInside({ cause, isSure }: Spent, path: Place, place: Place, access: Access): boolean {
  const { state, call } = cause;
  if (access === "clone") return state.forbids.includes(access) && !path.hasKey((key) => key === HOLDS);
  if (access !== "return" && access !== "keep") return false;
  if (state.kind === "closed") return path.ancestor(place.depth + 1).key === HOLDS;
  // Whoever is returned a response expects its body, unless it was drained on purpose.
  const isResponse =
    access === "return" && state.kind === "bodyRead" && path.parent === place && path.key === "body";
  return (
    isResponse &&
    !state.needsBody &&
    (!!state.unfitToReturn || (isSure && !!call && !isDiscarded(call) && !isConditional(call)))
  );
}

/** An `ImageData` is nothing but its pixels. */
function isPixelsOf(facts: FileFacts, { node }: Op, image: Place, { key, parent }: Place): boolean {
  return (
    key === VIEWED && parent?.parent === image && mayBePlatformType(facts, typeOf(facts, node), ["ImageData"])
  );
}

/** `dir.close().catch(…)` expects that it may be closed already. */
function isFailureIgnored(op: Op): boolean {
  const next =
    op.op === "use" && op.call && /^(?:close|cancel|abort)$/.test(op.member ?? "")
      ? consumerOf(op.call)
      : undefined;
  return next?.type === Syntax.MemberExpression && memberName(next) === "catch";
}

function isPatched({ node }: Op): boolean {
  const call = node.parent;
  return (
    call?.type === Syntax.CallExpression &&
    call.arguments[0] === node &&
    /^(?:assign|definePropert)/.test(calleeName(call) ?? "")
  );
}

function isRevived({ cause: { state }, paths }: Spent, { place, access, member = "" }: Touch): boolean {
  if (state.kind === "disposed") return access === "call" && restarts(member) && paths.includes(place);
  if (access === "write" && paths.some((path) => place.field(EVERY).covers(path))) return true;
  // A response that is given properties of its own has become a record.
  return (
    state.kind === "bodyRead" &&
    access === "write" &&
    paths.some(({ parent, key }) => parent === place && key === "body")
  );
}

/** Code that is given an object may put something new in its fields, but not in a view's buffer or a body. */
function mayBeReplacedThrough(holder: Place, path: Place): boolean {
  const isFixed =
    path.parent === holder && path.key !== EVERY && (path.key === "body" || !!path.key?.startsWith("<"));
  return holder !== path && holder.covers(path) && !isFixed && path.ancestor(holder.depth + 1).key !== HOLDS;
}
