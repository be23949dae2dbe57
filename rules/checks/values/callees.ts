/** What a call runs: one of the library's functions, a built-in, or a body in any file of the program. */
import { contractOf, timingOf } from "../../analyse/queries.js";
import { calleeName, constantBehind, consumerOf, receiverOf, wrapped } from "../../compiler/syntax.js";
import type { Call, Expression, FunctionNode, Node } from "../../compiler/tree.js";
import type { CallAction, Effect } from "../../contracts/contract.js";
import { intrinsicOf, seesMarkers } from "../../contracts/markers.js";
import { symbolCalled } from "../../contracts/modelled.js";
import type { Project } from "../../contracts/project.js";
import { tagsOfCall } from "../../contracts/signatures.js";
import { classNamedBy, targetsOfSymbol } from "../../contracts/targets.js";
import { mayBeDeclared } from "../../contracts/vocabulary.js";

/** Which of the library's functions an expression calls. This goes by the symbol, and resolves no overload. */
export function libraryCallAt(project: Project, node: Node): string | undefined {
  const isWorthAsking =
    node.kind === "Call" && seesMarkers(project, node.file) && mayBeDeclared(project, node);
  return isWorthAsking ? intrinsicOf(symbolCalled(project, node.callee)) : undefined;
}

/** The declared name of the platform's function, method or class that is called. */
export function builtInCalled(project: Project, call: Call): string | undefined {
  const symbol = symbolCalled(project, call.callee);
  return symbol?.isPlatform ? symbol.name : undefined;
}

/** The bodies of which a callee runs one. None if any is unknown, or if it is the library's. */
export function bodiesOf(project: Project, callee: Expression): readonly FunctionNode[] {
  const written = constantBehind(callee);
  if (written.kind === "Function") return [written];
  const symbol = symbolCalled(project, callee);
  if (!symbol || intrinsicOf(symbol)) return [];
  const made = classNamedBy(project, callee);
  return made ? [made.construct] : targetsOfSymbol(project, symbol);
}

/** The operand that a call is tagged to give back. */
export function forwardedBy(project: Project, call: Call): Expression | undefined {
  const tag =
    mayBeDeclared(project, call) && tagsOfCall(project, call).find(({ name }) => name === "forwards");
  if (!tag) return undefined;
  const position = project.program
    .signatureOf(call)
    ?.parameters.findIndex(({ name }) => name === tag.subject);
  return operandOf(call, (tag.subject ?? "this") === "this" ? "this" : position);
}

export function operandOf(call: Call, root: unknown): Expression | undefined {
  const operand =
    root === "this" ? receiverOf(call) : typeof root === "number" ? call.arguments[root] : undefined;
  return operand?.kind === "Spread" ? undefined : operand;
}

/** The call to which a function is handed, and its position there. */
export function handOverOf(callback: Expression): { call: Call; position: number } | undefined {
  const call = consumerOf(callback);
  const position = call.kind === "Call" ? call.arguments.indexOf(wrapped(callback) as Expression) : -1;
  return call.kind === "Call" && position >= 0 ? { call, position } : undefined;
}

/** How a call runs the function at a position, as far as that is known. */
export function runsOf(project: Project, call: Call, position: number): readonly (Effect & CallAction)[] {
  const calls = contractOf(project, call).effects.filter((effect) => effect.does === "call");
  return calls.filter(({ on }) => on.length === 1 && on[0] === position);
}

/** False for code that runs apart from what surrounds it: a handler, say, but not the callback of `map`. */
export function runsInPlace(project: Project, node: FunctionNode): boolean {
  const consumer = consumerOf(node);
  if (consumer.kind !== "Call" || node.isAsync) return false;
  if (node.isGenerator) return libraryCallAt(project, consumer) === "tryBlock";
  const { call, position = -1 } = handOverOf(node) ?? {};
  if (!call) return true;
  const timing = timingOf(project, call, position);
  return (
    (timing === "now" || timing === "each") && !runsOf(project, call, position).some(({ isLater }) => isLater)
  );
}

/** In the order in which the runtime looks for them. */
export const CLONE_METHODS: readonly string[] = ["tryClone", "try_clone", "clone"];
const CLONES: readonly string[] = [
  ...CLONE_METHODS,
  "tryCloneAsync",
  "toOwned",
  "getCloned",
  "structuredClone",
];

/** Whether the result is a deep copy. A method is taken at its name, and so is a function with no body. */
export function isCloner(project: Project, callee: Expression): boolean {
  const symbol = symbolCalled(project, callee);
  const name = intrinsicOf(symbol) ?? symbol?.name ?? (callee.kind === "Member" ? callee.key : undefined);
  return CLONES.includes(name ?? "") && (callee.kind === "Member" || bodiesOf(project, callee).length === 0);
}

/** What is really run by `f.call(a, b)`, `f.apply(a, [b])` or, at some later time, `f.bind(a, b)`. */
export function redirectedBy(project: Project, call: Call): Invocation | undefined {
  const [callee, name] = [receiverOf(call), calleeName(call) ?? ""];
  if (!callee || !["call", "apply", "bind"].includes(name) || !builtInCalled(project, call)) return undefined;
  const list = call.arguments[1];
  const values = name !== "apply" ? call.arguments.slice(1) : list?.kind === "Array" ? list.elements : [];
  return { callee, receiver: operandOf(call, 0), arguments: values };
}

export interface Invocation {
  readonly callee: Expression;
  readonly receiver: Expression | undefined;
  readonly arguments: readonly (Call["arguments"][number] | undefined)[];
}
