/** Small questions about the tree. */
import type {
  Call,
  Class,
  Expression,
  FunctionNode,
  Node,
  NodeOf,
  Property,
  Site,
  SourceFile,
  Spread,
} from "./tree.js";

/** The expression inside any casts and optional chain. */
export function unwrapped<Inner extends Node>(node: Inner | Expression): Inner | Expression {
  let inner = node;
  while (inner.kind === "Cast" || inner.kind === "Chain") inner = inner.expression;
  return inner;
}

/** The expression together with the casts and optional chain around it. */
export function wrapped(node: Node): Node {
  let outer = node;
  while (outer.parent.kind === "Cast" || outer.parent.kind === "Chain") outer = outer.parent;
  return outer;
}

/** The node that receives an expression's value. */
export function consumerOf(node: Node): Node {
  return wrapped(node).parent;
}

/** `json` for `reply.json()`, `fetch` for `fetch()`, `Worker` for `new threads.Worker()`. */
export function calleeName(call: Call): string | undefined {
  const callee = unwrapped(call.callee);
  return callee.kind === "Name" ? callee.name : callee.kind === "Member" ? callee.key : undefined;
}

export function receiverOf(call: Call): Expression | undefined {
  const callee = unwrapped(call.callee);
  return !call.isNew && callee.kind === "Member" ? callee.object : undefined;
}

export function isAwaited(node: Node): boolean {
  return consumerOf(node).kind === "Await";
}

/** True when nothing receives the value, even after an `await`. */
export function isDiscarded(node: Node): boolean {
  const consumer = consumerOf(node);
  if (consumer.kind === "Await") return isDiscarded(consumer);
  if (consumer.kind === "Unary") return consumer.operator === "void";
  return consumer.kind === "Evaluate" && !consumer.isExported;
}

/** Whether an expression is assigned to, stepped or deleted. */
export function isWritten(node: Node): boolean {
  const outer = wrapped(node);
  const { parent } = outer;
  if (parent.kind === "Unary") return parent.operator === "delete";
  const assigns = ["Assign", "Update", "PatternMember", "ForEach"].includes(parent.kind);
  return assigns && (parent as { target: Node }).target === outer;
}

export function contains(outer: Site, inner: Site): boolean {
  return outer.file === inner.file && outer.pos <= inner.pos && inner.end <= outer.end;
}

/** The nodes around one, innermost first, up to the file's top level. */
export function* ancestorsOf(node: Node): Generator<Node> {
  for (let inner = node; inner.parent !== inner; inner = inner.parent) yield inner.parent;
}

/** The function that runs a node. A field's initialiser is run by a constructor. */
export function functionAround(node: Node): FunctionNode {
  let inner = node;
  for (; inner.parent.kind !== "Function"; inner = inner.parent) {
    const { parent } = inner;
    if (parent.kind === "Class" && inner.kind === "Property" && inner.form === "value")
      return (inner.isStatic && parent.statics) || parent.construct;
  }
  return inner.parent;
}

/** The expressions that a member access goes through, outermost object first and itself last. */
export function accessPath(node: Expression): Expression[] {
  let step = unwrapped(node);
  const path = [step];
  while (step.kind === "Member") path.push((step = unwrapped(step.object)));
  return path.reverse();
}

/** The expressions whose value `start` may have: `a`, `b` and `c` for `test ? a : (b ?? c)`. */
export function alternativesOf(start: Expression): Expression[] {
  const found: Expression[] = [];
  const pending = [start];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === "Conditional") pending.push(node.whenFalse, node.whenTrue);
    else if (node.kind === "Binary" && node.operator === ",") pending.push(node.right);
    else if (node.kind === "Logical")
      pending.push(node.right, ...(node.operator === "&&" ? [] : [node.left]));
    else if (node.kind === "Chain" || (node.kind === "Cast" && node.type.form === "const"))
      pending.push(node.expression);
    else found.push(node);
  }
  return found;
}

/** The value that an object literal gives a key. */
export function propertyOf(object: Expression | Spread | undefined, key: string): Expression | undefined {
  const literal = object && unwrapped(object);
  const members = literal?.kind === "Object" ? literal.members : [];
  return members.findLast((member): member is Property => member.kind === "Property" && member.key === key)
    ?.value;
}

/** What a name holds for as long as it lives, through any number of names; any other expression is itself. */
export function constantBehind(start: Expression): Expression {
  const seen = new Set<Expression>();
  let node = unwrapped(start);
  while (node.kind === "Name" && node.variable?.value && !seen.has(node)) {
    seen.add(node);
    node = unwrapped(node.variable.value);
  }
  return node;
}

/** The expressions that a function may return. */
export function resultsOf({ nodes }: FunctionNode): Expression[] {
  return nodes.flatMap((node) => (node.kind === "Return" && node.value) || []);
}

/** Each comes after those of its kind inside it, so the compiler never has to type a long chain from its far end. */
export function nodesIn<Kind extends Node["kind"]>(
  { byKind }: SourceFile,
  ...kinds: Kind[]
): readonly NodeOf<Kind>[] {
  const lists = kinds.map((kind) => (byKind.get(kind) ?? []) as readonly NodeOf<Kind>[]);
  return lists.length === 1 ? lists[0]! : ([] as NodeOf<Kind>[]).concat(...lists);
}

/** A constructor or an accessor too, but not the function in a field. */
export function isClassMethod({ parent }: FunctionNode): boolean {
  return parent.parent.kind === "Class" && (parent.kind !== "Property" || parent.form !== "value");
}

/** 1 for `n++` and `n += 1`, and -1 for their opposites. */
export function stepOf(node: Node): number | undefined {
  if (node.kind === "Update") return node.by;
  const isByOne = node.kind === "Assign" && node.value.kind === "Literal" && node.value.value === 1;
  return isByOne ? { "+": 1, "-": -1 }[node.operator] : undefined;
}

/** Whether a `try` statement of its own function is around a node. */
export function isInTry(node: Node): boolean {
  return [...ancestorsOf(node)].find(({ kind }) => kind === "Try" || kind === "Function")?.kind === "Try";
}

/** Whether a node is in a `catch` or a `finally` block. */
export function isAfterTry(start: Node): boolean {
  return [start, ...ancestorsOf(start)].some(
    (node) => node.parent.kind === "Try" && node.parent.body !== node,
  );
}

export function isCallee(node: Node): boolean {
  return node.parent.kind === "Call" && node.parent.callee === node;
}

export function classAround(start: Node): Class | undefined {
  return [...ancestorsOf(start)].find((node): node is Class => node.kind === "Class");
}
