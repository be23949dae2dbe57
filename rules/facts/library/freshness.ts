import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { aliasOf, CLONES, COPIES, functionCalled, hasNoIdentity, isFlat } from "./aliases.js";

import { expectationOf } from "../calls/parameters.js";
import {
  alternativesOf,
  isCast,
  isTooDeep,
  keysOf,
  libraryCallAt,
  resultsOf,
  rootOf,
} from "../expressions.js";
import { variableOf, type FileFacts } from "../file.js";
import { markerOf } from "../markers.js";
import { isPlatformSymbol } from "../origin.js";
import { partsOf } from "../parts.js";
import { platformEffectsOf } from "../platform/lookup.js";
import { tagsOfCall } from "../signatures.js";
import {
  calleeName,
  isCall,
  isFunction,
  receiverOf,
  unwrapped,
  type Call,
  type FunctionNode,
} from "../syntax.js";
import { narrowedTypeOf, symbolOf, typeOf } from "../types.js";

/** A part of a value to which something else may refer. */
export interface Stale {
  readonly node: TSESTree.Node;
  /** Where a local variable got its second referrer. */
  readonly alias?: TSESTree.Node;
}

interface Search {
  readonly facts: FileFacts;
  /** The call that claims the value. */
  readonly claim: TSESTree.Node;
  /** The calls whose bodies are being read. */
  readonly calls: Map<TSESTree.Node, Call>;
  /** A variable is judged once, which also ends cycles. */
  readonly judged: Set<TSESLint.Scope.Variable>;
  depth: number;
}

const DEEPEST = 100;

/** Built-ins whose result shares nothing with their operands. */
const DECODES = /^(?:parse|json|arrayBuffer|bytes|readFile(?:Sync)?|encode|alloc|split|match|exec)$/;

/** Built-ins whose result is an operand, or holds one. */
const KEEPS = /^(?:fill|sort|reverse|set|add|of|create|freeze|seal|assign|subarray|resolve|all)$/;

/** The first part of `value` that is not provably new and private when `claim` takes it. */
export function staleIn(facts: FileFacts, value: TSESTree.Node, claim: TSESTree.Node): Stale | undefined {
  return stale({ facts, claim, calls: new Map(), judged: new Set(), depth: 0 }, value);
}

function first<Item>(
  items: readonly Item[],
  find: (item: Item, at: number) => Stale | undefined,
): Stale | undefined {
  for (const [at, item] of items.entries()) {
    const found = find(item, at);
    if (found) return found;
  }
  return undefined;
}

function stale(search: Search, value: TSESTree.Node): Stale | undefined {
  if (search.depth > DEEPEST) return undefined;
  search.depth++;
  const found = first(alternativesOf(value), (node) => staleExpression(search, node));
  search.depth--;
  return found;
}

function staleExpression(search: Search, node: TSESTree.Node): Stale | undefined {
  const { facts } = search;
  if (node.type === Syntax.Literal || isFunction(node) || isTooDeep(node)) return undefined;
  if (node.type === Syntax.SpreadElement) return staleInCopy(search, node.argument);
  if (node.type === Syntax.ArrayExpression) {
    return first(node.elements, (element) => (element ? stale(search, element) : undefined));
  }
  if (node.type === Syntax.ObjectExpression) {
    return first(node.properties, (member, at) =>
      member.type === Syntax.Property
        ? stale(search, member.value)
        : staleInCopy(search, member.argument, keysOf(node.properties.slice(at + 1))),
    );
  }
  const type = typeOf(facts, node);
  if (hasNoIdentity(facts, type) || markerOf(facts, type) === "Unique") return undefined;
  if (isCast(node)) return stale(search, node.expression);
  if (node.type === Syntax.AwaitExpression) return stale(search, node.argument);
  if (node.type === Syntax.Identifier) return staleVariable(search, node);
  if (isCall(node)) return staleResult(search, node);
  // Nobody is left holding the rest of a new value of which only a member is taken.
  const root = rootOf(node);
  const isTemporary = isCall(root) || root.type === Syntax.AwaitExpression;
  return isTemporary && !stale(search, root) ? undefined : { node };
}

