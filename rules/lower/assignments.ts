/** Declarations, assignments and the patterns in both. */
import { isDiscarded, unwrapped } from "../compiler/syntax.js";
import type {
  Assign,
  Declare,
  Destructuring,
  Expression,
  Member,
  Name,
  Node,
  Pattern,
  PatternMember,
  Update,
} from "../compiler/tree.js";
import { accessorOf } from "../contracts/accessors.js";
import type { Place } from "../graph/places.js";
import { HANDLER } from "../models/conventions.js";
import { ASSIGN, BIND, READ, type Demand, type Lowering } from "./lowering.js";
import { demandOf, mayCarryLoans, meet } from "./marked/demands.js";
import { noteNamed, noteStored } from "./marked/escapes.js";
import { isReselected, noteTruncated } from "./marked/built-ins.js";
import { copyElements, copyFields } from "./marked/spreads.js";
import { memberOf } from "./members.js";

export function declaration(l: Lowering, { how, target, type, value }: Declare): void {
  if (how === "function" || (!value && how === "var")) return;
  if (target.kind !== "Name")
    return bind(l, target, value ? l.placeOf(value, BIND) : l.unknown(target), value ?? target, BIND);
  // A named function does nothing to marked values until it is mentioned.
  const source = !value
    ? l.constant(undefined)
    : value.kind === "Function" && target.variable!.value
      ? l.placeOf(value)
      : l.expression(value, type ? demandOf(l, target, BIND) : BIND);
  store(l, target, l.placeOfName(target), source, value ?? target);
  if (value) noteNamed(l, target, value, source);
  if (how.endsWith("using")) disposeAtScopeEnd(l, target);
}

export function disposeAtScopeEnd(l: Lowering, node: Name): void {
  const place = l.placeOfName(node);
  const key = node.variable!.how === "using" ? "Symbol.dispose" : "Symbol.asyncDispose";
  l.graph.pushCleanup(() => {
    if (l.isMarked) l.emit(node, { op: "release", place, by: "`using`", isScoped: true });
    const receiver = { node, place };
    l.emit(node, {
      op: "call",
      form: "dispose",
      receiver,
      key,
      arguments: [],
      result: l.temporary(),
      isScoped: true,
    });
  });
}

/** Writes `source` to `target`. `value` is the code that gave it. */
export function store(l: Lowering, node: Node, target: Place, source: Place, value: Node): void {
  const isObject = mayCarryLoans(l, value, source);
  // A borrow that is stored away is reported for that, and is not followed further.
  l.emit(node, {
    op: "assign",
    target,
    source,
    written: true,
    carriesLoans: isObject && !l.outlives(target),
  });
  if (isObject) noteStored(l, node, target, source);
  if (node.kind === "Member" && target.parent)
    runSetter(l, node, target.parent, { node: value, place: source });
}

/** An assignment to a setter calls it, and one to `onmessage` or the like adds a listener. */
function runSetter(l: Lowering, node: Member, object: Place, value: { node: Node; place: Place }): void {
  const { key } = node;
  const event = HANDLER.exec(key ?? "")?.[1];
  const call = {
    op: "call",
    receiver: { node: node.object, place: object },
    key,
    result: l.temporary(),
  } as const;
  if (accessorOf(l.project, node, "set")) l.emit(node, { ...call, form: "set", arguments: [value] });
  else if (event)
    l.emit(node, { ...call, form: "listen", arguments: [{ node, place: l.constant(event) }, value] });
}

export function assignment(l: Lowering, node: Assign): Place {
  const { operator, value } = node;
  const left = node.target.kind === "Destructuring" ? node.target : unwrapped(node.target);
  if (left.kind === "Destructuring") {
    const source = l.placeOf(value, BIND);
    bind(l, left, source, value, ASSIGN);
    return source;
  }
  const target = l.placeOf(left);
  const assign = (): void => {
    const isNamed = target.depth === 0 && !l.outlives(target);
    const plain = isNamed || (l.isMarked && isReselected(l, target, value)) ? BIND : ASSIGN;
    const demand = demandOf(l, left, l.outlives(target) ? { ...plain, access: "keep" } : plain);
    if (l.isMarked) noteTruncated(l, node, target);
    store(l, left, target, l.expression(value, demand), value);
  };
  const skip = (): void => {};
  if (operator === "") assign();
  else if (operator === "||") l.either(left, target, skip, assign);
  else if (operator === "&&") l.either(left, target, assign, skip);
  else if (operator === "??") l.either(left, l.isAbsent(left, target), assign, skip);
  else {
    l.emit(left, { op: "use", place: target, access: "read" });
    const source = l.compute(node, operator, target, l.expression(value, READ));
    l.emit(left, { op: "assign", target, source, written: true });
  }
  return target;
}

export function update(l: Lowering, node: Update): Place {
  const target = l.placeOf(node.target);
  const before = node.isPrefix || isDiscarded(node) ? undefined : l.link(node, l.temporary(), target, false);
  const source = l.compute(node, "+", target, l.constant(node.by));
  l.emit(node.target, { op: "assign", target, source, written: true });
  return before ?? source;
}

/** Binds a pattern to what is in `source`, which `from` has the type of. Each name takes only its own part. */
export function bind(l: Lowering, pattern: Pattern, source: Place, from: Node, demand: Demand): void {
  if (pattern.kind !== "Destructuring") {
    const target = unwrapped(pattern);
    const place = l.placeOf(target);
    return store(l, target, place, meet(l, target, source, demand), target);
  }
  if (pattern.of === "array") l.emit(from, { op: "use", place: source, access: "test" });
  for (const member of pattern.members) {
    if (member.isRest) bind(l, member.target, rest(l, pattern, member, source, from, demand), member, demand);
    else
      bindOrDefault(
        l,
        member.target,
        memberOf(l, member, from, source),
        member.fallback,
        member.target,
        demand,
      );
  }
}

export function bindOrDefault(
  l: Lowering,
  pattern: Pattern,
  source: Place,
  fallback: Expression | undefined,
  from: Node,
  demand: Demand,
): void {
  if (!fallback) return bind(l, pattern, source, from, demand);
  const takeFallback = (): void => {
    const place = l.expression(fallback, demandOf(l, pattern, ASSIGN));
    bind(l, pattern, l.link(fallback, l.temporary(), place, mayCarryLoans(l, fallback, place)), from, demand);
  };
  const isMissing = l.compute(pattern, "===", source, l.constant(undefined));
  l.either(pattern, isMissing, takeFallback, () => bind(l, pattern, source, from, demand));
}

function rest(
  l: Lowering,
  pattern: Destructuring,
  member: PatternMember,
  source: Place,
  from: Node,
  demand: Demand,
): Place {
  if (pattern.of === "array") {
    const list = l.unknown(member);
    if (l.isMarked) copyElements(l, { node: from, place: source }, list, demand, Number(member.key));
    l.emit(member, { op: "escape", place: source, how: "doubted" });
    return list;
  }
  const except = pattern.members.flatMap(({ key, isRest }) => (isRest ? [] : (key ?? [])));
  const target = l.temporary();
  l.emit(member, { op: "create", target, of: "object" });
  copyFields(l, { node: from, place: source }, target, except, demand);
  l.emit(member, { op: "spread", target, place: source, except });
  return target;
}
