/**
 * A module's constant that a function of the program made out of another:
 *
 *     const read = traced(async (reply) => reply.json());
 *     await read(reply);                                     runs what `traced` returned, and so the arrow
 */
import { constantBehind, unwrapped } from "../../../compiler/syntax.js";
import type { Call, FunctionNode, Node, Variable } from "../../../compiler/tree.js";
import { isLocal, RESULT, type Shape } from "../../../contracts/contract.js";
import type { Project } from "../../../contracts/project.js";
import { targetsOf } from "../../../contracts/targets.js";
import { sole, type Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { apply } from "./apply.js";

/** The one body that a call runs, if it is given a function. */
function wrapperCalled(project: Project, node: Node): FunctionNode | undefined {
  const isFunction = (argument: Call["arguments"][number]): boolean =>
    argument.kind !== "Spread" &&
    (constantBehind(argument).kind === "Function" || !!wrapperCalled(project, unwrapped(argument)));
  if (node.kind !== "Call" || node.isNew || !node.arguments.some(isFunction)) return undefined;
  const [only, other] = targetsOf(project, node);
  return other || only?.isAsync || only?.isGenerator ? undefined : only;
}

function makerOf(project: Project, { owner, value }: Variable): Call | undefined {
  const call = owner.role === "topLevel" && value ? unwrapped(value) : undefined;
  return call && wrapperCalled(project, call) ? (call as Call) : undefined;
}

/** The functions that a call of such a constant may run. */
export function functionsWrappedIn(project: Project, variable: Variable): FunctionNode[] {
  const within = (node: Node): FunctionNode[] => {
    const wrapper = wrapperCalled(project, node);
    if (!wrapper) return node.kind === "Function" ? [node] : [];
    const given = (node as Call).arguments.flatMap((each) =>
      each.kind === "Spread" ? [] : constantBehind(each),
    );
    return [
      wrapper,
      ...given.filter((each) => each.pos >= node.pos || each.kind === "Function").flatMap(within),
    ];
  };
  const call = makerOf(project, variable);
  return call ? within(call) : [];
}

/** The closure that such a constant holds; any other callee is itself. */
export function unwrappedCallee(run: Run, callee: Value): Value {
  const { root, home } = sole(callee) ?? {};
  const call = typeof root === "object" && home?.variable === root ? makerOf(run.project, root) : undefined;
  if (!call) return callee;
  let made = run.wrapped.get(call);
  if (!made) run.wrapped.set(call, (made = valueOf(run, call)));
  return sole(made)?.shape.closure ? made : callee;
}

function hasMemory({ closure }: Shape): boolean {
  const captured = [...(closure?.node.captures.keys() ?? [])];
  return !closure || captured.some(({ isReassigned, owner }) => isReassigned && owner.role !== "topLevel");
}

/** Of what the call did when the module was loaded, only what it made is done again. */
function valueOf(run: Run, node: Node): Value {
  if (node.kind === "Literal") return run.constant(node.value);
  if (node.kind === "Function") return run.closure(node, run.environment).alone;
  if (node.kind === "Name") return run.read(run.variable(node.variable ?? node.name));
  const wrapper = wrapperCalled(run.project, node);
  if (!wrapper) return run.unknown().alone;
  const given = (node as Call).arguments.map((each) => ({ value: valueOf(run, unwrapped(each)) }));
  const effects = run.engine
    .summaryOf(wrapper, 0, [[RESULT]])
    .effects.filter(({ does, on }) => (does === "make" || does === "store") && isLocal(on[0]));
  // What it remembers between calls is not what it was when the module was loaded.
  if (effects.some((effect) => effect.does === "make" && hasMemory(effect.shape))) return run.unknown().alone;
  const binding = { arguments: given, trail: { node }, environment: run.environment };
  return apply(run, { effects, throws: false, isComplete: true }, binding);
}
