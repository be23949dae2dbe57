/** One run of one function: its variables, the fields of what it meets, and what it has to tell afterwards. */
import { isAfterTry } from "../../compiler/syntax.js";
import type { Constant, FunctionNode, Node, Variable } from "../../compiler/tree.js";
import type { Root, Timing } from "../../contracts/contract.js";
import type { Project } from "../../contracts/project.js";
import { behindImport } from "../../contracts/targets.js";
import type { Finding } from "../findings.js";
import { FALSE, TRUE, type Guard } from "../machine/logic.js";
import { Machine } from "../machine/machine.js";
import { NULL_POINT, UNDEFINED_POINT } from "../machine/points.js";
import { DEAD, type Content, type State } from "../machine/state.js";
import {
  sole,
  Thing,
  type Cell,
  type Debt,
  type Environment,
  type Exit,
  type Flag,
  type Value,
} from "../machine/things.js";
import { argumentsWantedBy, type Engine, type Inquiry, type Visit } from "./inquiry.js";
import type { Entry, Task } from "./records.js";
import { fixedConstantsOf, fixedLiteralOf, fixedMemberOf } from "./values/fixed.js";

export class Run extends Machine {
  readonly findings: Finding[] = [];
  /** Findings that stand only if a test passes once the run is over. */
  readonly provisional: { readonly finding: Finding; stands(): boolean }[] = [];
  readonly log: Entry[] = [];

  readonly debts: Debt[] = [];
  readonly spent: Thing[] = [];
  readonly locked: Thing[] = [];
  /** The spendings after which an ordinary call is not expected to throw. */
  readonly lastActs: Set<Flag> = new Set();
  readonly promises: Thing[] = [];
  /** The buffers of WebAssembly memories. */
  readonly growable: Thing[] = [];
  /** Up on the paths that may have grown one. */
  readonly grown: Flag = this.flag();
  /** The `aborted` of each signal that has been asked. */
  readonly abortFlags: Set<Cell> = new Set();
  tasks: Task[] = [];
  /** The sites that have been named as a cause. One mistake is heard of once. */
  readonly blamed: Map<Node, Set<string | undefined>> = new Map();
  /** One mutex was waited for while another was held. */
  readonly nestings: { readonly held: Thing; readonly wanted: Thing; readonly node: Node }[] = [];
  /** The fields and variables whose content was released, or if false went where it may be. */
  readonly emptied: Map<string | Variable, boolean> = new Map();
  readonly terms: Map<string, Thing> = new Map();
  readonly operands: Map<Root, Thing> = new Map();
  readonly closures: Thing[] = [];
  /** The closures that may run at any time, and release whatever their variables hold by then. */
  readonly loose: Value[] = [];
  readonly visits: Visit[] = [];
  /** What the calls that initialise a module's constants gave. */
  readonly wrapped: Map<Node, Value> = new Map();
  /** What each call gave. */
  readonly results: Map<Node, Value[]> = new Map();
  /** Which member each walk that is under way has met, and each that is over. */
  readonly picks: Thing[] = [];
  readonly endedPicks: Set<Thing> = new Set();
  /** What has been given to a function of the caller's. */
  readonly relayed: Set<Thing> = new Set();
  /** The receivers of calls that may run several functions. */
  readonly dispatchers: Set<Thing> = new Set();

  /** The way out that each path is on, and whether it has taken back a callback. */
  readonly exit: Flag = this.flag();
  readonly cancelled: Flag = this.flag();
  /** Where a throw goes from here. */
  onThrow: (state: State, isFailure?: boolean) => void = () => {};
  /** Set on a side path, which shows what would happen if work that is left for later ran now. */
  side: Timing | "unknown" | undefined = undefined;
  /** When the first run of the callback that is now running again began. */
  rerunSince = Infinity;
  /** When the side path began. */
  sideSince = Infinity;
  loopDepth = 0;
  /** A loop around the code in hand is on its second turn. */
  isTurningAgain = false;
  /** The closures that are being followed, so that those which mention one another come to an end. */
  readonly running: Set<FunctionNode> = new Set();
  /** It does more than work out an answer. */
  works = false;
  /** Something other than a release may throw in it. */
  mayFail = false;
  /** The paths that have left, and in the end all of them together. */
  readonly returns: State[] = [];
  readonly throws: State[] = [];
  /** Those that a `throw` or a rejection has taken straight out of the function, and not out of a handler. */
  readonly failures: State[] = [];
  returned: State = DEAD;
  thrown: State = DEAD;
  /** The flags that matter to a caller once it has thrown. */
  readonly toldOnThrow: Set<Flag> = new Set();
  /** What the caller's cells hold whenever it throws; undefined for one in which that varies. */
  readonly leftByThrow: Map<Cell, Content | undefined> = new Map();
  /** The operation that last assigned to something that the caller has too. */
  lastAssignment = -1;
  /** It releases something at the end of a scope. */
  hasScopes = false;

