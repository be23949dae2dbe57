/** What a constructor, or a module's top level, establishes for all the code that runs after it. */
import { classAround } from "../../compiler/syntax.js";
import type { Class, FunctionNode } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { isPath, type Contract, type Effect, type Path } from "../../contracts/contract.js";
import { TRUE } from "../machine/logic.js";
import { sole, type Cell, type Thing, type Value } from "../machine/things.js";
import { apply } from "../ordinary/calls/apply.js";
import { Run, scopeKeyOf } from "../ordinary/run.js";
import { isElementKey } from "../ordinary/values/collections.js";
import { field, reach } from "../ordinary/values/heap.js";
import { forget, isVolatile } from "../ordinary/values/keeping.js";
import { isChangedWholesale, isReassignable } from "../ordinary/values/volatility.js";
import { ownCallsOf } from "./fields.js";
import { ALL, THOROUGH } from "./inquiries.js";

type Scene = readonly [run: Run, instance: Value];
type Context = Pick<Run, "project" | "engine">;

/** A run in which `node` has just returned, and the object that it was called on. */
function after({ project, engine }: Context, node: FunctionNode): Scene {
  const run = new Run(project, { node, wanted: [], depth: THOROUGH, followed: new Map() }, engine);
  const made = [node.parent, node.parent.parent].find((each): each is Class => each.kind === "Class");
  const instance = run.object(undefined, { instanceOf: made });
  instance.name = "this";
  call(run, node, instance.alone);
  return [run, instance.alone];
}

const scenesOf = new WeakMap<Run, Map<FunctionNode, Scene>>();

/** What lies under a field or a module's variable that is set once, as the code that sets it leaves it. */
export function settingOf(run: Run, thing: Thing): Thing | undefined {
  const cells = [];
  let owner = thing;
  for (; owner.root === undefined && owner.home; owner = owner.home.owner) cells.unshift(owner.home);
  const { root } = owner;
  const isThis = root === "this" || (typeof root === "object" && root.how === "this");
  const made = isThis && cells.length > 0 ? classAround(run.node) : undefined;
  const variable =
    typeof root === "object" &&
    root.owner.role === "topLevel" &&
    root.value &&
    !root.isReassigned &&
    !isChangedWholesale(root)
      ? root
      : undefined;
  const setUp = made?.construct ?? variable?.owner;
  if (!setUp || setUp === run.node || cells.some((cell) => mayChange(run, cell))) return undefined;
  const scenes = scenesOf.get(run) ?? new Map<FunctionNode, Scene>();
  scenesOf.set(run, scenes);
  if (!scenes.has(setUp)) scenes.set(setUp, after(run, setUp));
  const [scene, instance] = scenes.get(setUp)!;
  const value = cells.reduce(
    (outer, { key }) => scopeIn(scene, outer, key) ?? field(scene, outer, key),
    variable ? scene.read(scene.variable(variable)) : instance,
  );
  return scene.isDead ? undefined : sole(scene.possible(value));
}

/** A collection is changed by its methods. */
function mayChange(run: Run, cell: Cell): boolean {
  return cell.key === "length" || isElementKey(cell.key) || (cell.key !== "body" && isVolatile(run, cell));
}

/** The variables that a function, or the methods of an object, share with the function that made them. */
function scopeIn(scene: Run, value: Value, key: string): Value | undefined {
  const members = [...(sole(value)?.cells?.values() ?? [])].map((cell) => scene.read(cell));
  for (const { item } of key.startsWith("<") ? [value, ...members].flat() : [])
    for (let scope = item.environment; scope; scope = scope.outer)
      if (scopeKeyOf(scope.owner) === key) return scope.holder.alone;
  return undefined;
}

/**
 * The runs that try each method of a class on an object that is in a bad way: its constructor has used up or
 * locked something that it keeps, a method has emptied an argument that it keeps, or one method has kept a view of a
 * memory that another has grown.
 */
