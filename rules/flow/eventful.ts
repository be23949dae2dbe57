/** Decides which bodies have anything happen to an ordinary value, asking the checker as little as it can. */
import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import { contractOf, isEvent, mayStartSomething, startsSomething } from "../facts/calls/contracts.js";
import { producedFor } from "../facts/calls/resources.js";
import { constantValueOf, variableOf, type FileFacts } from "../facts/file.js";
import { calleeName, isFunction, receiverOf, type Call } from "../facts/syntax.js";
import { accessPath } from "../facts/values.js";
import { MAX_INLINE_DEPTH, MAX_NESTING } from "./limits.js";
import type { Body } from "./survey.js";

function eventsOf(facts: FileFacts, body: Body): Call[] {
  // The checker may overflow the stack on such code, so names alone decide.
  const test = body.nesting > MAX_NESTING ? mayStartSomething : startsSomething;
  try {
    return body.calls.filter((call) => test(facts, call));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    body.overflows = true;
    return body.calls;
  }
}

/** Whether a call may be about a value that the body's caller also has. What the body made itself is not. */
function mayConcernCaller(facts: FileFacts, body: Body, call: Call): boolean {
  if (body.nesting > MAX_NESTING || body.overflows) return false;
  const operands = [receiverOf(call), ...call.arguments];
  return contractOf(facts, call)
    .effects.filter(isEvent)
    .some(({ on }) => {
      const operand = operands[on === "this" ? 0 : on + 1];
      const [root] = operand ? accessPath(operand) : [];
      const variable = root?.type === Syntax.Identifier ? variableOf(facts, root) : undefined;
      const value =
        root?.type === Syntax.Identifier &&
        variable?.scope.variableScope.block === body.node &&
        constantValueOf(facts, root);
      return (
        !value ||
        !(
          value.type === Syntax.AwaitExpression ||
          (value.type === Syntax.NewExpression && value.arguments.length === 0)
        )
      );
    });
}

/** Spreads from the bodies with events to those that call them or hand them over, going by name. */
export function markEventful(facts: FileFacts, bodies: readonly Body[]): void {
  let frontier: Body[] = [];
  for (const body of bodies) {
    const events = eventsOf(facts, body);
    body.isEventful =
      events.length > 0 ||
      body.hasProtocol ||
      body.closedInFinally.length > 0 ||
      !!producedFor(facts, body.node);
    if (body.hasProtocol || events.some((call) => mayConcernCaller(facts, body, call))) frontier.push(body);
  }
  if (frontier.length === 0) return;
  const mentions = new Map<string, Body[]>();
  for (const body of bodies) {
    for (const call of body.calls) {
      const passed = call.arguments.map((argument) =>
        argument.type === Syntax.Identifier ? argument.name : undefined,
      );
      for (const name of [calleeName(call), ...passed]) {
        if (name === undefined) continue;
        if (!mentions.has(name)) mentions.set(name, []);
        mentions.get(name)?.push(body);
      }
    }
  }
  for (let distance = 0; distance <= MAX_INLINE_DEPTH && frontier.length > 0; distance++) {
    for (const body of frontier) body.isEventful = body.concernsCallers = true;
    const reached = frontier.flatMap(({ node, name, parent }) => {
      const isDeclared =
        node.type === Syntax.FunctionDeclaration || node.parent?.type === Syntax.MethodDefinition;
      const isHandedOver =
        parent && isFunction(node) && !isDeclared && node.parent.type !== Syntax.VariableDeclarator;
      return [...(mentions.get(name ?? "") ?? []), ...(isHandedOver ? [parent] : [])];
    });
    frontier = [...new Set(reached)].filter(({ concernsCallers }) => !concernsCallers);
  }
}