/** A shallow copy is as fresh as the members that it takes. */
function staleInCopy(
  search: Search,
  source: TSESTree.Node,
  without?: ReadonlySet<unknown>,
): Stale | undefined {
  const { facts } = search;
  return isTooDeep(source) || isFlat(facts, narrowedTypeOf(facts, source), without)
    ? undefined
    : stale(search, source);
}

function staleVariable(search: Search, use: TSESTree.Identifier): Stale | undefined {
  const { facts, claim, calls, judged } = search;
  const variable = variableOf(facts, use);
  const definition = variable?.defs[0];
  if (!variable || !definition) return { node: use };
  if (judged.has(variable)) return undefined;
  judged.add(variable);

  const call = definition.type === "Parameter" ? calls.get(definition.node) : undefined;
  const position = call
    ? (definition.node as FunctionNode).params.findIndex((each) => each.range[1] >= definition.name.range[1])
    : -1;
  if (!call && definition.type !== "Variable") return { node: use };
  const alias = aliasOf(facts, variable, use, claim, (stored) => !stale(search, stored));
  if (alias) return alias === use ? { node: use } : { node: use, alias };

  const assigned = variable.references.flatMap(({ writeExpr }) => writeExpr ?? []);
  const sources = [...(call?.arguments.slice(position, position + 1) ?? []), ...assigned];
  return sources.length > 0 || call ? first(sources, (source) => stale(search, source)) : { node: use };
}

function staleResult(search: Search, call: Call): Stale | undefined {
  const { facts } = search;
  const made = libraryCallAt(facts, call);
  if (CLONES.includes(made ?? calleeName(call) ?? "")) return undefined;
  if (isPlatformSymbol(symbolOf(facts, unwrapped(call.callee)))) return staleBuiltIn(search, call);

  const forwards = made === "own" || tagsOfCall(facts, call).some(({ name }) => name === "forwards");
  if (forwards || call.type === Syntax.NewExpression) {
    // A constructor may not keep what it only borrows.
    return first(call.arguments, (argument, at) =>
      expectationOf(facts, call, at).marker === "Borrowed" ? undefined : stale(search, argument),
    );
  }
  const callee = functionCalled(facts, call.callee);
  return !callee || staleResults(search, callee, call) ? { node: call } : undefined;
}

function staleResults(search: Search, callee: FunctionNode, call?: Call): Stale | undefined {
  const { facts, calls } = search;
  if (calls.has(callee)) return call && first(call.arguments, (argument) => stale(search, argument));
  if (call) calls.set(callee, call);
  // Its variables are new in each call.
  const inner = { ...search, judged: new Set<TSESLint.Scope.Variable>() };
  const found = first(resultsOf(facts, callee), (result) => stale(inner, result));
  calls.delete(callee);
  return found;
}

function staleBuiltIn(search: Search, call: Call): Stale | undefined {
  const { facts } = search;
  const name = calleeName(call) ?? "";
  const receiver = receiverOf(call);
  const isNamespace = receiver?.type === Syntax.Identifier && !variableOf(facts, receiver);
  const operands = receiver && !isNamespace ? [receiver, ...call.arguments] : call.arguments;
  const isView = platformEffectsOf(facts, call).some(({ does }) => does === "forward");

  if (isView || (call.type === Syntax.CallExpression && KEEPS.test(name))) {
    return first(operands, (operand, at) =>
      (name === "assign" && at > 0 ? staleInCopy : stale)(search, operand),
    );
  }
  if (DECODES.test(name)) return undefined;
  if (call.type === Syntax.CallExpression && !COPIES.test(name)) return { node: call };

  const type = narrowedTypeOf(facts, call);
  if (partsOf(facts, type).size > 0 && isFlat(facts, type)) return undefined;
  const mapper = /^(?:map|flatMap|from)$/.test(name) ? call.arguments[name === "from" ? 1 : 0] : undefined;
  if (!mapper) return first(operands, (operand) => staleInCopy(search, operand));
  const callee = isFunction(mapper) ? mapper : functionCalled(facts, mapper);
  if (callee) return staleResults(search, callee);
  return CLONES.includes(symbolOf(facts, mapper)?.name ?? "") ? undefined : { node: call };
}
