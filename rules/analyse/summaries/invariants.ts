/** What a constructor, or a module's top level, establishes for all the code that runs after it. */
import { ancestorsOf } from "../../compiler/syntax.js";
import type { Class, FunctionNode } from "../../compiler/tree.js";
import { sole, type Thing, type Value } from "../machine/things.js";
import { apply } from "../ordinary/apply.js";
import { field } from "../ordinary/heap.js";
import { forget, isVolatile } from "../ordinary/keeping.js";
import { Run } from "../ordinary/run.js";
import { isReassignable } from "../ordinary/volatility.js";

/** A run in which `node` has just returned, and the object that it was a constructor of. */
function after({ project, engine }: Pick<Run, "project" | "engine">, node: FunctionNode): [Run, Value] {
  const run = new Run(project, node, engine);
  const made = node.parent.kind === "Class" ? node.parent : undefined;
  const instance = run.object(undefined, { instanceOf: made });
  instance.name = "this";
  apply(
    run,
    engine.summaryOf(node),
    { receiver: { value: instance.alone }, arguments: [], isOpen: true, trail: { node }, isVisible: true },
    true,
  );
  return [run, instance.alone];
}

/** Whether an outside thing lies under a field or a module's variable that is set once, to something without it. */
export function isKnownAbsent(run: Run, thing: Thing): boolean {
  const cells = [];
  let owner = thing;
  for (; owner.root === undefined && owner.home; owner = owner.home.owner) cells.unshift(owner.home);
  const { root } = owner;
  const isThis = root === "this" || (typeof root === "object" && root.how === "this");
  const made = isThis
    ? [...ancestorsOf(run.node)].find((node): node is Class => node.kind === "Class")
    : undefined;
  const variable =
    typeof root === "object" && root.owner.role === "topLevel" && !root.isReassigned ? root : undefined;
  const setUp = made?.construct ?? variable?.owner;
  if (
    !setUp ||
    setUp === run.node ||
    cells.length === 0 ||
    cells.some((cell) => cell.key !== "body" && isVolatile(run, cell))
  )
    return false;
  const [scene, instance] = after(run, setUp);
  const value = cells.reduce(
    (outer, { key }) => field(scene, outer, key),
    variable ? scene.read(scene.variable(variable)) : instance,
  );
  return !scene.isDead && sole(scene.possible(value))?.constant === null;
}

/** Tries each method of a class on an object whose constructor has used up or locked something that it keeps. */
export function tryMethods(context: Pick<Run, "project" | "engine">, made: Class): Run | undefined {
  const { project, engine } = context;
  if (!engine.summaryOf(made.construct).effects.some(({ does }) => does === "spend" || does === "lock"))
    return undefined;
  const [run, instance] = after(context, made.construct);
  const type = (): ReturnType<typeof project.program.typeOf> | undefined =>
    project.program.declarationOf(made).symbol?.declaredType;
  for (const cell of instance[0]!.item.cells?.values() ?? [])
    if (isReassignable(project, { key: cell.key, type }, made.construct)) forget(run, cell);
  for (const debt of run.debts) debt.isListed = debt.isSettled = true;
  run.side = "later";
  run.sideSince = run.time;
  for (const { value, isStatic, form } of run.isDead ? [] : made.members) {
    if (value?.kind !== "Function" || isStatic || form === "value") continue;
    const binding = {
      receiver: { value: instance },
      arguments: [],
      isOpen: true,
      trail: { node: value },
      isVisible: true,
    };
    run.aside(() => void apply(run, engine.summaryOf(value), binding, true));
  }
  return run;
}
