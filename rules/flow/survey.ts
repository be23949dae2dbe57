/** One pass over a file's syntax, to find the few functions that are worth lowering. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { contractOf, isEvent, mayStartSomething, startsSomething } from "../facts/contracts.js";
import { constantValueOf, variableOf, type FileFacts } from "../facts/file.js";
import { CLOSING_NAMES, producedFor } from "../facts/resources.js";
import {
  calleeName,
  isFunction,
  keyName,
  memberName,
  receiverOf,
  type Call,
  type FunctionNode,
} from "../facts/syntax.js";
import { accessPath } from "../facts/values.js";
import { MAX_INLINE_DEPTH, MAX_NESTING } from "./limits.js";

export type BodyNode = FunctionNode | TSESTree.Program | TSESTree.StaticBlock | TSESTree.PropertyDefinition;

/** Code that runs as a unit. */
export interface Body {
  readonly node: BodyNode;
  readonly parent: Body | undefined;
  /** The name by which it is called. */
  readonly name: string | undefined;
  readonly calls: Call[];
  /** The variables on which a `finally` block calls `close` or the like. */
  readonly closedInFinally: TSESTree.Identifier[];
  /** Where its first `await` ends. */
  firstAwait: number;
  nesting: number;
  /** It has `using` or `for await`. */
  hasProtocol: boolean;
  /** It uses up, locks or acquires an ordinary value, itself or through what it calls. */
  isEventful: boolean;
  /** Some of that may happen to a value of its caller's. */
  concernsCallers: boolean;
}

export interface Survey {
  readonly bodies: ReadonlyMap<TSESTree.Node, Body>;
  /** The names of the file's functions and methods. */
  readonly names: ReadonlySet<string>;
  /** The properties that something other than a constructor assigns to. */
  readonly writtenMembers: ReadonlySet<string>;
}

const TYPE_KEYS = new Set(["typeAnnotation", "typeArguments", "typeParameters", "returnType", "implements"]);
const WITHOUT_CODE = new Set([
  Syntax.ImportDeclaration,
  Syntax.TSInterfaceDeclaration,
  Syntax.TSTypeAliasDeclaration,
]);

function nameOfFunction(node: BodyNode): string | undefined {
  if (node.type === Syntax.FunctionDeclaration) return node.id?.name;
  const { parent } = node;
  if (!parent || !isFunction(node)) return undefined;
  if (parent.type === Syntax.VariableDeclarator) return keyName(parent.id, false);
  const isMember =
    parent.type === Syntax.MethodDefinition ||
    parent.type === Syntax.PropertyDefinition ||
    parent.type === Syntax.Property;
  return isMember ? keyName(parent.key, parent.computed) : undefined;
}

function isBody(node: TSESTree.Node): node is BodyNode {
  if (node.type === Syntax.PropertyDefinition) return node.value !== null;
  return isFunction(node) || node.type === Syntax.Program || node.type === Syntax.StaticBlock;
}

/** Whether a call in a `finally` block ends the use of the variable that it is made on. */
export function closedVariable(call: Call): TSESTree.Identifier | undefined {
  const receiver = receiverOf(call);
  const name = calleeName(call) ?? "";
  const closes = (CLOSING_NAMES.includes(name) || name.startsWith("Symbol.")) && call.arguments.length === 0;
  return closes && receiver?.type === Syntax.Identifier ? receiver : undefined;
}

export function survey(facts: FileFacts): Survey {
  const { ast, visitorKeys } = facts.sourceCode;
  const bodies = new Map<TSESTree.Node, Body>();
  const writtenMembers = new Set<string>();

  const note = (node: TSESTree.Node, body: Body, inFinally: boolean): void => {
    switch (node.type) {
      case Syntax.CallExpression:
      case Syntax.NewExpression: {
        body.calls.push(node);
        const closed = inFinally && closedVariable(node);
        if (closed) body.closedInFinally.push(closed);
        break;
      }
      case Syntax.AwaitExpression:
        body.firstAwait = Math.min(body.firstAwait, node.range[1]);
        break;
      case Syntax.ForOfStatement:
        if (node.await) body.firstAwait = Math.min(body.firstAwait, node.right.range[1]);
        body.hasProtocol ||= node.await;
        break;
      case Syntax.VariableDeclaration:
        body.hasProtocol ||= node.kind.endsWith("using");
        break;
      case Syntax.AssignmentExpression:
        if (node.left.type === Syntax.MemberExpression && body.name !== "constructor") {
          writtenMembers.add(memberName(node.left) ?? "");
        }
        break;
    }
  };

  // A stack of our own, since generated code can nest deeper than the call stack.
  const pending: [node: TSESTree.Node, body: Body | undefined, nesting: number, inFinally: boolean][] = [
    [ast, undefined, 0, false],
  ];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, , nesting] = next;
    let [, body, , inFinally] = next;
    if (isBody(node)) {
      const name = nameOfFunction(node);
      body = {
        node,
        parent: body,
        name,
        calls: [],
        closedInFinally: [],
        firstAwait: Infinity,
        nesting,
        hasProtocol: false,
        isEventful: false,
        concernsCallers: false,
      };
      bodies.set(node, body);
      inFinally = false;
    }
    if (!body || WITHOUT_CODE.has(node.type)) continue;
    if (nesting > body.nesting) body.nesting = nesting;
    note(node, body, inFinally);
    for (const key of visitorKeys[node.type] ?? []) {
      const children = (node as unknown as Record<string, TSESTree.Node | (TSESTree.Node | null)[] | null>)[
        key
      ];
      if (!children || TYPE_KEYS.has(key)) continue;
      // An `else if` chain is lowered in a loop, so it does not count as nesting.
      const depth = key === "alternate" && node.type === Syntax.IfStatement ? nesting : nesting + 1;
      if (!Array.isArray(children)) pending.push([children, body, depth, inFinally || key === "finalizer"]);
      else for (const child of children) if (child) pending.push([child, body, depth, inFinally]);
    }
  }

  markEventful(facts, [...bodies.values()]);
  return { bodies, writtenMembers, names: new Set([...bodies.values()].flatMap(({ name }) => name ?? [])) };
}

function eventsOf(facts: FileFacts, body: Body): Call[] {
  // The checker may overflow the stack on such code, so names alone decide.
  const test = body.nesting > MAX_NESTING ? mayStartSomething : startsSomething;
  return body.calls.filter((call) => test(facts, call));
}

/** Whether a call may be about a value that the body's caller also has. What the body made itself is not. */
function mayConcernCaller(facts: FileFacts, body: Body, call: Call): boolean {
  if (body.nesting > MAX_NESTING) return false;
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
function markEventful(facts: FileFacts, bodies: readonly Body[]): void {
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