  readonly node: FunctionNode;
  readonly environment: Environment;
  readonly result: Cell;
  /** What is being thrown; undefined where that is not followed. */
  readonly exception: Cell;
  private readonly outside: Thing = this.unknown();
  private readonly outerCells = new Map<Variable | string, Cell>();

  constructor(
    project: Project,
    readonly inquiry: Inquiry,
    readonly engine: Engine,
    /** The steps within which it follows calls. */
    readonly patience = Infinity,
  ) {
    super(project);
    const node = (this.node = inquiry.node);
    this.outside.isOutside = true;
    this.environment = { owner: node, holder: this.object(undefined, {}), outer: undefined };
    this.result = this.scratch();
    this.exception = this.scratch();
    this.exception.initial = this.constant(undefined);
    if (!node.self) return;
    const self = this.operand("this", undefined, "this");
    if (inquiry.self) self.shape = { instanceOf: inquiry.self };
    this.fill(this.variable(node.self), self.alone);
  }

  protected get isDecisive(): boolean {
    return this.inquiry.depth > 0 && this.spent.length + this.locked.length + this.debts.length > 0;
  }

  /** What the caller gives. */
  operand(root: Root, node: Node | undefined, name: string | undefined): Thing {
    if (this.operands.has(root)) return this.operands.get(root)!;
    const thing = this.unknown(node);
    thing.isOutside = true;
    thing.root = root;
    thing.name = name;
    this.operands.set(root, thing);
    thing.isEventful = argumentsWantedBy(this.inquiry).includes(root);
    return thing;
  }

  noteResult(site: Node, result: Value): Value {
    if (!this.results.get(site)?.push(result)) this.results.set(site, [result]);
    return result;
  }

  /** A cell that is no part of any object. */
  scratch(): Cell {
    return newCell(NOWHERE, "", undefined);
  }

  cell(owner: Thing, key: string, variable?: Variable): Cell {
    let cell = (owner.cells ??= new Map()).get(key);
    if (!cell) owner.cells.set(key, (cell = newCell(owner, key, variable)));

    return cell;
  }

  /** A global goes by its name. A module's variables outlast even the run of its top level. */
  variable(wanted: Variable | string, environment: Environment | undefined = this.environment): Cell {
    const variable = typeof wanted === "string" ? wanted : behindImport(this.project, wanted);
    if (typeof variable !== "string" && (variable.owner.role !== "topLevel" || variable.how === "this")) {
      for (let scope: Environment | undefined = environment; scope; scope = scope.outer)
        if (scope.owner === variable.owner) return this.cell(scope.holder, keyOf(variable), variable);
    }
    let cell = this.outerCells.get(variable);
    if (!cell) {
      const isGlobal = typeof variable === "string";
      this.outerCells.set(
        variable,
        (cell = newCell(this.outside, isGlobal ? variable : variable.name, isGlobal ? undefined : variable)),
      );
    }
    return cell;
  }

  isGlobal({ home }: Thing): boolean {
    return home?.owner === this.outside && !home.variable;
  }

  closure(node: FunctionNode, environment: Environment | undefined): Thing {
    const thing = this.object(node, { closure: { node, scopes: [] } });
    thing.environment = environment;
    this.closures.push(thing);
    return thing;
  }

