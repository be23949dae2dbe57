import { ASTUtils, AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { expectationOf } from "../calls/parameters.js";
import {
  chainFrom,
  functionAround,
  isTooDeep,
  isWritten,
  libraryCallAt,
  runsInPlace,
} from "../expressions.js";
import { variableOf, type FileFacts } from "../file.js";
import { isBorrow, markerOf } from "../markers.js";
import { implementationOf, writesReceiver } from "../mutation.js";
import { isPlatformSymbol } from "../origin.js";
import { isCallable, partsOf } from "../parts.js";
import { tagsOfCall } from "../signatures.js";
import {
  calleeName,
  consumerOf,
  contains,
  isCall,
  isDiscarded,
  isFunction,
  unwrapped,
  type Call,
  type FunctionNode,
} from "../syntax.js";
import { isPrimitive, narrowedTypeOf, presentMembers, symbolOf, typeOf } from "../types.js";
import { CLONE_METHODS } from "./cloning.js";
import { isOpen } from "./fallibility.js";

type Variable = TSESLint.Scope.Variable;
type IsFresh = (stored: TSESTree.Node) => boolean;

/** The methods and functions whose result is the caller's own. */
export const CLONES: readonly string[] = [...CLONE_METHODS, "toOwned", "getCloned", "structuredClone"];
/** Built-ins whose result is new, but holds what their operands hold. */
export const COPIES =
  /^(?:slice|filter|concat|flat|with|toSorted|toReversed|toSpliced|keys|values|entries|fromEntries|from|map|flatMap|Array|union|intersection|difference)$/;

/** How many calls deep a value is followed to see whether it is kept. */
const CALL_DEPTH = 2;

/** Whether it makes no difference who else has such a value, because nobody can change it. */
export function hasNoIdentity(facts: FileFacts, type: ts.Type): boolean {
  return presentMembers(type).every((member) => {
    const bound = facts.checker.getBaseConstraintOfType(member) ?? member;
    return isPrimitive(bound) || isCallable(bound) || markerOf(facts, member) === "Shared";
  });
}

/** Whether a shallow copy, less the members in `without`, shares nothing that matters with the original. */
export function isFlat(facts: FileFacts, type: ts.Type, without?: ReadonlySet<unknown>): boolean {
  return presentMembers(type).every(
    (member) =>
      !isOpen(member) &&
      [...partsOf(facts, member)].every(([step, part]) => without?.has(step) || hasNoIdentity(facts, part)),
  );
}

/** The function that a name refers to, if its body is in this file. */
export function functionCalled(facts: FileFacts, callee: TSESTree.Node): FunctionNode | undefined {
  const named = unwrapped(callee);
  if (isFunction(named)) return named;
  const implementation = symbolOf(facts, named)?.declarations?.map(implementationOf).find(Boolean);
  const owner = implementation && facts.esNode(implementation.body)?.parent;
  return owner && isFunction(owner) && !owner.generator ? owner : undefined;
}

/**
 * Where a local variable's value gets a referrer besides `use`, or takes in something that is not fresh.
 * The answer is `use` itself if the variable outlives it, so that another run may find the same value.
 */
export function aliasOf(
  facts: FileFacts,
  variable: Variable,
  use: TSESTree.Identifier,
  claim: TSESTree.Node,
  isFresh: IsFresh,
): TSESTree.Node | undefined {
  const [declared] = variable.identifiers;
  // Another use of what was claimed by name is a use after a move, and is reported as that.
  const isClaimed = consumerOf(use) === claim;
  const isExported = variable.defs[0]?.parent?.parent?.type === Syntax.ExportNamedDeclaration;
  if (!declared || isExported || functionAround(declared) !== functionAround(use)) return use;

  const around = (node: TSESTree.Node): TSESTree.Node[] => ancestorsApartFrom(node, declared);
  const exitOf = (node: TSESTree.Node): TSESTree.Node | undefined =>
    around(node).findLast(({ type }) => type === Syntax.ReturnStatement);
  const exit = exitOf(use);
  if (!exit && !isClaimed && around(use).some(ASTUtils.isLoop)) return use;

  return variable.references.find((reference) => {
    const other = reference.identifier;
    if (other === use || other.parent.type === Syntax.TSTypeQuery || reference.isWrite()) return false;
    if (!isInPlace(facts, other, declared)) return true;
    // No run passes through two `return` statements.
    const otherExit = exitOf(other);
    if (otherExit && otherExit !== exit && functionAround(otherExit) === functionAround(declared))
      return false;
    if (other.range[0] > claim.range[1] && contains(claim, use)) return !isClaimed && !exit;
    return leaks(facts, other, isFresh, CALL_DEPTH);
  })?.identifier;
}

/** The nodes that contain a use of a variable but not its declaration, innermost first. */
function ancestorsApartFrom(use: TSESTree.Node, declared: TSESTree.Node): TSESTree.Node[] {
  const ancestors: TSESTree.Node[] = [];
  for (let outer = use.parent; outer && !contains(outer, declared); outer = outer.parent)
    ancestors.push(outer);
  return ancestors;
}

/** False inside a closure that may run at any time. */
function isInPlace(facts: FileFacts, use: TSESTree.Node, declared: TSESTree.Node): boolean {
  return ancestorsApartFrom(use, declared).every((outer) => runsInPlace(facts, outer));
}

function leaks(facts: FileFacts, use: TSESTree.Node, isFresh: IsFresh, depth: number): boolean {
  const chain = chainFrom(use);
  const { parent } = chain;
  if (!parent || isTooDeep(chain)) return false;
  if (isWritten(chain)) return parent.type === Syntax.AssignmentExpression && !isFresh(parent.right);
  if (parent.type === Syntax.CallExpression && parent.callee === chain) {
    const takesIn = writesReceiver(facts, parent) && !parent.arguments.every(isFresh);
    return takesIn || givesAccess(facts, parent);
  }
  const type = typeOf(facts, chain);
  if (hasNoIdentity(facts, type)) return false;
  if (isCall(parent)) return keepsArgument(facts, parent, chain, isFresh, depth);
  switch (parent.type) {
    case Syntax.IfStatement:
    case Syntax.UnaryExpression:
    case Syntax.BinaryExpression:
    case Syntax.TemplateLiteral:
    case Syntax.ForInStatement:
    case Syntax.ExpressionStatement:
      return false;
    case Syntax.ForOfStatement: {
      const [element] = facts.sourceCode.getDeclaredVariables(parent.left);
      return !isFlat(facts, type) && (!element || readsLeak(facts, element, isFresh, depth));
    }
    case Syntax.SpreadElement:
      return !isFlat(facts, type);
    case Syntax.VariableDeclarator:
      return parent.id.type === Syntax.Identifier || !isFlat(facts, type);
    default:
      return true;
  }
}

function readsLeak(facts: FileFacts, variable: Variable, isFresh: IsFresh, depth: number): boolean {
  const [declared] = variable.identifiers;
  return variable.references.some(
    (each) =>
      each.isRead() &&
      (depth === 0 ||
        !declared ||
        !isInPlace(facts, each.identifier, declared) ||
        leaks(facts, each.identifier, isFresh, depth - 1)),
  );
}

/** Whether a built-in's or a method's result may lead back into its operand. */
function givesAccess(facts: FileFacts, call: Call): boolean {
  if (isDiscarded(call)) return false;
  const type = narrowedTypeOf(facts, call);
  if (hasNoIdentity(facts, type) || isBorrow(markerOf(facts, type))) return false;
  const name = calleeName(call) ?? "";
  return !CLONES.includes(name) && !(COPIES.test(name) && isFlat(facts, type));
}

function keepsArgument(
  facts: FileFacts,
  call: Call,
  argument: TSESTree.Node,
  isFresh: IsFresh,
  depth: number,
): boolean {
  const position = call.arguments.findIndex((each) => each === argument);
  const isLent =
    isBorrow(expectationOf(facts, call, position).marker) ||
    tagsOfCall(facts, call).some(({ name }) => name === "borrows");
  if (isLent || /^(?:borrow|borrowMut|unique)$/.test(libraryCallAt(facts, call) ?? "")) return false;
  if (isPlatformSymbol(symbolOf(facts, unwrapped(call.callee))))
    return writesReceiver(facts, call) || givesAccess(facts, call);

  const parameter = functionCalled(facts, call.callee)?.params[position];
  const variable = parameter?.type === Syntax.Identifier ? variableOf(facts, parameter) : undefined;
  return !variable || readsLeak(facts, variable, isFresh, depth);
}
