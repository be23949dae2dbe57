/** Decides which bodies have anything happen to an ordinary value, asking the checker as little as it can. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { contractOf, isEvent, mayStartSomething, startsSomething } from "../facts/calls/contracts.js";
import { localMethodOf } from "../facts/calls/invocations.js";
import { producedFor } from "../facts/calls/resources.js";
import { constantValueOf, variableOf, type FileFacts } from "../facts/file.js";
import { calleeName, isCall, isFunction, receiverOf, unwrapped, type Call } from "../facts/syntax.js";
import { accessPath } from "../facts/values.js";
import { MAX_HELPER_LENGTH, MAX_INLINE_DEPTH, MAX_NESTING } from "./limits.js";
import type { Body } from "./survey.js";

/** The calls that pass a test. The checker may overflow the stack on deep code; then they all do. */
function callsThat(body: Body, calls: Call[], test: (call: Call) => boolean): Call[] {
  try {
    return calls.filter(test);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    body.overflows = true;
    return calls;
  }
}

const isTooDeep = (body: Body): boolean => body.nesting > MAX_NESTING || !!body.overflows;

/** Whether a value may be one that the body's caller also has. What the body made itself is not. */
function mayBeCallers(facts: FileFacts, body: Body, operand: TSESTree.Node | undefined): boolean {
  const [root] = operand ? accessPath(operand) : [];
  if (root?.type !== Syntax.Identifier) return true;
  const value =
    variableOf(facts, root)?.scope.variableScope.block === body.node && constantValueOf(facts, root);
  const isMade =
    value &&
    (value.type === Syntax.AwaitExpression ||
      (value.type === Syntax.NewExpression && value.arguments.length === 0));
  return !isMade;
}

function mayConcernCaller(facts: FileFacts, body: Body, events: readonly Call[]): boolean {
  if (isTooDeep(body)) return false;
  const operands = events.flatMap((call) =>
    contractOf(facts, call)
      .effects.filter(isEvent)
      .map(({ on }) => (on === "this" ? receiverOf(call) : call.arguments[on])),
  );
  return [...operands, ...body.protocolOperands.filter(mayBeHandedIn)].some((operand) =>
    mayBeCallers(facts, body, operand),
  );
}

/** A call that is given no variable has nothing of the caller's to give back. */
function mayBeHandedIn(operand: TSESTree.Node): boolean {
  const node = unwrapped(operand.type === Syntax.AwaitExpression ? operand.argument : operand);
  return !isCall(node) || node.arguments.some(({ type }) => type !== Syntax.Literal);
}

/** For each name, the calls that make use of it, by the body that they stand in. */
function mentionsIn(bodies: readonly Body[]): Map<string | undefined, Map<Body, Call[]>> {
  const mentions = new Map<string | undefined, Map<Body, Call[]>>(
    bodies.flatMap(({ name }) => (name === undefined ? [] : [[name, new Map()]])),
  );
  const note = (name: string | undefined, body: Body, call: Call): void => {
    const users = mentions.get(name);
    if (users && !users.get(body)?.push(call)) users.set(body, [call]);
  };
  for (const body of bodies) {
    for (const call of body.calls) {
      note(calleeName(call), body, call);
      for (const argument of call.arguments)
        if (argument.type === Syntax.Identifier) note(argument.name, body, call);
    }
  }
  return mentions;
}

/** Methods share names such as `add` and `close`, and only the checker can tell them apart. */
function mayRun(facts: FileFacts, call: Call, { node, name }: Body): boolean {
  const callee = unwrapped(call.callee);
  const isByVariable = [callee, ...call.arguments].some(
    (operand) => operand.type === Syntax.Identifier && operand.name === name,
  );
  return isByVariable || (callee.type === Syntax.MemberExpression && localMethodOf(facts, callee) === node);
}

/** Spreads from the bodies with events to those in which they may be inlined. */
export function markEventful(facts: FileFacts, bodies: readonly Body[]): void {
  let frontier: Body[] = [];
  for (const body of bodies) {
    const test = isTooDeep(body) ? mayStartSomething : startsSomething;
    const events = callsThat(body, body.calls, (call) => test(facts, call));
    const hasEvents = events.length + body.protocolOperands.length > 0;
    body.isEventful = hasEvents || body.closedInFinally.length > 0 || !!producedFor(facts, body.node);
    if (hasEvents && mayConcernCaller(facts, body, events)) frontier.push(body);
  }
  if (frontier.length === 0) return;

  const mentions = mentionsIn(bodies);
  const hostsOf = (helper: Body): Body[] => {
    const { node, name, parent } = helper;
    if (!parent || !isFunction(node) || node.generator) return [];
    const isNamed =
      node.type === Syntax.FunctionDeclaration ||
      node.parent.type === Syntax.MethodDefinition ||
      node.parent.type === Syntax.VariableDeclarator;
    const users = node.range[1] - node.range[0] > MAX_HELPER_LENGTH ? [] : (mentions.get(name) ?? []);
    const callers = [...users].filter(
      ([user, calls]) =>
        !user.concernsCallers &&
        (isTooDeep(user) || callsThat(user, calls, (call) => mayRun(facts, call, helper)).length > 0),
    );
    return [...callers.map(([user]) => user), ...(isNamed ? [] : [parent])];
  };
  for (let distance = 0; distance <= MAX_INLINE_DEPTH && frontier.length > 0; distance++) {
    for (const body of frontier) body.isEventful = body.concernsCallers = true;
    frontier = [...new Set(frontier.flatMap(hostsOf))].filter(({ concernsCallers }) => !concernsCallers);
  }
}