  protected override initialOf(cell: Cell): Value | undefined {
    const { owner, key, variable } = cell;
    if (cell.initial || owner === NOWHERE) return cell.initial;
    const value = variable
      ? variable.value
      : owner.literal && fixedMemberOf(this.project, owner.literal, key);
    if (value === null) return (cell.initial = this.constant(undefined));
    if (value?.kind === "Literal") return (cell.initial = this.constant(value.value));
    if (value?.kind === "Function") {
      const environment = owner.environment ?? this.environment;
      return (cell.initial = this.closure(value, environment).alone);
    }
    if (owner === this.environment.holder) return undefined;
    if (owner === this.outside && !variable && key === "Infinity")
      return (cell.initial = this.constant(Infinity));
    if (owner.shape.isSealed) return (cell.initial = this.constant(undefined));
    if (owner.shape.closure && key === "length")
      return (cell.initial = this.constant(owner.shape.closure.node.parameters.length));
    if (owner.spreads && !key.startsWith("<")) return this.inherited(cell);
    const found = this.unknown(variable?.declaration);
    found.literal = owner.isOutside && value ? fixedLiteralOf(value, variable) : undefined;
    found.home = cell;
    found.isCount = !variable && COUNTS.includes(key);
    found.isOutside = owner.isOutside && (owner !== this.outside || !!variable);
    if (owner.shape.isYield) found.shape = YIELD;
    if (owner === this.outside) {
      found.root = variable;
      found.name = key;
    }
    const fixed = variable && fixedConstantsOf(variable);
    if (fixed) this.fillWith(found, fixed.constants, fixed.isSet);
    return (cell.initial = found.alone);
  }

  private fillWith(list: Thing, constants: readonly Constant[], isSet: boolean): void {
    list.shape = { isSealed: true, collection: isSet ? "set" : undefined };
    this.cell(list, "length").initial = this.constant(constants.length);
    constants.forEach(
      (each, at) => (this.cell(list, isSet ? `=${each}` : String(at)).initial = this.constant(each)),
    );
  }

  /** A field that nothing has asked for yet, of an object that others were spread into. */
  private inherited(cell: Cell): Value {
    const { owner, key } = cell;
    const value = owner.spreads!.reduce(
      (before, { source, except, state }) =>
        except.includes(key) ? before : this.overriding(before, source, key, state),
      this.constant(undefined),
    );
    this.fill(cell, value);
    return value;
  }

  /** The field of an object if it has one, and else the value before. */
  overriding(before: Value, source: Value, key: string, state: State): Value {
    return source.reduce((rest, { guard, item }) => {
      if (item.isConstant) return rest;
      const own = this.read(this.cell(item, key), state);
      const isAbsent = this.test(own, (thing) => this.within(thing, [UNDEFINED_POINT, NULL_POINT]));
      return this.select(
        sole(before)?.point === UNDEFINED_POINT ? guard : this.logic.without(guard, isAbsent),
        own,
        rest,
      );
    }, before);
  }

  /** Leaves by a throw on the paths where a guard holds, and goes on as before. */
  throwWhen(guard: Guard, how: Exit, node: Node, receiver?: Thing): void {
    const before = this.state;
    this.resume(before);
    this.assume(guard);
    if (this.path !== FALSE) {
      if (how === "call" || how === "release") for (const flag of this.lastActs) this.lower(flag);
      this.mayFail ||= how !== "release";
      // Nobody is expected to release what has itself failed to open or to close.
      if (how === "release" && receiver?.debt) this.lower(receiver.debt.owed);
      this.leave(how, node, receiver);
      this.onThrow(this.state, (how === "await" || how === "throw") && !isAfterTry(node));
    }
    this.resume(before);
  }

  /** Only a resource is affected by the way in which a path is left. */
  leave(how: Exit, node: Node, receiver?: Thing): void {
    if (this.debts.length === 0 && how !== "return") return;
    this.lower(this.exit);
    this.raise(this.exit, TRUE, { node }, { how, receiver, isInLoop: this.loopDepth > 0 });
  }

  /** Runs `act`, and gives the paths on which it throws. */
  catching(act: () => void): State {
    const outer = this.onThrow;
    const caught: State[] = [];
    this.onThrow = (state) => void caught.push(state);
    act();
    this.onThrow = outer;
    return this.joinAll(caught);
  }
}

const COUNTS = ["length", "size", "byteLength"];
const NOWHERE = new Thing(-1, -1);
const YIELD = { isYield: true, mayBeAbsent: true };

function newCell(owner: Thing, key: string, variable: Variable | undefined): Cell {
  return { owner, key, variable, index: undefined, initial: undefined, slot: -1, written: undefined };
}

export function keyOf({ name, declaration }: Variable): string {
  return `${name}@${declaration?.pos ?? ""}`;
}

/** The field in which an object has the variables of the function that made it. */
export function scopeKeyOf(maker: FunctionNode): string {
  return `<scope ${maker.pos}>`;
}
