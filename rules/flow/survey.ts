/** One pass over a file's syntax, to find the few functions that are worth lowering. */
import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { CLOSING_NAMES } from "../facts/calls/resources.js";
import type { FileFacts } from "../facts/file.js";
import { memoize } from "../facts/memo.js";
import {
  calleeName,
  isFunction,
  keyName,
  memberName,
  receiverOf,
  type Call,
  type FunctionNode,
} from "../facts/syntax.js";
import { markEventful } from "./eventful.js";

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
  /** The type checker overflowed its stack on it. */
  overflows?: boolean;
  /** What its `using` declarations dispose of, and what its `for await` loops read. */
  readonly protocolOperands: TSESTree.Node[];
  /** It uses up, locks or acquires an ordinary value, itself or through what it calls. */
  isEventful: boolean;
  /** Some of that may happen to a value of its caller's. */
  concernsCallers: boolean;
}

export interface Survey {
  readonly bodies: ReadonlyMap<TSESTree.Node, Body>;
  /** The names of the file's functions and methods. */
  readonly names: ReadonlySet<string>;
  /** Some call in the file may take a transfer list. */
  readonly hasTransfers: boolean;
  /** The properties that something other than a constructor assigns to. */
  readonly writtenMembers: ReadonlySet<string>;
}

const TYPE_KEYS = new Set(["typeAnnotation", "typeArguments", "typeParameters", "returnType", "implements"]);
const WITHOUT_CODE = new Set<string>([
  Syntax.Identifier,
  Syntax.Literal,
  Syntax.ImportDeclaration,
  Syntax.TSInterfaceDeclaration,
  Syntax.TSTypeAliasDeclaration,
]);

/** For each type of node that may have code in it, the keys that lead there. */
const codeKeysOf = memoize(
  (visitorKeys: TSESLint.SourceCode.VisitorKeys): ReadonlyMap<string, readonly string[]> =>
    new Map(
      Object.entries(visitorKeys)
        .filter(([type]) => !WITHOUT_CODE.has(type))
        .map(([type, keys]) => [type, keys.filter((key) => !TYPE_KEYS.has(key))]),
    ),
);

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
  return isFunction(node) || node.type === Syntax.StaticBlock;
}

/** Whether a call in a `finally` block ends the use of the variable that it is made on. */
export function closedVariable(call: Call): TSESTree.Identifier | undefined {
  const receiver = receiverOf(call);
  const name = calleeName(call) ?? "";
  const closes =
    (CLOSING_NAMES.includes(name) || /^Symbol\.|^(?:releaseLock|closeSync|disposeAsync)$/.test(name)) &&
    call.arguments.length === 0;
  return closes && receiver?.type === Syntax.Identifier ? receiver : undefined;
}

export function survey(facts: FileFacts): Survey {
  const { ast, visitorKeys } = facts.sourceCode;
  const codeKeys = codeKeysOf(visitorKeys);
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
        if (!node.await) break;
        body.firstAwait = Math.min(body.firstAwait, node.right.range[1]);
        body.protocolOperands.push(node.right);
        break;
      case Syntax.VariableDeclaration:
        if (node.kind.endsWith("using"))
          body.protocolOperands.push(...node.declarations.map(({ id, init }) => init ?? id));
        break;
      case Syntax.AssignmentExpression:
        if (node.left.type === Syntax.MemberExpression && body.name !== "constructor") {
          writtenMembers.add(memberName(node.left) ?? "");
        }
        break;
    }
  };

  const enter = (node: BodyNode, parent: Body | undefined, nesting: number): Body => {
    const name = nameOfFunction(node);
    const body = {
      node,
      parent,
      name,
      nesting,
      calls: [],
      closedInFinally: [],
      firstAwait: Infinity,
      protocolOperands: [],
      isEventful: false,
      concernsCallers: false,
    };
    bodies.set(node, body);
    return body;
  };

  const visit = (node: TSESTree.Node, outer: Body, nesting: number, isInFinally: boolean): void => {
    const { type } = node;
    const keys = codeKeys.get(type);
    if (!keys) return;
    const body = isBody(node) ? enter(node, outer, nesting) : outer;
    const inFinally = isInFinally && body === outer;
    if (nesting > body.nesting) body.nesting = nesting;
    note(node, body, inFinally);
    for (const key of keys) {
      const children = (node as unknown as Record<string, TSESTree.Node | (TSESTree.Node | null)[] | null>)[
        key
      ];
      if (!children) continue;
      // An `else if` chain is lowered in a loop, so it does not count as nesting.
      const depth = key === "alternate" && type === Syntax.IfStatement ? nesting : nesting + 1;
      if (!Array.isArray(children)) visit(children, body, depth, inFinally || key === "finalizer");
      else for (const child of children) if (child) visit(child, body, depth, inFinally);
    }
  };

  const topLevel = enter(ast, undefined, 0);
  for (const statement of ast.body) visit(statement, topLevel, 1, false);
  markEventful(facts, [...bodies.values()]);
  return {
    bodies,
    writtenMembers,
    hasTransfers: /postMessage|transfer/.test(facts.sourceCode.text),
    names: new Set([...bodies.values()].flatMap(({ name }) => name ?? [])),
  };
}
