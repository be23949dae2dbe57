/** Declarations, assignments and the patterns in both. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { timingOfAssigned } from "../../facts/calls/callbacks.js";
import { stateAfterDispose } from "../../facts/calls/resources.js";
import { contains, keyName, unwrapped } from "../../facts/syntax.js";
import { typeOf } from "../../facts/types.js";
import { hasOwnedElements, lendingGetterOn } from "../../facts/values.js";
import type { Place } from "../places.js";
import { closureOf, closureValue, isNamedClosure } from "./closures.js";
import { assume, assumeAssigned, truth } from "./conditions.js";
import { ASSIGN, meet, move, READ, typed, type Demand } from "./demands.js";
import { expression, fieldOf, placeOf } from "./expressions.js";
import { mayCarryLoans, spreadFields } from "./literals.js";
import type { Lowering } from "./lowering.js";

const isPattern = ({ type }: TSESTree.Node): boolean =>
  type === Syntax.ObjectPattern || type === Syntax.ArrayPattern;

export function declaration(l: Lowering, node: TSESTree.VariableDeclaration): void {
  for (const { id, init } of node.declarations) {
    if (node.declare || (!init && node.kind === "var") || isNamedClosure(l, id)) continue;
    if (isPattern(id)) {
      bind(l, id, init ? destructured(l, init) : undefined, init ?? id);
      continue;
    }
    const target = placeOf(l, id);
    const source = init
      ? expression(l, init, id.typeAnnotation ? demandOf(l, id, ASSIGN) : ASSIGN)
      : undefined;
    if (!target) continue;
    store(l, id, target, source, init ?? id);
    assumeAssigned(l, target, init, id);
    if (node.kind.endsWith("using")) releaseAtScopeEnd(l, id, target);
  }
}

/** The whole is not taken, only the parts that the pattern names; but a getter lends it as a whole. */
function destructured(l: Lowering, node: TSESTree.Node): Place | undefined {
  const isLent = l.facts.usesMarkers && lendingGetterOn(l.facts, node);
  return isLent ? expression(l, node, ASSIGN) : placeOf(l, node, ASSIGN);
}

export function releaseAtScopeEnd(l: Lowering, id: TSESTree.Node, place: Place): void {
  const state = stateAfterDispose(l.facts, typeOf(l.facts, id));
  l.scoped.add(place);
  l.emit(id, { op: "escape", place, how: "scoped" });
  l.graph.pushCleanup(() => {
    const end = l.isAdrift(Infinity) ? ({ op: "escape", place, how: "handed" } as const) : undefined;
    l.emit(id, end ?? { op: "spend", place, state, by: "`using`", scoped: true });
  });
}

/** An owned value is lent, not moved, to a variable whose type is a borrow. */
function demandOf(l: Lowering, target: TSESTree.Node, demand: Demand): Demand {
  return l.facts.usesMarkers ? typed(l, demand, typeOf(l.facts, target)) : demand;
}

/** Writes `source` to `target`, and says where that lets it escape to. */
export function store(
  l: Lowering,
  node: TSESTree.Node,
  target: Place,
  source: Place | undefined,
  value: TSESTree.Node,
): void {
  if (source) l.spreadScope(target, source);
  const isObject = mayCarryLoans(l, value, source);
  // A borrow that is stored away is reported for that, and is not followed further.
  l.emit(node, {
    op: "assign",
    target,
    source,
    written: true,
    carriesLoans: isObject && !l.outlives(target),
  });
  if (!source) return;
  if (isObject && target.parent && !l.outlives(target)) l.emit(node, { op: "hold", place: source });
  const { storage, variable } = target.about;
  const isLocal =
    (storage === "local" || storage === "parameter") && !!variable && l.frameOf(variable) === l.frame;
  if (l.outlives(target)) {
    if (isObject || !l.facts.usesMarkers)
      l.emit(node, { op: "escape", place: source, how: "stored", into: target });
  } else if (target.parent || !isLocal || isSharedWithClosure(node, target)) {
    l.emit(node, { op: "escape", place: source, how: "handed" });
  }
}

/** A function that was made before this assignment may be what releases the value. */
function isSharedWithClosure(node: TSESTree.Node, { about: { variable } }: Place): boolean {
  return !!variable?.references.some(
    ({ from, identifier }) =>
      from.variableScope !== variable.scope.variableScope &&
      identifier.range[0] < node.range[0] &&
      !contains(from.variableScope.block, node),
  );
}

