import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { expectationOf, isStoringMethod, receiverMarkerOf } from "../calls/parameters.js";
import { isTooDeep, libraryCallAt, objectTypeOf, writtenTypeOf } from "../expressions.js";
import type { FileFacts } from "../file.js";
import { markerOf } from "../markers.js";
import {
  isBuiltInWriter,
  writesOfMethod,
  writesOfParameter,
  writesReceiver,
  type Writes,
} from "../mutation.js";
import { isPlatformSymbol, originOf } from "../origin.js";
import { ELEMENT } from "../parts.js";
import { parameterAt, parameterTypeAt, signatureOf, tagsOfCall } from "../signatures.js";
import { calleeName, isFunction, receiverOf, unwrapped, type Call } from "../syntax.js";
import { signaturesOf, symbolOf } from "../types.js";
import { ingredientsOf, launderedInto, viewsWritten, type FoundView } from "./laundering.js";
import { narrowedViewAt } from "./narrowed-views.js";
import { exposedView, holdsView, mayExpose, viewAlong } from "./views.js";

/** What a call does to a view. */
export interface Misuse extends FoundView {
  /** `passed` goes to a writable parameter of which it is not known that it is written. */
  readonly how: "written" | "laundered" | "passed";
  /** The function that does it. */
  readonly callee: TSESTree.Node;
}

function misuses(how: Misuse["how"], callee: TSESTree.Node, views: readonly FoundView[]): Misuse[] {
  return views.map((view) => ({ ...view, how, callee }));
}

export function misusesIn(facts: FileFacts, call: Call, strict: boolean): Misuse[] {
  if (isTooDeep(call)) return [];
  const found = misusesOfReceiver(facts, call);
  call.arguments.forEach((argument, position) => {
    if (argument.type === Syntax.Literal) return;
    if (!isFunction(argument)) found.push(...misusesOfArgument(facts, call, argument, position, strict));
    if (position === 0) found.push(...misusesByCallback(facts, call, argument));
  });
  return found;
}

function misusesOfReceiver(facts: FileFacts, call: Call): Misuse[] {
  let [method, receiver]: (TSESTree.Node | undefined)[] = [call.callee, receiverOf(call)];
  const name = calleeName(call);
  if (receiver?.type === Syntax.MemberExpression && (name === "call" || name === "apply")) {
    [method, receiver] = [receiver, call.arguments[0]];
  }
  if (!method || !receiver || receiver.type === Syntax.Super) return [];
  const ingredients = ingredientsOf(facts, receiver);
  // The compiler itself refuses a view to a method that asks for more.
  const narrowed = ingredients.length === 0 ? narrowedViewAt(facts, receiver) : undefined;
  if ((ingredients.length === 0 && !narrowed) || receiverMarkerOf(facts, call)) return [];
  const writes = writesOfMethod(facts, symbolOf(facts, unwrapped(method)));
  const views = narrowed && writes.length > 0 ? [narrowed] : viewsWritten(facts, ingredients, writes);
  return misuses("written", method, views);
}

function writesOfFunction(facts: FileFacts, callee: TSESTree.Node, position: number): Writes {
  const declarations = symbolOf(facts, unwrapped(callee))?.declarations ?? [];
  return declarations.flatMap((declaration) => writesOfParameter(facts, declaration, position));
}

function callsBuiltInWriter(facts: FileFacts, call: Call): boolean {
  const receiver = receiverOf(call);
  return (
    receiver?.type === Syntax.Identifier &&
    isBuiltInWriter(`${receiver.name}.${calleeName(call)}`) &&
    isPlatformSymbol(symbolOf(facts, receiver))
  );
}

