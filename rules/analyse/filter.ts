/**
 * Which functions can have a finding about ordinary values: those that use something up, lock it or acquire it,
 * themselves or through any function that they mention. The others are analysed only if a caller asks.
 */
import {
  ancestorsOf,
  calleeName,
  functionAround,
  isAwaited,
  isCallee,
  isClassMethod,
  isWritten,
  receiverOf,
} from "../compiler/syntax.js";
import type { Call, FunctionNode, Name, Node } from "../compiler/tree.js";
import { accessorOf } from "../contracts/accessors.js";
import { isSaidToAcquire } from "../contracts/acquisitions.js";
import { owedBy } from "../contracts/callbacks.js";
import { SENT_WITH, type Effect } from "../contracts/contract.js";
import { declaredContractOf } from "../contracts/declared.js";
import { listensForMessages, MESSAGE } from "../contracts/frames.js";
import { perProject, remembered, type Project } from "../contracts/project.js";
import { resourceOf } from "../contracts/resources.js";
import { scopedResultOf } from "../contracts/scoped.js";
import { statedContractOf } from "../contracts/stated.js";
import { DISPOSERS } from "../contracts/states.js";
import { ancestryOf, behindImport, classNamedBy, definitionsOf, targetsOf } from "../contracts/targets.js";
import { mayBeDeclared } from "../contracts/vocabulary.js";
import { closerOf, mayHaveOwnResources, stateAfterEnding } from "./ordinary/calls/disposal.js";
import { entersModule } from "./ordinary/calls/growth.js";
import { overridableIn } from "./ordinary/calls/overrides.js";
import { functionsWrappedIn } from "./ordinary/calls/wrappers.js";
import { isWalkedAtOnce } from "./ordinary/values/iterables.js";
import { mayRunOut } from "./ordinary/values/walks.js";
import { prepare } from "./prepare.js";

const verdictsOf = perProject(() => new Map<FunctionNode, boolean>());

export function isEventful(project: Project, start: FunctionNode): boolean {
  const verdicts = verdictsOf(project);
  if (!project.filters || verdicts.has(start)) return verdicts.get(start) ?? true;
  const mentioners = new Map<FunctionNode, FunctionNode[]>([[start, []]]);
  const eventful = new Set<FunctionNode>();
  for (const node of mentioners.keys()) {
    const mentioned = verdicts.has(node) ? undefined : causesOf(project, node);
    if (!mentioned && verdicts.get(node) !== false) eventful.add(node);
    for (const next of mentioned ?? []) if (!mentioners.get(next)?.push(node)) mentioners.set(next, [node]);
  }
  for (const node of eventful) for (const mentioner of mentioners.get(node)!) eventful.add(mentioner);
  for (const node of mentioners.keys()) verdicts.set(node, eventful.has(node));
  return eventful.has(start);
}

