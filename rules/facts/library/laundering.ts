import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import {
  alternativesOf,
  chainFrom,
  functionAround,
  isCast,
  isCastToAnything,
  isConstCast,
  isWritten,
  keysOf,
  libraryCallAt,
  objectTypeOf,
  rootOf,
  uncast,
  writtenTypeOf,
  type Cast,
} from "../expressions.js";
import { constantValueOf, variableOf, type FileFacts } from "../file.js";
import { isReadOnly, markerOf } from "../markers.js";
import { isNameOfMutator } from "../mutation.js";
import { isPlatformSymbol } from "../origin.js";
import { ELEMENT, partAt, type Path } from "../parts.js";
import { calleeName, isCall, isFunction, keyName, unwrapped } from "../syntax.js";
import { symbolOf } from "../types.js";
import {
  counterparts,
  exposedPart,
  exposedView,
  holdsView,
  mayExpose,
  objectMembers,
  viewAlong,
  type View,
} from "./views.js";

/** A view, and the expression from which its path starts. */
export interface FoundView extends View {
  readonly node: TSESTree.Node;
}

/** An expression with a view in it that goes into some larger value, at `place`. */
export interface Ingredient {
  readonly node: TSESTree.Node;
  readonly type: ts.Type;
  readonly place: Path;
  /** Present if only the members of the expression go there, as in a spread. */
  readonly spread?: { readonly into: TSESTree.Node; readonly without: ReadonlySet<string | undefined> };
}

/** Inferring the library's type arguments is the costliest question there is, and for these it is needless. */
const GIVES_WRITABLE = /^(?:borrowMut|clone|tryClone)$/;

/** `structuredClone(view)` and `Object.assign({}, view)` have the type of a view, but are new objects. */
function copyingCall(facts: FileFacts, node: TSESTree.Node): TSESTree.CallExpression | undefined {
  const root = rootOf(node);
  const made = unwrapped((root.type === Syntax.Identifier && constantValueOf(facts, root)) || root);
  if (made.type !== Syntax.CallExpression) return undefined;
  const name = calleeName(made);
  const [first] = made.arguments;
  const isNew = first?.type === Syntax.ObjectExpression || first?.type === Syntax.NewExpression;
  const copies = name === "structuredClone" || (name === "assign" && isNew && root === unwrapped(node));
  return copies && isPlatformSymbol(symbolOf(facts, made.callee)) ? made : undefined;
}

/** Takes literals and conditionals apart, so that each view is judged, and reported, by itself. */
export function ingredientsOf(facts: FileFacts, value: TSESTree.Node): Ingredient[] {
  const found: Ingredient[] = [];
  const pending: Omit<Ingredient, "type">[] = [{ node: value, place: [] }];
  for (const { node: written, place, spread } of pending) {
    for (const node of alternativesOf(written)) {
      if (node.type === Syntax.ObjectExpression) {
        node.properties.forEach((member, at) => {
          if (member.type === Syntax.SpreadElement) {
            const without = keysOf(node.properties.slice(at + 1));
            pending.push({ node: member.argument, place, spread: { into: spread?.into ?? node, without } });
          } else {
            pending.push({
              node: member.value,
              place: [...place, keyName(member.key, member.computed) ?? ELEMENT],
            });
          }
        });
      } else if (node.type === Syntax.ArrayExpression) {
        for (const element of node.elements) {
          if (element?.type === Syntax.SpreadElement) {
            pending.push({ node: element.argument, place, spread: { into: node, without: new Set() } });
          } else if (element) pending.push({ node: element, place: [...place, ELEMENT] });
        }
      } else if (!isFunction(node) && !GIVES_WRITABLE.test(libraryCallAt(facts, node) ?? "")) {
        const type = objectTypeOf(facts, isCastToAnything(node) ? uncast(node) : node);
        if (!type || !holdsView(facts, type)) continue;
        const copy = copyingCall(facts, node);
        if (!copy) found.push({ node, type, place, spread });
        else if (calleeName(copy) === "assign") {
          const without = keysOf(copy.arguments.slice(1).flatMap(membersOfLiteral));
          found.push({ node, type, place, spread: spread ?? { into: node, without } });
        }
      }
    }
  }
  return found;
}

/** Rules out most assignments by the type of their target, unless that would cost more than the value's. */
function mayTakeView(facts: FileFacts, target: TSESTree.Node, value: TSESTree.Node): boolean {
  if (target.type === Syntax.ObjectPattern || target.type === Syntax.ArrayPattern) return true;
  if (value.type === Syntax.Literal || GIVES_WRITABLE.test(libraryCallAt(facts, value) ?? "")) return false;
  const declarator = target.type === Syntax.Identifier ? variableOf(facts, target)?.defs[0]?.node : undefined;
  const source =
    declarator?.type === Syntax.VariableDeclarator && !declarator.id.typeAnnotation && declarator.init;
  if (source && libraryCallAt(facts, source) === "borrow") return false;
  const type = objectTypeOf(facts, target);
  return !!type && mayExpose(facts, type);
}

function membersOfLiteral(node: TSESTree.Node): readonly TSESTree.Node[] {
  return node.type === Syntax.ObjectExpression ? node.properties : [];
}

