/** Transfer lists: what is in one, and what should or cannot be. */
import { constantBehind, consumerOf, propertyOf, unwrapped } from "../../compiler/syntax.js";
import type { Call, Expression, Name, Spread } from "../../compiler/tree.js";
import { EVERY, type Path } from "../../contracts/contract.js";
import type { Project } from "../../contracts/project.js";
import { NEVER_TRANSFERRED, POOLING, UNPOOLED_SIZE } from "../../models/web/serializable.js";
import { builtInCalled, operandOf } from "../values/callees.js";
import { chainFrom } from "../values/expressions.js";
import { isOpen, MAP_KEY } from "../values/parts.js";
import { endsOf, trailTo, type Lead } from "../values/trace.js";
import { changesBefore } from "../values/variables.js";
import type { Culprit } from "./messages.js";

export type Listed = readonly (Expression | Spread)[];

/** The members of a call's transfer lists. Undefined if one cannot be read, and so may hold anything. */
export function listedIn(project: Project, call: Call, lists: readonly Path[]): Listed | undefined {
  if (call.arguments.some(({ kind }) => kind === "Spread")) return undefined;
  const listed: (Expression | Spread)[] = [];
  for (const [root, key] of lists) {
    const argument = operandOf(call, root);
    if (!argument) continue;
    const holder = resolved(project, argument);
    const isOptions = holder.kind === "Object" && holder.members.every(({ kind }) => kind === "Property");
    if (isOptions || holder.kind === "Array") {
      const written = key ? propertyOf(holder, key) : isOptions ? undefined : holder;
      const list = written && resolved(project, written);
      if (list && list.kind !== "Array") return undefined;
      for (const element of list?.elements ?? []) if (element) listed.push(element);
    } else if (mayHoldList(project, argument, key)) return undefined;
  }
  return listed;
}

/** An expression, or the initialiser of the unchanged constant that it names. */
function resolved(project: Project, start: Expression): Expression {
  const seen = new Set<Expression>();
  let node = unwrapped(start);
  while (node.kind === "Name" && node.variable?.value && !seen.has(node) && isUntouched(project, node)) {
    seen.add(node);
    node = unwrapped(node.variable.value);
  }
  return node;
}

/** A function that is given a list may fill it. */
function isUntouched(project: Project, use: Name): boolean {
  const isKeptHere = use.variable!.references.every(
    (each) => each === use || consumerOf(each).kind === "Member",
  );
  return isKeptHere && changesBefore(project, use.variable!, use).length === 0;
}

function mayHoldList({ program }: Project, argument: Expression, key: string | undefined): boolean {
  const types = program.typeOf(argument).present;
  return types.some(
    (type) => isOpen(type) || (!type.isPrimitive && (key ? type.property(key) : type.numberIndex)),
  );
}

/** Names each object by the variable or expression that it comes from, and its keys from there. */
function namer(): (origin: Lead) => string {
  const roots = new Map<unknown, number>();
  return ({ node, keys }) => {
    const root = node.kind === "Name" || node.kind === "This" ? (node.variable ?? node) : node;
    if (!roots.has(root)) roots.set(root, roots.size);
    return [roots.get(root), ...keys].join(".");
  };
}

/** The parts of a message that have to be transferred, and that no member of the list can be. */
export function unlistedAmong(project: Project, parts: readonly Culprit[], listed: Listed): Culprit[] {
  const nameOf = namer();
  const otherEnd = (name: string): string =>
    name.replace(/\.port([12])$/, (_, end) => (end === "1" ? ".port2" : ".port1"));
  const sent = new Set(parts.flatMap(({ origins }) => origins.map(nameOf)));
  const members = listed.map((node) => ({
    node,
    names: node.kind === "Spread" ? [] : Array.from(endsOf(project, { node, keys: [] }), nameOf),
  }));
  return parts.filter(({ origins, typeName = "" }) => {
    const own = origins.map(nameOf);
    const isOneOfMany = origins.some(({ keys }) => keys.includes(EVERY) || keys.includes(MAP_KEY));
    return !members.some(({ node, names }) => {
      if (names.some((name) => own.includes(name))) return true;
      const isAnother =
        names.length > 0 && names.every((name) => sent.has(name) || own.includes(otherEnd(name)));
      return (isOneOfMany || !isAnother) && mayBe(project, node, typeName);
    });
  });
}

function mayBe({ program }: Project, member: Expression | Spread, typeName: string): boolean {
  if (member.kind === "Spread") return true;
  const type = program.typeOf(unwrapped(member));
  return type.present.some((each) => isOpen(each) || !each.symbol) || type.mayBePlatform([typeName]);
}

/** Whether a member of a list can never be transferred, although its type lets it in. */
export function isUntransferable({ program }: Project, member: Expression): boolean {
  const types = program.typeOf(unwrapped(member)).present;
  return (
    types.length > 0 &&
    types.every((type) => type.kind !== "intersection" && type.mayBePlatform(NEVER_TRANSFERRED))
  );
}

/** Whether a member of a list is the memory of a `Buffer` that Node may have cut out of its pool. */
export function isPooled(project: Project, member: Expression): boolean {
  return [...endsOf(project, { node: member, keys: [] })].some((end) => {
    const { node, keys } = end;
    if (
      node.kind !== "Call" ||
      `${keys}` !== "buffer" ||
      !project.program.typeOf(node).mayBePlatform(["Buffer"])
    )
      return false;
    const maker = builtInCalled(project, node) ?? "";
    const size = maker === "allocUnsafe" ? operandOf(node, 0) : undefined;
    return POOLING.includes(maker) && !(size && isLarge(size)) && !trailTo(end).some(isMeasured);
  });
}

/** A size that is worked out, such as `64 * 1024`, is taken to be large. */
function isLarge(size: Expression): boolean {
  const node = constantBehind(size);
  return node.kind === "Literal"
    ? Number(node.value) >= UNPOOLED_SIZE
    : node.kind === "Binary" && node.operator !== "+";
}

/** Code that compares a view with the size of its buffer knows of the pool. */
function isMeasured({ node }: Lead): boolean {
  const mentions = (node.kind === "Name" && node.variable?.references) || [];
  return mentions
    .map(chainFrom)
    .some(
      ({ chain, keys }) =>
        chain.parent.kind === "Binary" && /^(?:buffer,)?(?:byteLength|length|byteOffset)$/.test(`${keys}`),
    );
}
