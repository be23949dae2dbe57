/** The functions that a call runs: the one that is called, and those that are passed. */
import type { Signature } from "../../compiler/symbol.js";
import {
  calleeName,
  constantBehind,
  isDiscarded,
  propertyOf,
  resultsOf,
  unwrapped,
} from "../../compiler/syntax.js";
import type { Call, Expression, FunctionNode } from "../../compiler/tree.js";
import { isPath } from "../../contracts/contract.js";
import { elementsOf, hasIdentity, hasMovableField, isMovable } from "../../contracts/holding.js";
import { intrinsicCalled, isBorrow, isOwning, markerAt, markerOf } from "../../contracts/markers.js";
import { expectationOf, isPlatformCall, receiverMarkerOf, relayOf } from "../../contracts/signatures.js";

import type { Operand, Running } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Lowering } from "../lowering.js";
import { alias, aliasElements, isFollowed } from "./aliases.js";
import { isLeftRunning, localFunctionAt } from "./closures.js";
import { lend } from "./demands.js";
import { bodyOf, isStatic, type Site } from "./site.js";
import { lendWhileWalking, placeOfPath } from "./walks.js";

/** The function that a constant object has under a key, or that a constant has from a function that makes one. */
function closureBehind(l: Lowering, callee: Expression): FunctionNode | undefined {
  const node = unwrapped(callee);
  const source = constantBehind(node.kind === "Member" ? node.object : node);
  const maker = source.kind === "Call" && source !== node ? bodyOf(l, source) : undefined;
  const [made, other] = maker ? resultsOf(maker).map(constantBehind) : [source];
  const found = node.kind === "Member" ? propertyOf(made, node.key ?? "") : maker && made;
  return !other && found?.kind === "Function" ? found : undefined;
}

/** Whether the callee's body has to say what becomes of an argument: it may be taken apart, or captured. */
function isAskedAbout({ project }: Lowering, site: Site, position: number): boolean {
  if (site.call.arguments[position]!.kind === "Spread" || site.isBuiltIn) return false;
  if (site.modes[position] !== "look") return site.isLent(position) && site.keeps === "closure";
  const { marker, type } = expectationOf(project, site.call, position);
  return !marker && !!type && (isMovable(project, type) || hasMovableField(project, type));
}

/** A function to which an owned value is bound gives it away each time that it is called. */
function takeBoundArguments(l: Lowering, call: Call): void {
  const callee = unwrapped(call.callee);
  const made = constantBehind(callee);
  if (callee.kind !== "Name" || made.kind !== "Call" || relayOf(l.project, made)?.when !== "bound") return;
  const by = "a call that gives away what is bound to it";
  if (made.arguments.some((_, at) => isOwning(expectationOf(l.project, made, at).marker)))
    l.emit(callee, { op: "move", place: l.placeOfName(callee), by });
}

export function runCallee(l: Lowering, site: Site, values: readonly Operand[]): void {
  const { call, receiver, localCallee: local } = site;
  takeBoundArguments(l, call);
  const given = values.map(({ place }, position) => (isAskedAbout(l, site, position) ? place : undefined));
  const made = local || site.isBuiltIn || given.some(Boolean) ? undefined : closureBehind(l, call.callee);
  const value = made && placeOfPath(l, call.callee);
  if (value) return l.emit(call, { op: "run", callee: made, call, value, isVisible: false, isForeign: true });
  const callee = local ?? (given.some(Boolean) ? bodyOf(l, call) : undefined);
  if (!callee) return;
  const isMethod = receiver?.node.kind === "This";
  const isLeft = !site.isAwaited && (callee.isAsync || callee.isGenerator || calleeName(call) === "bind");
  const isWanted = isLeft || (!isDiscarded(call) && !l.project.program.typeOf(call).isPrimitive);
  const results = isWanted && (!isMethod || given.some(Boolean)) ? holderFor(l, site, isLeft) : undefined;
  l.emit(call, {
    op: "run",
    callee,
    call,
    given,
    results,
    keeper: isLeft ? results : undefined,
    receiver: isMethod ? receiver.place : undefined,
    isVisible: unwrapped(call.callee) === callee,
    isForeign: !local,
  });
}

/** Work that is not awaited needs its loans for as long as its promise is held, or for good if that is dropped. */
function holderFor(l: Lowering, site: Site, isLeft: boolean): Place {
  return isLeft && isDiscarded(site.call) && !site.isAwaited
    ? l.unfinished
    : (site.results ??= l.unknown(site.call));
}