function misusesOfArgument(
  facts: FileFacts,
  call: Call,
  argument: TSESTree.Node,
  position: number,
  strict: boolean,
): Misuse[] {
  const { callee } = call;
  if (position === 0 && callsBuiltInWriter(facts, call)) {
    return misuses("written", callee, viewsWritten(facts, ingredientsOf(facts, argument), [[]]));
  }
  const signature = signatureOf(facts, call);
  const target = signature && parameterTypeAt(facts, signature, position);
  if (!signature?.declaration || !target || !mayExpose(facts, target)) return [];

  const isNamed = (wanted: string): boolean =>
    tagsOfCall(facts, call).some(
      ({ name, subject }) => name === wanted && subject === parameterAt(signature, position)?.name,
    );
  const isPlatform = originOf(signature.declaration) === "platform";
  // Of the platform's, `new Set<Point>(…)` keeps what it is given, and so does a promise's `resolve`.
  const isBuiltInKeeper =
    call.type === Syntax.NewExpression ? !!call.typeArguments : calleeName(call) === "resolve";
  const isKept =
    (isStoringMethod(calleeName(call)) &&
      expectationOf(facts, call, position).stores &&
      writesReceiver(facts, call)) ||
    (isPlatform ? isBuiltInKeeper : isNamed("consumes"));
  if (!isKept && (isPlatform || markerOf(facts, target))) return [];

  // Reading the callee's body once is cheaper than typing its arguments at every call.
  const writes = isKept
    ? []
    : [
        ...writesOfParameter(facts, signature.declaration, position),
        ...writesOfFunction(facts, callee, position),
      ];
  if (!isKept && !strict && writes.length === 0) return [];
  const ingredients = ingredientsOfArgument(facts, argument);
  if (ingredients.length === 0) return [];
  // The call's own type parameters take on the type of the view.
  const isOpen = signature.typeParameters !== undefined && argument.type !== Syntax.SpreadElement;
  const laundered = (): FoundView[] =>
    launderedInto(facts, argument, isOpen ? undefined : target, ingredients);
  if (isKept) return misuses("laundered", callee, laundered());

  const written = viewsWritten(facts, ingredients, writes);
  if (written.length > 0) return misuses("written", callee, written);
  const onlyLooks = isNamed("borrows") || libraryCallAt(facts, call) !== undefined;
  return strict && !onlyLooks ? misuses("passed", callee, laundered()) : [];
}

function ingredientsOfArgument(facts: FileFacts, argument: TSESTree.Node): ReturnType<typeof ingredientsOf> {
  if (argument.type !== Syntax.SpreadElement) return ingredientsOf(facts, argument);
  const type = objectTypeOf(facts, argument.argument)?.getNumberIndexType();
  return type && holdsView(facts, type) ? [{ node: argument, type, place: [] }] : [];
}

/** `view.points.forEach(nudge)` hands views to a function that may have asked for writable values. */
function misusesByCallback(facts: FileFacts, call: Call, callback: TSESTree.Node): Misuse[] {
  const node = receiverOf(call);
  const annotations = isFunction(callback)
    ? callback.params.map((parameter) =>
        parameter.type === Syntax.Identifier ? parameter.typeAnnotation : undefined,
      )
    : undefined;
  if (!node || !(annotations ? annotations.some(Boolean) : callback.type === Syntax.Identifier)) return [];
  if (node.type === Syntax.Super || ingredientsOf(facts, node).length === 0) return [];

  const signature = signatureOf(facts, call);
  const expected = signature && parameterTypeAt(facts, signature, 0);
  const handed = (expected && signaturesOf(expected, false)[0]?.parameters) ?? [];
  return handed.flatMap((parameter: ts.Symbol, position) => {
    const type = facts.checker.getTypeOfSymbol(parameter);
    const annotation = annotations?.[position];
    if (annotation) {
      const view = exposedView(facts, type, writtenTypeOf(facts, annotation.typeAnnotation));
      return view ? misuses("laundered", callback, [{ ...view, node, path: [ELEMENT, ...view.path] }]) : [];
    }
    const writes = annotations ? [] : writesOfFunction(facts, callback, position);
    const view = writes.map((path) => viewAlong(facts, type, path)).find(Boolean);
    return view ? misuses("written", callback, [{ ...view, node, path: [ELEMENT, ...view.path] }]) : [];
  });
}
