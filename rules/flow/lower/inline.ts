/** Lowers a function's body: the one being checked, or another in the middle of it. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { producedFor } from "../../facts/calls/resources.js";
import type { FileFacts } from "../../facts/file.js";
import { isReassigned, variableOf } from "../../facts/file.js";
import { isBorrow, markerAt } from "../../facts/markers.js";
import { isFunction, type FunctionNode } from "../../facts/syntax.js";
import { admitsKeeping } from "../../facts/values.js";
import type { Condition, Graph } from "../graph.js";
import {
  MAX_HELPER_LENGTH,
  MAX_INLINE_DEPTH,
  MAX_INLINED_OPERATIONS,
  MAX_NESTING,
  MAX_OPERATIONS,
} from "../limits.js";
import type { Body, Survey } from "../survey.js";
import { bind } from "./assignments.js";
import { handOver } from "./closures.js";
import { assumeAssigned } from "./conditions.js";
import { ASSIGN, TEST } from "./demands.js";
import type { Value } from "./effects.js";
import { handOut } from "./expressions.js";
import { Lowering, type Closure, type Frame } from "./lowering.js";
import { returnValue, statements } from "./statements.js";

type Passed = Value & { readonly closure?: Closure };

export function lower(facts: FileFacts, survey: Survey, body: Body): Graph {
  const l = new Lowering(facts, survey, body);
  if (isFunction(body.node)) declareParameters(l, body.node);
  lowerBody(l);
  const { blocks, ops, opsByName } = l.graph;
  return {
    blocks,
    ops,
    opsByName,
    kinship: l.kinship,
    borrowedParameters: l.borrowedParameters,
    truthOf: (place) => l.truthOf(place),
  };
}

function parametersOf({ params }: FunctionNode): TSESTree.Parameter[] {
  return params.filter((parameter) => parameter.type !== Syntax.Identifier || parameter.name !== "this");
}

function declareParameters(l: Lowering, node: FunctionNode): void {
  const { facts } = l;
  for (const parameter of parametersOf(node))
    if (parameter.type !== Syntax.Identifier) bind(l, parameter, undefined, parameter);

  for (const variable of facts.usesMarkers ? facts.sourceCode.getDeclaredVariables(node) : []) {
    const [name] = variable.identifiers;
    if (!name || variable.defs[0]?.type !== "Parameter" || !isBorrow(markerAt(facts, name))) continue;
    if (admitsKeeping(facts, node, variable.name)) continue;
    const place = l.placeOfVariable(variable);
    l.borrowedParameters.push(place);
    const isField =
      name.parent.type === Syntax.TSParameterProperty ||
      name.parent.parent?.type === Syntax.TSParameterProperty;
    if (isField) l.emit(name, { op: "escape", place, how: "stored", into: l.placeOfThis().field(name.name) });
  }

  const resource = producedFor(facts, node);
  const [first] = node.params;
  const place = resource && first?.type === Syntax.Identifier && l.placeOfName(first);
  if (place) l.emit(first, { op: "acquire", place, resource });
}

function lowerBody(l: Lowering): void {
  const { node, closedInFinally } = l.frame.body;
  for (const identifier of closedInFinally) {
    const place = l.placeOfName(identifier);
    if (place?.about.storage === "local") l.scoped.add(place);
  }
  if (node.type === Syntax.PropertyDefinition) {
    if (node.value) handOut(l, node.value, ASSIGN);
  } else if (!isFunction(node)) statements(l, node.body);
  else if (node.body.type === Syntax.BlockStatement) statements(l, node.body.body);
  else return returnValue(l, node.body, node.body);
  returnValue(l, node, null);
}

/** A recursive function is entered once more, which shows what its next round does to the first one's values. */
export function canInline(l: Lowering, { node, isLiteral }: Closure): boolean {
  const body = l.survey.bodies.get(node);
  if (!body || node.generator || body.nesting > MAX_NESTING || l.graph.ops.length > MAX_OPERATIONS / 2)
    return false;
  const frames: Frame[] = [];
  for (let frame: Frame | undefined = l.frame; frame?.caller; frame = frame.caller) frames.push(frame);
  if (frames.length >= MAX_INLINE_DEPTH || frames.some((frame) => frame.body === body)) return false;
  const outermostHelper = frames.findLast(({ isVisible }) => !isVisible);
  if (outermostHelper && l.graph.ops.length - outermostHelper.firstOp > MAX_INLINED_OPERATIONS) return false;
  return isLiteral || node.range[1] - node.range[0] <= MAX_HELPER_LENGTH;
}