export function runCallback(l: Lowering, site: Site, values: readonly Operand[], position: number): void {
  const { project } = l;
  const { call, receiver } = site;
  const argument = call.arguments[position]!;
  if (argument.kind === "Spread" || argument.kind === "Literal") return;
  const callee = localFunctionAt(l, argument, true);
  if (!callee && !expectationOf(project, call, position).type?.isCallable) return;
  const signature = project.program.typeOf(argument).callSignatures.at(-1);
  if (!signature) return;
  const { source, at, isWalk } = handOverIn(l, site, values, position);
  const walk = callee && isWalk && source ? lendWhileWalking(l, source.node as Expression) : undefined;
  const given: (Place | undefined)[] = [];
  given[at] = source && handed(l, site, source, isWalk);
  const isInPlace = unwrapped(argument) === callee;
  // The signature of a function that is written elsewhere says what it does.
  if (given[at] && !isInPlace && meetSignature(l, argument, given[at], signature, at, site.by))
    given[at] = undefined;
  if (!callee) return;
  const isLeft = callee.isAsync && (isWalk || (!site.isAwaited && project.program.typeOf(call).mayBePromise));
  const isWanted = isLeft || (!isDiscarded(call) && !project.program.typeOf(call).settled.isPrimitive);
  const results = isWanted ? holderFor(l, site, isLeft) : undefined;
  const isStored = site.stores(position);
  const receiverLoan = !isWalk && !isStored && receiver ? lendReceiver(l, call, receiver) : undefined;
  l.emit(argument, {
    op: "run",
    callee,
    call,
    position,
    given,
    isWalk,
    walk: walk ?? receiverLoan,
    results:
      !isWalk || /^(?:map|flatMap|from|reduce|reduceRight)$/.test(calleeName(call)!) || isLeft
        ? results
        : undefined,
    keeper: isStored ? values[position]!.place : isLeft ? results : undefined,
    lender: lenderOf(l, call, position),
    isVisible: isInPlace,
    isLeftRunning: isLeftRunning(l, argument),
  });
}

/** The operand of which a callback is given the elements or the content, and at which of its positions. */
function handOverIn(
  l: Lowering,
  { call, receiver, declared }: Site,
  values: readonly Operand[],
  position: number,
): { source?: Operand; at: number; isWalk: boolean } {
  for (const effect of declared) {
    if (effect.does !== "call" || effect.on[0] !== position || !effect.over) continue;
    const at = effect.arguments?.findIndex((each) => isPath(each) && each[0] === "#element") ?? 0;
    return {
      source: effect.over[0] === "this" ? receiver : values[effect.over[0] as number],
      at,
      isWalk: true,
    };
  }
  // Generic code can get a value of the caller's type only from the caller.
  const { project } = l;
  const wanted = expectationOf(project, call, position).type?.callSignatures[0]?.typeAt(0);
  const isOwn = isPlatformCall(project, call) && !isStatic(call);
  if (!wanted || !(isOwn || project.program.signatureOf(call)?.isGeneric)) return { at: 0, isWalk: false };
  const actual = project.program.contextualTypeOf(call.arguments[position]!)?.callSignatures[0]?.typeAt(0);
  if (!actual || !isMovable(project, actual) || (!isOwn && isMovable(project, wanted)))
    return { at: 0, isWalk: false };
  const source = (isOwn ? [receiver!] : values).find(
    ({ node }, at) =>
      node.kind !== "Spread" &&
      isMovable(project, project.program.typeOf(node)) &&
      (isOwn || !expectationOf(project, call, at).marker),
  );
  return { source, at: 0, isWalk: false };
}

/** What stands for the value that a callback is given. */
function handed(l: Lowering, { call, by }: Site, source: Operand, isWalk: boolean): Place | undefined {
  const { project } = l;
  const type = project.program.typeOf(source.node);
  const value = l.unknown(call);
  if (!isWalk && !type.numberIndex)
    return alias(l, call, value, source.place, { is: "itself", owns: true, by });
  if (isFollowed(l, source))
    return aliasElements(l, source.node, value, source, { is: "itself", by }) ? value : undefined;
  if (!elementsOf(project, type).some((each) => hasIdentity(project, each))) return undefined;
  l.emit(call, { op: "hold", place: source.place, holder: value });
  return value;
}

/** Returns whether the signature says what becomes of the value. */
function meetSignature(
  l: Lowering,
  callback: Expression,
  place: Place,
  signature: Signature,
  position: number,
  by: string,
): boolean {
  const { project } = l;
  const type = signature.typeAt(position);
  const marker = type && markerOf(project, type);
  const name = signature.parameterAt(position)?.name;
  const isTaken =
    isOwning(marker) ||
    (type && isMovable(project, type) && !localFunctionAt(l, callback, true)) ||
    signature.declaration?.tags.some((tag) => tag.name === "consumes" && tag.subject === name);
  if (isTaken && l.aliases.has(place)) l.emit(callback, { op: "move", place, by });
  else if (marker === "BorrowedMut")
    l.emit(callback, { op: "borrow", place, kind: "mutable", mayDangle: false });
  return !!isTaken;
}

/** A method of a marked value may be looking at it while it runs a callback. */
function lendReceiver(l: Lowering, call: Call, { node, place }: Operand): Place | undefined {
  const { project } = l;
  const marker = markerAt(project, node);
  const isExclusive = isOwning(marker) || marker === "BorrowedMut";
  if (
    !isExclusive ||
    isOwning(receiverMarkerOf(project, call)) ||
    receiverMarkerOf(project, call) === "BorrowedMut"
  )
    return undefined;
  return place.isTemporary ? undefined : lend(l, node, place, "shared", false, { isWalk: true });
}

/** A function that asks for a callback with a borrowed parameter lends for each run alone. */
function lenderOf({ project }: Lowering, call: Call, position: number): Running["lender"] {
  if (intrinsicCalled(project, call) === "withLock") return "lock";
  if (isPlatformCall(project, call)) return undefined;
  const parameters = expectationOf(project, call, position).type?.callSignatures[0]?.parameters ?? [];
  return parameters.some(({ type }) => isBorrow(markerOf(project, type))) ? "call" : undefined;
}