/** The views in `value` that become writable when it is given the type `target`. */
export function launderedInto(
  facts: FileFacts,
  value: TSESTree.Node,
  target: ts.Type | undefined,
  ingredients: readonly Ingredient[] = ingredientsOf(facts, value),
): FoundView[] {
  return ingredients.flatMap(({ node, type, place, spread }) => {
    // Inside a literal only the compiler knows which member of a union was meant.
    const slot = facts.tsNode(spread?.into ?? node) as ts.Expression;
    const wanted = target && place.length === 0 ? target : facts.checker.getContextualType(slot);
    if (!wanted) return [];
    const view = spread
      ? exposedInCopy(facts, type, wanted, (step) => !spread.without.has(step))
      : exposedView(facts, type, wanted);
    return view ? [{ ...view, node }] : [];
  });
}

function exposedInCopy(
  facts: FileFacts,
  source: ts.Type,
  target: ts.Type,
  isCopied: (step: string) => boolean,
): View | undefined {
  return objectMembers(source)
    .map((member) =>
      counterparts(facts, member, target).map((each) => exposedPart(facts, member, each, isCopied)),
    )
    .find((verdicts) => verdicts.length > 0 && verdicts.every(Boolean))?.[0];
}

/** For a declaration, a default value or an assignment. */
export function launderedByBinding(
  facts: FileFacts,
  binding: TSESTree.Node,
  value: TSESTree.Node,
): FoundView[] {
  const { typeAnnotation } = binding as TSESTree.Identifier;
  const isAssigned = binding.parent?.type === Syntax.AssignmentExpression;
  if (!typeAnnotation && !(isAssigned && mayTakeView(facts, binding, value))) return [];
  const declared = typeAnnotation && writtenTypeOf(facts, typeAnnotation.typeAnnotation);
  if (declared && !mayExpose(facts, declared)) return [];
  const ingredients = ingredientsOf(facts, value);
  if (binding.type !== Syntax.ObjectPattern && binding.type !== Syntax.ArrayPattern) {
    return launderedInto(facts, value, declared, ingredients);
  }
  // A pattern keeps only the members that it names.
  const keys = binding.type === Syntax.ObjectPattern ? keysOf(binding.properties) : undefined;
  const isKept = (step: string): boolean => !keys || keys.has(step) || keys.has("");
  return ingredients.flatMap((ingredient) => {
    const { node, type, place } = ingredient;
    if (place.length > 0) return launderedInto(facts, value, declared, [ingredient]);
    const target = declared ?? facts.checker.getContextualType(facts.tsNode(node) as ts.Expression);
    const view = target && exposedInCopy(facts, type, target, isKept);
    return view ? [{ ...view, node }] : [];
  });
}

/** For what is returned or yielded. An inferred return type keeps its views. */
export function launderedByResult(facts: FileFacts, value: TSESTree.Node): FoundView[] {
  const owner = functionAround(value);
  if (!owner) return [];
  const { returnType, parent } = owner;
  const isTypedByContext = isCall(parent)
    ? parent.typeArguments !== undefined
    : owner.type !== Syntax.FunctionDeclaration && parent.type !== Syntax.MethodDefinition;
  if (!returnType) return isTypedByContext ? launderedInto(facts, value, undefined) : [];
  const declared = writtenTypeOf(facts, returnType.typeAnnotation);
  const given = owner.async || owner.generator ? partAt(facts, declared, ELEMENT) : declared;
  return given && mayExpose(facts, given) ? launderedInto(facts, value, undefined) : [];
}

/** For the outermost of a run of casts. One that mints a marker is left to `no-forged-ownership`. */
export function launderedByCast(facts: FileFacts, cast: Cast): FoundView[] {
  if (isCast(cast.parent) || isConstCast(cast)) return [];
  const operand = uncast(cast);
  const target = writtenTypeOf(facts, cast.typeAnnotation);
  const marker = markerOf(facts, target);
  if (!mayExpose(facts, target) || (marker && !isReadOnly(marker))) return [];
  return launderedInto(facts, operand, target);
}

/** For `(view as any).x = 1`: `any` may hold a view, but not to write it. */
export function writtenThroughCast(facts: FileFacts, cast: Cast): FoundView[] {
  if (cast.typeAnnotation.type !== Syntax.TSAnyKeyword) return [];
  const chain = chainFrom(cast);
  const { parent } = chain;
  const isCalled = parent?.type === Syntax.CallExpression && parent.callee === chain;
  const writes = isCalled ? isNameOfMutator(calleeName(parent)) : isWritten(chain);
  if (unwrapped(chain) === unwrapped(cast) || !writes) return [];
  return viewsWritten(facts, ingredientsOf(facts, uncast(cast)), [[]]).slice(0, 1);
}

/** The views that are changed when the objects at `writes` in some value are. */
export function viewsWritten(
  facts: FileFacts,
  ingredients: readonly Ingredient[],
  writes: readonly Path[],
): FoundView[] {
  return ingredients.flatMap(({ node, type, place, spread }) => {
    for (const path of writes) {
      if (path.length < place.length || place.some((step, at) => step !== path[at])) continue;
      const [step, ...rest] = path.slice(place.length);
      if (spread && (step === undefined || spread.without.has(step))) continue;
      const view = viewAlong(facts, type, step === undefined ? [] : [step, ...rest]);
      if (view) return [{ ...view, node }];
    }
    return [];
  });
}
