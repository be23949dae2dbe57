/** Possible failures that nothing receives. */
import { alternativesOf, calleeName, consumerOf, nodesIn, unwrapped } from "../../compiler/syntax.js";
import type { Call, Declare, Expression, FunctionNode, SourceFile } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import type { Project } from "../../contracts/project.js";
import { builtInCalled, libraryCallAt } from "../values/callees.js";
import { objectTypeOf, withoutAwait } from "../values/expressions.js";
import { readsOf } from "../values/variables.js";
import { mayFail } from "./fallibility.js";

export interface Dropped {
  readonly node: Expression;
  /**
   * The expression is the `Err` for certain, may be it, holds it in a promise or an array, is only named,
   * or is a `step` that is never run.
   */
  readonly as: "failure" | "result" | "content" | "unread" | "unstepped";
}

/** Knowing these spares the compiler their type arguments. */
const NEVER_FAILS = /^(?:own|unique|share|borrow|borrowMut|lend|clone|unwrap|pack)$/;
const GATHERS = /^(?:map|flatMap|all)$/;
const LOOKS_UP = /^(?:get|at|pop|shift|find|findLast)$/;

export function droppedIn(project: Project, file: SourceFile): Dropped[] {
  const nodes = nodesIn(file, "Evaluate", "Loop", "Declare", "Call");
  project.program.expectTypes(() => nodes.flatMap((node) => (node.kind === "Call" ? node.callee : [])));
  return nodes.flatMap((node) => {
    if (node.kind === "Declare") return droppedByDeclaration(project, node);
    if (node.kind === "Call") return node.arguments.flatMap((_, at) => droppedByCallback(project, node, at));
    const discarded = node.kind === "Loop" ? node.step : node.isExported ? undefined : node.expression;
    return stepsOf(discarded).flatMap((step) => droppedBy(project, step));
  });
}

function stepsOf(sequence: Expression | undefined): Expression[] {
  const steps: Expression[] = [];
  let node = sequence;
  for (; node?.kind === "Binary" && node.operator === ","; node = node.left) steps.push(node.right);
  return node ? [node, ...steps] : steps;
}

/** A stored result, fetched again: whoever stored it had the chance to look at it. */
export function isLookUp(project: Project, node: Expression): boolean {
  return node.kind === "Call" && LOOKS_UP.test(calleeName(node) ?? "") && !!builtInCalled(project, node);
}

/** The possible failures that are lost when the value of `expression` is. */
function droppedBy(project: Project, expression: Expression): Dropped[] {
  return alternativesOf(expression).flatMap((node): Dropped[] => {
    const source = withoutAwait(node);
    const isLastWord =
      source !== node && source.kind === "Name" && !!source.variable && readsOf(source.variable).length === 1;
    if ((source.kind !== "Call" || source.isNew) && !isLastWord) return [];
    // The left side of `a || b` is a condition, and is reported as one.
    const consumer = consumerOf(node);
    if (consumer.kind === "Logical" && unwrapped(consumer.left) === node) return [];

    const intrinsic = libraryCallAt(project, source);
    if (intrinsic === "step") return [{ node, as: "unstepped" }];
    const given = NEVER_FAILS.test(intrinsic ?? "") ? undefined : objectTypeOf(project, source);
    if (!given) return [];
    if (!mayFail(project, given.settled)) {
      const gathers = source.kind === "Call" && GATHERS.test(calleeName(source) ?? "");
      const element = gathers ? given.settled.numberIndex : undefined;
      return element && mayFail(project, element.settled) ? [{ node, as: "content" }] : [];
    }
    if (isLookUp(project, source) || returnsItsArgument(project, source, given)) return [];
    if (given.settled !== given && source === node) return [{ node, as: "content" }];
    return [{ node, as: intrinsic === "err" ? "failure" : "result" }];
  });
}

/** As `log(result)` may: the caller still has the result. */
function returnsItsArgument({ program }: Project, call: Expression, result: Type): boolean {
  const [only, other] = call.kind === "Call" ? call.arguments : [];
  return only?.kind === "Name" && !other && program.typeOf(only) === result;
}

/** For `const result = save()` where nothing reads `result`. A written type or a leading `_` says that is meant. */
function droppedByDeclaration(project: Project, { target, value, type, how, parent }: Declare): Dropped[] {
  if (!value || type || target.kind !== "Name" || target.name.startsWith("_") || how.endsWith("using"))
    return [];
  const { variable } = target;
  const isLocal = parent !== parent.parent && !variable?.isExported;
  if (!variable || !isLocal || readsOf(variable).length > 0) return [];
  return droppedBy(project, value).map(({ node, as }) => ({ node, as: as === "unstepped" ? as : "unread" }));
}

/** The expression of an arrow that has no block. */
export function shortBodyOf({ body: [only] }: FunctionNode): Expression | undefined {
  return only?.kind === "Return" && only.isImplicit ? only.value : undefined;
}

/** The failures lost by a callback whose result the callee ignores, as `forEach` does. */
function droppedByCallback(project: Project, call: Call, position: number): Dropped[] {
  const { program } = project;
  const callback = call.arguments[position]!;
  const body = callback.kind === "Function" ? shortBodyOf(callback) : undefined;
  const isCalling = !!body && withoutAwait(unwrapped(body)).kind === "Call";
  const isNamed =
    (callback.kind === "Name" || callback.kind === "Member") &&
    position === 0 &&
    calleeName(call) === "forEach";
  if (call.isNew || (!isCalling && !isNamed)) return [];

  const wanted = program.signatureOf(call)?.typeAt(position)?.callSignatures[0]?.result;
  if (wanted?.kind !== "absent") return [];
  if (body) return droppedBy(project, body);
  const result = program.typeOf(callback).callSignatures[0]?.result;
  return isNamed && result && mayFail(project, result.settled) ? [{ node: callback, as: "content" }] : [];
}