export function assignment(l: Lowering, node: TSESTree.AssignmentExpression): Place | undefined {
  const left = unwrapped(node.left);
  if (isPattern(left)) {
    const source = destructured(l, node.right);
    bind(l, left, source, node.right);
    return source;
  }
  const target = placeOf(l, left);
  const assign = (): void => {
    const demand = demandOf(l, left, target && l.outlives(target) ? { ...ASSIGN, access: "keep" } : ASSIGN);
    const closure = closureOf(l, node.right, false);
    const source = closure
      ? closureValue(l, node.right, closure, timingOfAssigned(l.facts, left, closure.node))
      : expression(l, node.right, demand);
    if (target) {
      store(l, left, target, source, node.right);
      assumeAssigned(l, target, node.right, node);
    } else if (source) l.emit(node, { op: "escape", place: source, how: "handed" });
  };

  if (node.operator === "=") assign();
  else if (["&&=", "||=", "??="].includes(node.operator)) {
    const side = (assigns: boolean) => () => {
      assume(l, left, truth(l, target), assigns === (node.operator === "&&="));
      if (assigns) assign();
    };
    l.graph.choose(side(true), side(false));
  } else {
    if (target) l.emit(left, { op: "use", place: target, access: "read" });
    expression(l, node.right, READ);
    if (target) l.emit(left, { op: "assign", target, written: true });
  }
  return target;
}

/** `++`, `--` and `delete`. */
export function update(l: Lowering, node: TSESTree.Node): void {
  const target = placeOf(l, unwrapped(node));
  if (target) l.emit(node, { op: "assign", target, written: true });
}

/** Binds a pattern to what is in `source`, which `from` has the type of. Each name takes only its own part. */
export function bind(
  l: Lowering,
  written: TSESTree.Node,
  source: Place | undefined,
  from: TSESTree.Node,
  demand = ASSIGN,
): void {
  const pattern = unwrapped(written);
  switch (pattern.type) {
    case Syntax.ObjectPattern:
      return bindFields(l, pattern, source, from, demand);
    case Syntax.ArrayPattern:
      return pattern.elements.forEach((element, at) => {
        if (element?.type !== Syntax.RestElement)
          return element && bind(l, element, source?.field(String(at)), element, demand);
        if (source && l.facts.usesMarkers && at === 0 && hasOwnedElements(l.facts, from))
          move(l, element, source, demand);
        if (source) l.emit(element, { op: "escape", place: source, how: "handed" });
        return bind(l, element.argument, undefined, element);
      });
    case Syntax.AssignmentPattern:
      return l.graph.choose(
        () => bind(l, pattern.left, source, pattern.left, demand),
        () => {
          assume(l, pattern, truth(l, source), false);
          const fallback = expression(l, pattern.right, ASSIGN);
          bind(l, pattern.left, fallback, pattern.left, { mode: "look", access: "test" });
        },
      );
    case Syntax.RestElement:
      return bind(l, pattern.argument, undefined, pattern);
    case Syntax.TSParameterProperty: {
      bind(l, pattern.parameter, source, from, demand);
      const field =
        pattern.parameter.type === Syntax.AssignmentPattern ? placeOf(l, pattern.parameter.left) : undefined;
      return field && l.emit(pattern, { op: "escape", place: field, how: "handed" });
    }
    default: {
      const target = placeOf(l, pattern);
      const value = source && meet(l, pattern, source, demand);
      if (target) store(l, pattern, target, value, pattern);
    }
  }
}

function bindFields(
  l: Lowering,
  pattern: TSESTree.ObjectPattern,
  source: Place | undefined,
  from: TSESTree.Node,
  demand: Demand,
): void {
  const taken: (string | undefined)[] = [];
  for (const member of pattern.properties) {
    if (member.type === Syntax.RestElement) {
      if (source) spreadFields(l, from, source, taken, demand);
      bind(l, member.argument, undefined, member);
      continue;
    }
    const key = keyName(member.key, member.computed);
    if (key === undefined) expression(l, member.key, READ);
    taken.push(key);
    const part = source && (key === undefined ? source.at(l.fresh(member)) : fieldOf(l, source, from, key));
    bind(l, member.value, part, member.value, demand);
  }
}
