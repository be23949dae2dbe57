/** Everything in a file that writes to a view, or makes that possible. */
import { contractOf, writesOfCall, writesOfFunction } from "../../analyse/queries.js";
import {
  accessPath,
  calleeName,
  functionAround,
  isWritten,
  nodesIn,
  receiverOf,
  unwrapped,
} from "../../compiler/syntax.js";
import type { Call, Expression, Member, Node, SourceFile, Spread } from "../../compiler/tree.js";
import { EVERY } from "../../contracts/contract.js";
import { keepingOf } from "../../contracts/effects.js";
import { isReadOnly, markerOf } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { expectationOf, receiverMarkerOf, tagsOfCall } from "../../contracts/signatures.js";
import { libraryCallAt, redirectedBy } from "../values/callees.js";
import { conversionsIn } from "../values/conversions.js";
import { castsIn, isCastToAnything, mayBeObject, uncast } from "../values/expressions.js";
import type { Keys } from "../values/parts.js";
import { handedTo } from "../values/trace.js";
import { viewBehind, type FoundView } from "./behind.js";
import {
  launderedBy,
  launderedByAssign,
  launderedByCast,
  launderedBySpread,
  launderedInto,
} from "./laundering.js";
import { mayMeetView } from "./presence.js";
import { exposedView, holdsView, mayExpose, mutatorsNamed, viewAlong } from "./types.js";

export interface Misuse extends Omit<FoundView, "node"> {
  readonly node: Expression | Spread;
  /** `passed` goes to a writable parameter of which it is not known that it is written. */
  readonly how: "laundered" | "written" | "narrowed" | "hidden" | "passed";
  /** The function that does it. */
  readonly callee?: Expression;
}

export function misusesIn(project: Project, file: SourceFile, strict: boolean): Misuse[] {
  const isNearView = (node: Node): boolean => mayMeetView(project, functionAround(node));
  const conversions = conversionsIn(project, file).filter(({ value }) => isNearView(value));
  const casts = castsIn(file).filter(isNearView);
  const targets = nodesIn(file, "Member").filter(isWritten).filter(isNearView);
  return [
    ...as(
      "laundered",
      conversions.flatMap((each) => launderedBy(project, each)),
    ),
    ...as(
      "laundered",
      casts.flatMap((cast) => launderedByCast(project, cast)),
    ),
    ...targets.flatMap((target) => misuseByWrite(project, target) ?? []),
    ...nodesIn(file, "Call").flatMap((call) =>
      isNearView(call) ? misusesByCall(project, call, strict) : [],
    ),
  ];
}

function as(how: Misuse["how"], views: readonly FoundView[], callee?: Expression): Misuse[] {
  return views.map((view) => ({ ...view, how, callee }));
}

/** The views that are changed when the objects at `writes` in an operand are. */
function viewsWritten(
  project: Project,
  operand: Expression | Spread,
  writes: readonly Keys[],
): Omit<Misuse, "how">[] {
  const views = new Map<Expression | Spread, Omit<Misuse, "how">>();
  for (const keys of writes) {
    const view =
      operand.kind === "Spread"
        ? viewBehind(project, operand.expression, [EVERY, ...keys])
        : viewBehind(project, operand, keys);
    const shown = view && operand.kind === "Spread" ? { ...view, node: operand, keys: [] } : view;
    if (shown && !views.has(shown.node)) views.set(shown.node, shown);
  }
  return [...views.values()];
}

function written(
  project: Project,
  callee: Expression,
  operand: Expression | Spread,
  writes: readonly Keys[],
): Misuse[] {
  return viewsWritten(project, operand, writes).map((view) => ({ ...view, how: "written", callee }));
}

/** For `(view as any).x = 1`: `any` may hold a view, but not to write it. */
function throughAny(view: FoundView): Misuse | undefined {
  return isCastToAnything(view.node) ? { ...view, node: uncast(view.node), how: "laundered" } : undefined;
}

function misuseByWrite(project: Project, target: Member): Misuse | undefined {
  const { program } = project;
  const view = viewBehind(project, target.object, []);
  if (!view) return undefined;
  const isRefused = program.symbolOf(target)?.isReadonly ?? !program.typeOf(target.object).hasWritableIndex;
  // Where the type shows the marker, the compiler has the say.
  if (view.node === target.object && !view.origin && view.node.kind !== "Cast" && isRefused) return undefined;
  const isNarrowed = !view.origin || accessPath(target).includes(view.origin);
  return (
    throughAny(view) ?? {
      ...view,
      how: isNarrowed && program.typeOf(target.object).kind !== "any" ? "narrowed" : "hidden",
    }
  );
}

function misusesByCall(project: Project, call: Call, strict: boolean): Misuse[] {
  const redirected = redirectedBy(project, call);
  if (redirected) {
    const { callee, receiver, arguments: values } = redirected;
    return [receiver, ...values].flatMap((operand, at) =>
      operand
        ? written(project, callee, operand, writesOfFunction(project, callee, at === 0 ? "this" : at - 1))
        : [],
    );
  }
  return [
    ...misusesOfReceiver(project, call),
    ...call.arguments.flatMap((argument, position) => {
      if (argument.kind !== "Spread" && !mayBeObject(argument)) return [];
      const isCallback =
        argument.kind === "Function" ||
        (argument.kind !== "Spread" && takesCallback(project, call, position));
      return isCallback
        ? misusesByCallback(project, call, argument, position)
        : misusesOfArgument(project, call, argument, position, strict);
    }),
  ];
}

