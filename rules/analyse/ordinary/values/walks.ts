/** `for…of`, `for await` and spreads. */
import { unwrapped } from "../../../compiler/syntax.js";
import type { Node } from "../../../compiler/tree.js";
import type { Type } from "../../../compiler/type.js";
import { combined, type Trail } from "../../../contracts/contract.js";
import { modelsOfProtocol, symbolCalled } from "../../../contracts/modelled.js";
import type { Project } from "../../../contracts/project.js";
import { frameResourceOf } from "../../../contracts/resources.js";
import { scopedResourceOf } from "../../../contracts/scoped.js";
import { EXHAUSTED } from "../../../contracts/states.js";
import { targetsOf, targetsOfSymbol } from "../../../contracts/targets.js";
import { mayBeDeclared } from "../../../contracts/vocabulary.js";
import { MAPS, VIEW_TYPES } from "../../../models/language/collections.js";
import { TRUE } from "../../machine/logic.js";
import { sole, type Value } from "../../machine/things.js";
import { apply } from "../calls/apply.js";
import { summaryAt } from "../calls/following.js";
import { acquire } from "../questions/owed.js";
import { spend } from "../questions/spending.js";
import { use } from "../questions/spent.js";
import type { Run } from "../run.js";
import { finish, suspend } from "../timing/tasks.js";
import { hasSeveral, someElement } from "./collections.js";
import { field } from "./heap.js";
import { isAnyIterable, RUN_ONCE } from "./iterables.js";
import { doubt, forgetFields, keep } from "./keeping.js";
import { isSurelyOfType } from "./kinds.js";
import { entriesOf } from "./listings.js";

const COLLECTIONS = ["Array", "ReadonlyArray", "Set", "ReadonlySet", "Map", "ReadonlyMap", ...VIEW_TYPES];

/** Whether walking an expression may do more than read a collection. */
export function mayRunOut(project: Project, source: Node): boolean {
  return (
    source.kind !== "Array" &&
    !isNewIterator(project, source) &&
    !project.program
      .typeOf(source)
      .present.every((type) => type.isPrimitive || type.mayBePlatform(COLLECTIONS))
  );
}

/** It is made on the spot, by a generator or a collection's method, so nothing else can find it used up. */
export function isNewIterator(project: Project, source: Node): boolean {
  const call = unwrapped(source);
  if (call.kind !== "Call" || call.isNew || !mayBeDeclared(project, call)) return false;
  const targets = targetsOf(project, call);
  if (targets.length > 0) return targets.every(({ isGenerator }) => isGenerator);
  return !!symbolCalled(project, call.callee)?.declarations.every(
    ({ origin, owner }) => origin === "platform" && COLLECTIONS.includes(owner?.name ?? ""),
  );
}

export interface Walk {
  readonly node: Node;
  readonly source: Value;
  /** The list of what it gives, which for a map is one of pairs. */
  readonly members: Value;
  /** What the source's own protocol gave, if it has one. */
  readonly iterator: Value | undefined;
  readonly type: Type | undefined;
  readonly runsOut: boolean;
  turns: number;
}

export function startWalk(
  run: Run,
  source: Value,
  node: Node,
  name: string | undefined,
  isAsync: boolean,
): Walk {
  const trail = { node };
  const isList =
    (!isAsync && source.every(({ item }) => item.shape.isSealed || item.isConstant)) ||
    (node.parent.kind === "ForEach" && node.parent.over === "keys");
  const type = isList ? undefined : run.project.program.typeOf(node);
  const runsOnce = isSurelyOfType(type, RUN_ONCE);
  const runsOut =
    (runsOnce || source.some(({ item }) => item.shape.runsOnce) || isAnyIterable(type)) &&
    !isNewIterator(run.project, node);
  for (const { item } of runsOnce ? source : [])
    if (!item.isConstant) item.shape = { ...item.shape, runsOnce };
  if (runsOut) use(run, source, { access: "walk", trail, name });
  const isLazy = source.some(({ item }) => item.deferred?.isLazy);
  const iterator = isLazy ? source : type && byProtocol(run, source, type, trail, name, isAsync);
  // A plain loop that is left early has no cleanup in which a generator could finish.
  if (iterator && !isAsync) keep(run, iterator, "doubted", trail);
  else if (!iterator && (isAsync || runsOnce)) doubt(run, source, trail);
  const isMap = type ? type.mayBePlatform(MAPS) : source.some(({ item }) => item.shape.collection === "map");
  return {
    node,
    source,
    members: isMap ? entriesOf(run, source, trail) : source,
    iterator,
    type,
    runsOut,
    turns: 0,
  };
}

function byProtocol(
  run: Run,
  source: Value,
  type: Type,
  trail: Trail,
  name: string | undefined,
  isAsync: boolean,
): Value | undefined {
  const key = isAsync ? "Symbol.asyncIterator" : "Symbol.iterator";
  const binding = {
    receiver: { value: source, node: trail.node, name },
    arguments: [],
    trail,
    key,
    environment: run.environment,
  };
  const models = modelsOfProtocol(run.project, type, key);
  if (models.length > 0) return apply(run, combined(models), binding);
  const isOwn = type.present.some(({ symbol }) =>
    symbol?.declarations.some(({ origin }) => origin === "project"),
  );
  const method = isOwn ? type.property(key) : undefined;
  const [only, other] = method ? targetsOfSymbol(run.project, method) : [];
  return only && !other ? apply(run, summaryAt(run, only, binding), binding) : undefined;
}

/** Gives the next element, and whether there is one. */
export function nextOf(run: Run, walk: Walk, target: Node, isAsync: boolean): [element: Value, more: Value] {
  const { source, iterator, type, node, runsOut } = walk;
  const isFirst = walk.turns++ === 0;
  if (isAsync) suspend(run);
  // An object's own iterator may have put anything in its fields meanwhile.
  for (const { guard, item } of iterator && !isFirst ? source : []) forgetFields(run, item, guard);
  if (isAsync || iterator || runsOut) run.throwWhen(TRUE, isAsync ? "await" : "call", node, sole(source));
  if (!isAsync && !iterator && !type?.mayBePlatform(RUN_ONCE)) {
    const length = field(run, source, "length");
    if (isFirst) return [someElement(run, walk.members), run.boolean(run.truth(length))];
    return [run.unknown().alone, run.boolean(run.logic.and(hasSeveral(run, source), run.choice()))];
  }
  const chunk = isAsync ? type?.present[0]?.typeArguments[0] : undefined;
  const resource = chunk && (frameResourceOf(run.project, chunk) ?? scopedResourceOf(run.project, chunk));
  if (!resource) return [run.unknown().alone, run.unknown().alone];
  const [element, more] = [run.object(target, { resource }), run.choice()];
  acquire(run, element.alone, resource, { node: target }, more);
  return [element.alone, run.boolean(more)];
}

export function finishWalk(
  run: Run,
  { node, source, iterator = [], runsOut }: Walk,
  isComplete: boolean,
): void {
  for (const { guard, item } of iterator)
    if (item.deferred) run.under(guard, () => void finish(run, item, node));
  if (isComplete && runsOut && !run.isDead) spend(run, source, EXHAUSTED, { node }, TRUE);
}

/** `yield*` runs a generator to its end. The members of anything else go to whoever walks this one. */
export function delegate(run: Run, source: Value, node: Node): void {
  for (const { guard, item } of run.possible(source)) {
    if (item.deferred?.isLazy) run.under(guard, () => void finish(run, item, node));
    else keep(run, item.alone, "handed", { node }, guard);
  }
}