export interface Manner {
  /** Its throws do not reach the caller. */
  readonly contained: boolean;
  readonly isDetached?: boolean;
  readonly previous?: Frame;
  readonly listens?: boolean;
  readonly ended?: Condition;
}

export function inline(
  l: Lowering,
  closure: Closure,
  call: TSESTree.Node,
  values: readonly Passed[],
  manner: Manner,
): Frame {
  const { node, lexical, isLiteral } = closure;
  const caller = l.frame;
  const { isDetached = node.async, contained, previous, ended } = manner;
  const returned = l.graph.label();
  // A throw ends a stream, while a listener hears the next event all the same.
  const thrown = ended ? l.graph.label(() => l.emit(call, { op: "undefer" })) : returned;
  const frame: Frame = {
    caller,
    call,
    previous,
    listener: manner.listens ? node : undefined,
    lexical,
    returned,
    isDetached,
    ended: ended ?? caller.ended,
    body: l.survey.bodies.get(node) ?? l.body,
    isVisible: isLiteral && !!lexical?.isVisible,
    firstOp: l.graph.ops.length,
    variables: new Map(),
    callbacks: new Map(),
    receiver: closure.receiver ?? (node.type === Syntax.ArrowFunctionExpression ? undefined : l.fresh(call)),
    result: l.fresh(call),
    jumps: [],
    handler: contained || isDetached ? { kind: "contained", label: thrown } : caller.handler,
  };
  const parameters = parametersOf(node);
  const isSpread = values.some((value) => value.node.type === Syntax.SpreadElement);
  const isBound = (at: number): boolean =>
    !isSpread && at < parameters.length && parameters[at]?.type !== Syntax.RestElement;
  values.forEach(({ node: argument, place, closure: callback }, at) => {
    const goesToName = isBound(at) && parameters[at]?.type === Syntax.Identifier;
    if (callback && !goesToName) handOver(l, argument, callback, "unknown");
    if (place && !isBound(at) && (isSpread || parameters.at(-1)?.type === Syntax.RestElement)) {
      l.emit(argument, { op: "escape", place, how: "handed" });
    }
  });

  l.frame = frame;
  parameters.forEach((parameter, at) => pass(l, parameter, isBound(at) ? values[at] : undefined));
  lowerBody(l);
  l.frame = caller;
  l.graph.place(returned);
  return frame;
}

function pass(l: Lowering, parameter: TSESTree.Parameter, value: Passed | undefined): void {
  const { frame, facts } = l;
  const name = value && parameter.type === Syntax.AssignmentPattern ? parameter.left : parameter;
  const variable = name.type === Syntax.Identifier ? variableOf(facts, name) : undefined;
  if (!variable || !value) return bind(l, parameter, value?.place, parameter, TEST);
  if (value.closure) return void frame.callbacks.set(variable, value.closure);
  // A variable is passed as itself, so that tests of it inside and outside agree. A marked one is only used.
  const isSameVariable =
    value.place?.depth === 0 &&
    !value.place.isTemporary &&
    !isReassigned(variable) &&
    !markerAt(facts, value.node);
  if (isSameVariable && value.place) return void frame.variables.set(variable, value.place);
  const target = l.placeOfVariable(variable);
  l.link(name, target, value.place, false);
  if (!value.place) assumeAssigned(l, target, value.node, name);
}
