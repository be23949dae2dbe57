import { calleeName, consumerOf, isDiscarded, unwrapped } from "../compiler/syntax.js";
import type { Call } from "../compiler/tree.js";
import { endingOf } from "../contracts/control.js";
import { mayBeDeclared } from "../contracts/vocabulary.js";
import type { Invocation } from "../graph/graph.js";
import type { Place } from "../graph/places.js";
import { assertion, assumeAsserted } from "./assertions.js";
import { initialiseFields, spreadElements } from "./literals.js";
import { COPY, READ, TEST, type Lowering } from "./lowering.js";
import { MarkedCall } from "./marked/calls.js";
import { namedConstant, shortCircuit } from "./members.js";

type Target = Pick<Invocation, "callee" | "receiver" | "key">;

export function call(l: Lowering, node: Call, isAwaited: boolean): Place {
  const isStatement = isDiscarded(node);
  const mayEndPath =
    isStatement ||
    /^(?:Logical|Conditional|Return)$/.test(consumerOf(isAwaited ? consumerOf(node) : node).kind);
  const ending =
    mayEndPath && (mayBeDeclared(l.project, node) || calleeName(node) === "fail")
      ? endingOf(l.project, node)
      : undefined;
  const [first] = node.arguments;
  if (ending === "asserts" && first && first.kind !== "Spread") return assertion(l, node, first);

  const target = evaluateCallee(l, node);
  const marked = l.isMarked ? new MarkedCall(l, node, target.receiver, isAwaited) : undefined;
  const values = node.arguments.map((argument, position) => {
    const demand = marked?.demandAt(position) ?? COPY;
    const place =
      argument.kind === "Spread"
        ? spreadElements(l, argument.expression, demand, marked?.site.spread ?? l.temporary())
        : (namedConstant(l, argument) ?? l.expression(argument, demand));
    return { node: argument, place: marked?.received(position, place) ?? place };
  });
  const result = l.temporary();
  const spreadFrom = node.arguments.findIndex(({ kind }) => kind === "Spread");
  const isSuper = node.callee.kind === "This";
  marked?.before(values);
  l.attempt(node, {
    op: "call",
    form: node.isNew || isSuper ? "new" : "call",
    callee: target.callee,
    receiver: target.receiver,
    key: target.key,
    arguments: values,
    spreadFrom: spreadFrom < 0 ? undefined : spreadFrom,
    marked: marked?.effects,
    result,
    isAwaited,
    isDiscarded: isStatement,
    isScoped: l.finaliserDepth > 0,
  });
  marked?.after(values, result);
  assumeAsserted(l, node, values);
  if (isSuper) initialiseFields(l);
  if (ending === "halts") l.graph.stop();
  else if (ending === "throws" || (ending === "rejects" && isAwaited)) l.throw(node);
  return result;
}

function evaluateCallee(l: Lowering, node: Call): Target {
  const callee = unwrapped(node.callee);
  if (callee.kind === "This" && callee.isSuper)
    return { receiver: { node: callee, place: l.placeOfName(callee) } };
  if (callee.kind === "Member" && !node.isNew) {
    const { object, key, index, isOptional } = callee;
    const place = l.placeOf(object);
    if (isOptional) shortCircuit(l, object, place);
    const method =
      key === undefined
        ? place.at(l.link(callee, l.temporary(), index && l.expression(index, READ), false))
        : place.field(key);
    // `file.close?.()` is taken to close: a value without the method has nothing to release.
    if (node.isOptional && node.arguments.length > 0) shortCircuit(l, callee, method);
    if (!l.isMarked) l.emit(unwrapped(object), { op: "use", place, access: "copy" });
    return { callee: method, receiver: { node: object, place }, key };
  }
  const place = callee.kind === "Function" ? l.expression(callee, TEST) : l.placeOf(callee);
  if (node.isOptional) shortCircuit(l, callee, place);
  const how = place.about.variable?.how;
  if (how !== "import" && how !== "function" && !place.isTemporary)
    l.emit(callee, { op: "use", place, access: "copy" });
  return { callee: place };
}