function takesCallback({ program }: Project, call: Call, position: number): boolean {
  return !!program.signatureOf(call)?.typeAt(position)?.isCallable;
}

function misusesOfReceiver(project: Project, call: Call): Misuse[] {
  const receiver = receiverOf(call);
  if (!receiver || !mayBeObject(receiver) || (receiver.kind === "This" && receiver.isSuper)) return [];
  const type = project.program.typeOf(receiver);
  if (type.kind === "any") {
    const view = mutatorsNamed(calleeName(call)).length > 0 ? viewBehind(project, receiver, []) : undefined;
    return view ? [throughAny(view) ?? { ...view, how: "written", callee: call.callee }] : [];
  }
  const marker = type.isPrimitive ? "Borrowed" : receiverMarkerOf(project, call);
  // The compiler itself refuses a view that it can see to a method that asks for more.
  if (isReadOnly(marker) || (marker && viewAlong(project, type, []))) return [];
  return written(
    project,
    unwrapped(call.callee),
    receiver,
    marker ? [[]] : writesOfCall(project, call, "this"),
  );
}

function misusesOfArgument(
  project: Project,
  call: Call,
  argument: Expression | Spread,
  position: number,
  strict: boolean,
): Misuse[] {
  const { program } = project;
  const { callee } = call;
  const signature = program.signatureOf(call);
  const [declaration, target] = [signature?.declaration, signature?.typeAt(position)];
  if (!declaration || !target || target.isPrimitive) return [];
  const marker = markerOf(project, target);
  // A body that takes a view is checked for itself, unless it stands behind an overload with other types.
  if (isReadOnly(marker))
    return isViewInEveryOverload(project, call, position)
      ? written(project, callee, argument, writesOfFunction(project, callee, position))
      : [];

  const isTagged = (wanted: string): boolean =>
    tagsOfCall(project, call).some(
      ({ name, subject }) => name === wanted && subject === signature?.parameterAt(position)?.name,
    );
  const isPlatform = declaration.origin === "platform";
  // Of the platform's, `new Set<Point>(…)` keeps what it is given, and so does a promise's `resolve`.
  const name = isPlatform ? (declaration.holder ?? declaration).name : undefined;
  const isBuiltInKeeper = call.typeArguments.length > 0 || name === "resolve";
  if (name === "assign" && position > 0)
    return as("laundered", launderedByAssign(project, call, argument), callee);
  const isStored =
    expectationOf(project, call, position).stores && writesOfCall(project, call, "this").length > 0;
  // The call's own type parameters take on the type of the view.
  const laundered = (): FoundView[] =>
    argument.kind === "Spread"
      ? launderedBySpread(project, argument, target)
      : launderedInto(project, argument, signature?.isGeneric ? undefined : target);
  if (isStored || (isPlatform ? isBuiltInKeeper : isTagged("consumes")))
    return as("laundered", laundered(), callee);
  // The compiler refuses a view itself for a marker that writes, but not one that is inside or out of its sight.
  if (marker)
    return as(
      "laundered",
      laundered().filter(({ node, origin, keys }) => node !== argument || origin || keys.length > 0),
      callee,
    );

  const found = written(project, callee, argument, writesOfCall(project, call, position));
  if (found.length > 0 || isPlatform || isTagged("borrows") || libraryCallAt(project, call)) return found;
  // To keep a borrow is wrong under any type, and is reported as that.
  const isKept = !call.isNew && keepingOf(contractOf(project, call), position);
  const kept = isKept ? laundered().filter(({ marker }) => marker === "Shared") : [];
  if (kept.length > 0 || !strict) return as("laundered", kept, callee);
  return as(
    "passed",
    laundered().filter(({ origin }) => !origin),
    callee,
  );
}

/** If another overload takes the argument as writable, the body's writes may be for that one alone. */
function isViewInEveryOverload(project: Project, call: Call, position: number): boolean {
  const { program } = project;
  const declarations = program.symbolOf(call.callee)?.declarations ?? [];
  if (declarations.length < 2 || !declarations.some(({ implementation }) => implementation)) return false;
  const taken = program.typeOf(call.callee).callSignatures.flatMap((each) => each.typeAt(position) ?? []);
  return !taken.some((type) => mayExpose(project, type));
}

/** `view.points.forEach(nudge)` hands views to a function that may have asked for writable values. */
function misusesByCallback(project: Project, call: Call, callback: Expression, position: number): Misuse[] {
  const { program } = project;
  const parameters = callback.kind === "Function" ? callback.parameters : undefined;
  // The parameters of an inline function with no types of their own are followed from where they are used.
  if (parameters && !parameters.some(({ type }) => type)) return [];
  const own = program.typeOf(callback).callSignatures[0];
  const handed = program.signatureOf(call)?.typeAt(position)?.callSignatures[0];
  return (own?.parameters ?? []).flatMap((_, at): Misuse[] => {
    const [given, taken] = [handed?.typeAt(at), own?.typeAt(at)];
    if (!taken || !mayExpose(project, taken) || (parameters && !parameters[at]?.type)) return [];
    const receiver = receiverOf(call);
    if (parameters && given && receiver && holdsView(project, program.typeOf(receiver))) {
      const view = exposedView(project, given, taken);
      if (view) return as("laundered", [{ ...view, node: receiver, keys: [EVERY, ...view.keys] }], callback);
    }
    return handedTo(project, callback, at, []).flatMap(({ node, keys }) => {
      const writes = writesOfFunction(project, callback, at).map((inner) => [...keys, ...inner]);
      return written(project, callback, node, writes).map((each) =>
        each.node === node ? { ...each, keys } : each,
      );
    });
  });
}