export function tryMethods(context: Context, made: Class, methods: readonly FunctionNode[]): Run[] {
  const { project, engine } = context;
  const has = (node: FunctionNode, test: (effect: Effect) => boolean | undefined, depth = 0): boolean =>
    engine.summaryOf(node, depth, []).effects.some(test);
  const scenes: Scene[] = [];
  if (
    engine.isLoud(made.construct) &&
    has(made.construct, ({ does }) => does === "spend" || does === "lock")
  ) {
    const [run, instance] = after(context, made.construct);
    const type = (): Type | undefined => project.program.declarationOf(made).symbol?.declaredType;
    for (const cell of instance[0]!.item.cells?.values() ?? [])
      if (isReassignable(project, { key: cell.key, type }, made.construct)) forget(run, cell);
    if (badFieldsOf(run, instance).length > 0) scenes.push([run, instance]);
  }
  const viewers = [made.construct, ...methods].filter(
    (node) => engine.isLoud(node) && has(node, (effect) => effect.does === "make" && effect.shape.mayGrow),
  );
  for (const viewer of viewers) {
    const grower = methods.find(
      (node) => node !== viewer && has(node, ({ does }) => does === "grow", THOROUGH),
    );
    if (!grower) continue;
    const [run, instance] = after(context, viewer);
    call(run, grower, instance);
    run.provisional.length = 0;
    scenes.push([run, instance]);
  }
  const keepers = methods.filter(
    (node) => engine.isLoud(node) && keepsWhatItSpends(engine.summaryOf(node, 0, [])),
  );
  // A method that the class calls itself may be meant for the time in between.
  const entries = keepers.length > 0 ? methods.filter((node) => ownCallsOf(project, node).length === 0) : [];
  const tried = ([run, instance]: Scene, nodes: readonly FunctionNode[]): Run => {
    for (const debt of run.debts) debt.isListed = debt.isSettled = true;
    run.side = "later";
    run.sideSince = run.time;
    for (const method of run.isDead ? [] : nodes) run.aside(() => call(run, method, instance));
    return run;
  };
  return [
    ...scenes.map((scene) => tried(scene, methods)),
    ...keepers.map((node) => tried(after(context, node), entries)),
  ];
}

/** Whether it transfers or closes an argument that it has put in its object. */
function keepsWhatItSpends({ effects }: Contract): boolean {
  const kept = effects.flatMap((effect) =>
    effect.on[0] !== "this"
      ? []
      : effect.does === "add"
        ? [effect.value]
        : effect.does === "store"
          ? (effect.value ?? []).map(({ value }) => value)
          : [],
  );
  return effects.some(
    (effect) =>
      effect.does === "spend" &&
      effect.state.tells?.byteLength === 0 &&
      typeof effect.on[0] === "number" &&
      kept.some((value) => isPath(value) && value.length === 1 && value[0] === effect.on[0]),
  );
}

/** The fields that lead to something which is used up, locked or a view of a memory. */
function badFieldsOf(run: Run, instance: Value): string[] {
  return [...(instance[0]!.item.cells?.values() ?? [])].flatMap((cell) => {
    let isBad = false;
    reach(run, run.read(cell), TRUE, ({ spendings = [], lock, shape }, guard) => {
      const events = [...spendings, ...(lock ? [lock] : [])];
      isBad ||= !!shape.mayGrow || events.some(({ flag }) => run.may(run.logic.and(guard, run.when(flag))));
      return !isBad && !shape.closure;
    });
    return isBad ? cell.key : [];
  });
}

function call(run: Run, node: FunctionNode, instance: Value): void {
  const ways = badFieldsOf(run, instance).map((key): Path => ["this", key, ALL]);
  const binding = {
    receiver: { value: instance },
    arguments: [],
    isOpen: true,
    trail: { node },
    isVisible: true,
  };
  apply(run, run.engine.summaryOf(node, 1, ways), binding, true);
}
