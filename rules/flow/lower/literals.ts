/** Expressions that build a value out of others. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { keyName, memberName } from "../../facts/syntax.js";
import {
  accessPath,
  contextualTypeOf,
  hasOwnedElements,
  isPrimitiveAt,
  ownedFieldsOf,
} from "../../facts/values.js";
import { EVERY, ITEM, type Place } from "../places.js";
import type { Invocation } from "./calls.js";
import { memberDemand, move, READ, typed, type Demand } from "./demands.js";
import { expression, fieldOf, handOut, placeOf } from "./expressions.js";
import type { Lowering } from "./lowering.js";

/** Only an object can hold a loan: a number read through a borrow is the reader's own. */
export function mayCarryLoans(l: Lowering, node: TSESTree.Node, source: Place | undefined): boolean {
  if (!l.facts.usesMarkers || !source) return false;
  // A temporary was given loans only if it could hold them.
  return (source.isTemporary && source.depth === 0) || !isPrimitiveAt(l.facts, node);
}

function fill(
  l: Lowering,
  whole: Place,
  key: string | undefined,
  value: TSESTree.Node,
  demand: Demand,
): void {
  const source = expression(l, value, memberDemand(l, demand, key));
  if (!source) return;
  const target = key === undefined ? whole.at(l.fresh(value)) : whole.field(key);
  l.link(value, target, source, mayCarryLoans(l, value, source));
}

export function objectLiteral(l: Lowering, node: TSESTree.ObjectExpression, demand: Demand): Place {
  const whole = l.fresh(node);
  const keys = node.properties.map((member) =>
    member.type === Syntax.Property ? keyName(member.key, member.computed) : undefined,
  );
  node.properties.forEach((member, at) => {
    if (member.type === Syntax.SpreadElement) {
      const source = placeOf(l, member.argument, demand);
      if (source) spreadFields(l, member.argument, source, keys.slice(at), demand);
      return;
    }
    if (keys[at] === undefined) expression(l, member.key, READ);
    fill(l, whole, keys[at], member.value, demand);
  });
  return whole;
}

/** A spread or a rest pattern copies every field but those in `except`, and so takes the owned ones. */
export function spreadFields(
  l: Lowering,
  node: TSESTree.Node,
  source: Place,
  except: readonly (string | undefined)[],
  demand: Demand,
): void {
  const owned = l.facts.usesMarkers ? ownedFieldsOf(l.facts, node) : [];
  // The fields that are left out may have been moved already, so the whole is not asked for.
  if (owned.length === 0) l.emit(node, { op: "use", place: source, access: "copy" });
  for (const key of owned.filter((name) => !except.includes(name))) {
    if (memberDemand(l, demand, key).mode === "take")
      move(l, node, source.field(key), { ...demand, by: "the spread" });
    else l.emit(node, { op: "use", place: source.field(key), access: "read" });
  }
  l.emit(node, { op: "escape", place: source, how: "handed" });
}

export function arrayLiteral(l: Lowering, node: TSESTree.ArrayExpression, demand: Demand): Place {
  const whole = l.fresh(node);
  node.elements.forEach((element, at) => {
    if (element?.type === Syntax.SpreadElement)
      spreadElements(l, element.argument, memberDemand(l, demand, undefined));
    else if (element) fill(l, whole, String(at), element, demand);
  });
  return whole;
}

/** `chunks.map((chunk) => chunk.buffer)` lists a part of every element. */
export function linkMappedList(l: Lowering, { node, receiver, result }: Invocation): void {
  const [callback] = node.arguments;
  if (!receiver || callback?.type !== Syntax.ArrowFunctionExpression) return;
  const [[parameter], [root, ...steps]] = [callback.params, accessPath(callback.body)];
  if (
    parameter?.type !== Syntax.Identifier ||
    root?.type !== Syntax.Identifier ||
    root.name !== parameter.name
  )
    return;
  let part = receiver.field(EVERY);
  for (const step of steps as TSESTree.MemberExpression[]) {
    const key = memberName(step);
    if (key === undefined) return;
    part = fieldOf(l, part, step.object, key);
  }
  l.link(node, result.field(`${ITEM} ${node.range[0]}>`), part, false);
}

/** `demand` is the one on each element. */
export function spreadElements(l: Lowering, node: TSESTree.Node, demand: Demand): void {
  const source = placeOf(l, node, demand);
  if (!source) return;
  const takes = demand.mode === "take" && l.facts.usesMarkers && hasOwnedElements(l.facts, node);
  if (takes) move(l, node, source, { ...demand, by: "the spread" });
  else l.emit(node, { op: "use", place: source, access: "read" });
  l.emit(node, { op: "escape", place: source, how: "handed" });
}

export function jsx(l: Lowering, node: TSESTree.JSXElement | TSESTree.JSXFragment): void {
  const attributes = node.type === Syntax.JSXElement ? node.openingElement.attributes : [];
  const values = attributes.map((attribute) =>
    attribute.type === Syntax.JSXAttribute ? attribute.value : attribute.argument,
  );
  for (const part of [...values, ...node.children]) {
    const isWrapped = part?.type === Syntax.JSXExpressionContainer || part?.type === Syntax.JSXSpreadChild;
    const value = isWrapped ? part.expression : part;
    if (!value || value.type === Syntax.JSXEmptyExpression || value.type === Syntax.JSXText) continue;
    const wanted = part?.parent.type === Syntax.JSXAttribute ? contextualTypeOf(l.facts, value) : undefined;
    handOut(l, value, typed(l, { ...READ, by: "the element", isArgument: true }, wanted));
  }
}