/** The functions that one may run. Undefined if it has an event of its own. */
export const causesOf = remembered((project, owner: FunctionNode): FunctionNode[] | undefined => {
  if (owner.isTooDeep) return undefined;
  prepare(project, owner.file);
  if (owedBy(project, owner)) return undefined;
  const found: FunctionNode[] = [];
  const base =
    owner.role === "constructor" && owner.parent.kind === "Class"
      ? ancestryOf(project, owner.parent)[1]
      : undefined;
  if (base) found.push(base.construct);
  try {
    for (const node of owner.nodes) if (isEvent(project, node, found)) return undefined;
  } catch (error) {
    // The analysis meets the same overflow, and reports it.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  return found;
});

/** Notes the functions that a node mentions, and returns whether it is an event itself. */
function isEvent(project: Project, node: Node, found: FunctionNode[]): boolean {
  switch (node.kind) {
    case "Call":
      return isEventfulCall(project, node, found);
    case "Name":
      found.push(...functionNamedBy(project, node));
      return false;
    case "Function":
      // A method does nothing until it is called, and a declaration until its name is mentioned.
      if (isClassMethod(node)) return false;

      if (
        node.parent.kind !== "Declare" ||
        node.parent.target.kind !== "Name" ||
        !node.parent.target.variable?.value
      )
        found.push(node);
      return false;
    case "Member":
    case "PatternMember":
      if (node.key === `on${MESSAGE}` && isWritten(node)) return true;
      for (const how of ["get", "set"] as const) {
        const accessor = accessorOf(project, node, how);
        if (typeof accessor === "object" && "effects" in accessor)
          return accessor.effects.some(startsSomething);
        if (typeof accessor === "object") found.push(accessor);
      }
      return false;
    case "Declare":
      return (
        node.how.endsWith("using") ||
        (node.target.kind === "Name" && !!node.target.variable && !!closerOf(node.target.variable))
      );
    case "ForEach":
      return (
        node.over === "awaited values" ||
        !!node.how?.endsWith("using") ||
        (node.over === "values" && mayRunOut(project, node.source))
      );
    case "Spread":
      return node.parent.kind !== "Object" && mayRunOut(project, node.expression);
    case "Property":
      return node.parent.kind === "Object" && DISPOSERS.includes(node.key ?? "");
    default:
      return false;
  }
}

function functionNamedBy(project: Project, node: Name): FunctionNode[] {
  const { program } = project;
  const { variable } = node;
  if (!variable || variable.declaration === node) return [];
  const value =
    variable.how === "import" ? program.symbolOf(node)?.declarations.at(-1)?.implementation : variable.value;
  if (value?.kind === "Function") return value.role === "constructor" ? [] : [value];
  return isCallee(node) ? functionsWrappedIn(project, behindImport(project, variable)) : [];
}

export function startsSomething(effect: Effect): boolean {
  if (effect.does === "call") return !!effect.owes || !!effect.lends;
  if (effect.does === "store") return effect.on.at(-1) === SENT_WITH;
  if (effect.does === "make") return !!effect.shape.mayGrow;
  // A response may be cloned after it has been returned, and read there.
  if (effect.does === "use") return effect.access === "body";
  return ["spend", "lock", "acquire", "grow"].includes(effect.does);
}

/** One that only throws is waiting to be overridden, and a field may be given another function. */
function isBodyOfMethod(node: FunctionNode): boolean {
  return (
    isClassMethod(node) &&
    (node.body.at(-1)?.kind !== "Throw" || node.nodes.some(({ kind }) => kind === "Return"))
  );
}

function isEventfulCall(project: Project, call: Call, found: FunctionNode[]): boolean {
  const [key, receiver] = [calleeName(call), receiverOf(call)];
  const isScoped = (): boolean =>
    [call, ...ancestorsOf(call)].some(
      (node) =>
        node.parent.kind === "Try" &&
        node.parent.finaliser === node &&
        functionAround(node) === functionAround(call),
    );
  if (
    receiver &&
    stateAfterEnding(
      project,
      {
        key,
        get isScoped() {
          return isScoped();
        },
      },
      call,
      receiver,
    )
  )
    return true;
  if (listensForMessages(project, call)) return true;
  if (entersModule(project, call) && targetsOf(project, call).length === 0) return true;
  if (!mayBeDeclared(project, call) || call.callee.kind === "This") return false;
  if (call.isNew && !declaredContractOf(project, call)) {
    const made = classNamedBy(project, call.callee);
    if (made) found.push(made.construct);
    if (made) return mayHaveOwnResources(project) && !!resourceOf(project, project.program.typeOf(call));
  }
  const targets = declaredContractOf(project, call) ? [] : targetsOf(project, call);
  found.push(...targets);
  for (const target of targets)
    for (const inner of overridableIn(project, target)) found.push(...targetsOf(project, inner));
  if (targets.some(({ isGenerator }) => isGenerator) && !isWalkedAtOnce(call)) return true;
  if (targets.length > 0 && isAwaited(call) && mayHaveOwnResources(project) && scopedResultOf(project, call))
    return true;
  if (targets.length > 0 && !receiver) return false;
  // The class of an object that the function has made may have a method that its declared type does not lead to.
  const isOpen =
    receiver &&
    key !== undefined &&
    project.program
      .symbolOf(call.callee)
      ?.declarations.some(({ kind, origin }) => kind !== "method" && origin !== "platform");
  for (const { value } of isOpen ? definitionsOf(project, key) : [])
    if (value?.kind === "Function") found.push(value);
  // What is said of a call counts only where no body speaks for it.
  if (targets.some(isBodyOfMethod) && !isSaidToAcquire(project, call)) return false;
  const isIdle = ({ on: [root], ...effect }: Effect): boolean => {
    const operand = root === "this" ? receiver : call.arguments[root as number];
    return (
      effect.does === "spend" &&
      (!operand || (effect.state.kind === "exhausted" && !mayRunOut(project, operand))) &&
      typeof root === "number"
    );
  };
  return statedContractOf(project, call).effects.some((effect) => startsSomething(effect) && !isIdle(effect));
}
