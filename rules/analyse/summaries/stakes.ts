/**
 * What turned out to be at stake in a run, and so what its calls have to be asked about:
 *
 *     const job = wrap(bytes);       asked about its argument, since it is transferred below
 *     log(name);                     skipped
 *     post(bytes, [bytes]);
 *     job.run();                     once `wrap` has told that `job` holds them, asked about `this.bytes`
 */
import { contains } from "../../compiler/syntax.js";
import type { FunctionNode, Node, Variable } from "../../compiler/tree.js";
import {
  EVERY,
  isSamePath,
  OWNER,
  RESULT,
  VIEWED,
  type Path,
  type Root,
  type Trail,
} from "../../contracts/contract.js";
import { TRUE } from "../machine/logic.js";
import { sole, type Cell, type Thing, type Value } from "../machine/things.js";
import type { Inquiry, Visit } from "../ordinary/inquiry.js";
import type { Run } from "../ordinary/run.js";
import { isElementKey } from "../ordinary/values/collections.js";
import { isMereNeed, reach } from "../ordinary/values/heap.js";
import { ALL, covers } from "./inquiries.js";

/** What lies deeper than this in an operand, or beyond this many ways into one, counts as unseen code's. */
const LONGEST_WAY = 5;
const MOST_WAYS = 4;
/** Ends the way to a callback, which is followed as an argument or among options, but not through a whole program. */
const CALLED = "<called>";
const LONGEST_WAY_TO_CALLBACK = 3;

const OWN_WAYS = ["", ALL, VIEWED, OWNER, "body"];

type Keys = readonly string[];
interface Way {
  readonly keys: Keys;
  /** What it leads to, if that is at stake only for being spent or locked in this run. */
  readonly end: Thing | undefined;
}
type Part = "itself" | "holder" | "none";

export class Stakes {
  /** The ways from each thing, and each variable, to what is at stake. */
  private readonly ways = new Map<Thing | Variable, Map<string, Way>>();
  private readonly variables = new Set<Variable>();
  readonly asked: Map<Thing, Part> = new Map();

  constructor(
    private readonly run: Run,
    private readonly inquiry: Inquiry,
  ) {
    const { spent, locked, growable, debts, closures, promises } = run;
    for (const thing of [...spent, ...locked, ...growable, ...debts.map(({ thing }) => thing)])
      this.add(
        thing,
        thing.shape.isLentWhole ? [ALL] : [],
        thing.debt || thing.shape.mayGrow ? undefined : thing,
      );

    for (const [root, ...keys] of inquiry.wanted) this.want(root, keys);
    for (const closure of closures)
      if (run.engine.isLoud(closure.shape.closure!.node)) this.add(closure, [CALLED]);
    for (let known = -1; known < this.ways.size;) {
      known = this.ways.size;
      for (const closure of closures)
        if (this.isCapturedBy(closure.shape.closure!.node)) this.add(closure, [CALLED]);
      for (const promise of promises)
        if (promise.deferred!.acquires || promise.deferred!.needs.some((need) => this.holds(need)))
          this.add(promise, []);
    }
  }

  /** Whether a thing is at stake, or holds something that is. */
  has(thing: Thing): boolean {
    return this.partOf(thing) !== "none";
  }

  /** Only a use of what is itself at stake can be wrong. A view and a part go the way of what they belong to. */
  partOf(thing: Thing): Part {
    const ways = this.ways.get(thing);
    const isOwn = !this.run.project.filters || OWN_WAYS.some((way) => ways?.has(way));
    const part = isOwn ? "itself" : ways ? "holder" : "none";
    this.asked.set(thing, part);
    return part;
  }

  /** Whether it would have given the same answers so far. */
  agreesWith(asked: Stakes["asked"]): boolean {
    for (const [thing, answer] of asked) if (this.partOf(thing) !== answer) return false;
    return true;
  }

  /** Notes what each call has to be asked about. Returns whether any is to be asked more than it was. */
  raise(): boolean {
    const { inquiry } = this;
    const { project, visits, dispatchers } = this.run;
    let isRaised = false;
    for (const visit of project.filters && this.ways.size + dispatchers.size > 0 ? visits : []) {
      const site = visit.binding.trail.node;
      const asked = inquiry.followed.get(site) ?? new Map<FunctionNode, readonly Path[]>();
      const before = asked.get(visit.callee) ?? [];
      const more = this.wantedBy(visit).filter((path) => !before.some((known) => covers(known, path)));
      if (more.length > 0) inquiry.followed.set(site, asked.set(visit.callee, [...before, ...more]));
      isRaised ||= more.length > 0;
    }
    return isRaised;
  }

  private wantedBy(visit: Visit): Path[] {
    const { callee, binding } = visit;
    const paths: Path[] = [];
    const ask = (root: Root, subject: Thing | Variable): void =>
      this.ways.get(subject)?.forEach(({ keys, end }) => {
        const path: Path = [root, ...keys];
        if (mayExist(callee, path) && !(end && this.isBesideThePoint(visit, end, path))) paths.push(path);
      });
    for (const { item } of binding.receiver?.value ?? []) ask("this", item);
    binding.arguments.forEach(({ value }, position) => value.forEach(({ item }) => ask(position, item)));
    for (const variable of this.variables) if (mayMention(callee, variable)) ask(variable, variable);
    const unknowns = callee.role === "constructor" ? [] : this.unknownsGivenAt(binding.trail.node);
    for (const thing of unknowns) ask(RESULT, thing);
    if (unknowns.some((thing) => this.run.dispatchers.has(thing))) paths.push([RESULT]);
    return paths;
  }

  /** Where an unknown comes from is a question for whatever returned it. */
  private unknownsGivenAt(site: Node): Thing[] {
    const unknowns: Thing[] = [];
    const note = ({ item }: Value[number]): void => {
      const { isOutside, shape, debt, deferred } = item;
      if (deferred) deferred.value?.forEach((each) => each.item.deferred || note(each));
      else if (!isOutside && !shape.resource && !shape.closure && !debt?.resource.isGuessed)
        unknowns.push(item);
    };
    this.run.results.get(site)?.forEach((value) => value.forEach(note));
    return unknowns;
  }

  /** A call on other paths than those that spend a thing cannot matter. The only call that spends it has told all already. */
  private isBesideThePoint(visit: Visit, { occasions = [] }: Thing, way: Path): boolean {
    const { logic, visits } = this.run;
    if (!occasions.some(({ path }) => logic.meets(path, visit.path))) return true;
    const site = visit.binding.trail.node;
    const isTold = ({ node, inner }: Trail): boolean =>
      node === site && visit.contract.effects.some(({ trail, on }) => trail === inner && isSamePath(on, way));
    return (
      !way.includes(EVERY) &&
      occasions.every(({ trail }) => isTold(trail)) &&
      !visits.some(
        (other) => other !== visit && other.callee === visit.callee && other.binding.trail.node === site,
      )
    );
  }

  private holds(value: Value): boolean {
    return value.some(({ item }) => this.ways.has(item));
  }

  private isCapturedBy(start: FunctionNode): boolean {
    const nodes = new Set([start]);
    for (const { captures } of nodes) {
      for (const variable of captures.keys()) {
        if (this.variables.has(variable)) return true;
        if (variable.value?.kind === "Function") nodes.add(variable.value);
      }
    }
    return false;
  }

  private want(root: Root, keys: Keys): void {
    const { run } = this;
    if (root === RESULT) return this.wantNew(run.read(run.result, run.returned), keys);
    if (typeof root === "object") this.addVariable(root, { keys, end: undefined });
    const thing = typeof root === "object" ? foundIn(run.variable(root)) : run.operands.get(root);
    if (thing) this.descend(thing, keys);
  }

  /** What the caller has too, it asks about itself once it knows that the result leads there. */
  private wantNew(value: Value, keys: Keys): void {
    const { run } = this;
    const [key, ...rest] = keys;
    if (key === ALL) return reach(run, value, TRUE, (thing) => this.add(thing, []));
    for (const { item } of value) {
      if (item.isOutside) continue;
      this.add(item, keys);
      for (const cell of item.cells?.values() ?? [])
        if (key === wayThrough(cell) && (cell.initial || cell.slot >= 0)) this.wantNew(run.read(cell), rest);
    }
  }

  /** Follows a way that the caller has named, as far as this run has looked. */
  private descend(thing: Thing, keys: Keys): void {
    const [key, ...rest] = keys;
    this.add(thing, keys);
    for (const cell of thing.cells?.values() ?? []) {
      const found =
        (key === ALL || key === wayThrough(cell) || (key !== undefined && !!cell.index)) && foundIn(cell);
      if (found) this.descend(found, key === ALL ? keys : rest);
    }
  }

  /** Notes the shortest way to a thing from each that holds it. */
  private add(start: Thing, given: Keys, end?: Thing): void {
    const longest = given.at(-1) === CALLED ? LONGEST_WAY_TO_CALLBACK : LONGEST_WAY;
    const seen = new Set<Thing>();
    const pending: [Thing, Keys][] = [[start, given]];
    for (const [thing, keys] of pending) {
      if (thing.isConstant || thing.term || seen.has(thing) || !this.note(thing, { keys, end })) continue;
      seen.add(thing);
      // Whatever returned an object may tell what its methods give.
      if (thing.receiver && !thing.receiver.isOutside) this.run.dispatchers.add(thing.receiver);
      for (const cell of [...(thing.home ? [thing.home] : []), ...(thing.holders ?? [])]) {
        if (cell.variable) this.addVariable(cell.variable, { keys, end });
        // The variables of a function that made an object are found through that object.
        if (
          (!cell.variable || (!!cell.owner.home && !cell.owner.isOutside)) &&
          cell.key !== "" &&
          keys.length < (isMereNeed(cell) ? 1 : longest) &&
          !keys.includes(cell.key)
        )
          pending.push([cell.owner, isMereNeed(cell) ? [] : [wayThrough(cell), ...keys]]);
      }
    }
  }

  private addVariable(variable: Variable, way: Way): void {
    if (!variable.isCaptured && !variable.isExported) return;
    this.variables.add(variable);
    this.note(variable, way);
  }

  /** Returns whether the way is new. */
  private note(subject: Thing | Variable, { keys, end }: Way): boolean {
    let known = this.ways.get(subject);
    if (!known) this.ways.set(subject, (known = new Map()));
    const way = keys.join();
    const before = known.get(way);
    if (before ? !before.end || before.end === end : known.has(ALL) || known.size >= MOST_WAYS) return false;
    this.run.budget.spend(8);
    known.set(way, { keys, end: before ? undefined : end });
    return true;
  }
}

function wayThrough({ key }: Cell): string {
  return isElementKey(key) ? EVERY : key;
}

function foundIn(cell: Cell): Thing | undefined {
  const thing = cell.initial && sole(cell.initial);
  return thing?.home === cell ? thing : undefined;
}

/** Whether a function, or one that it calls by name, can get at a variable. */
function mayMention(callee: FunctionNode, variable: Variable): boolean {
  return variable.isExported || (callee !== variable.owner && contains(variable.owner, callee));
}

/** A parameter that is declared a primitive has nothing in it, whatever one caller's argument might be. */
function mayExist({ parameters }: FunctionNode, path: Path): boolean {
  const [root] = path;
  return path.length === 1 || typeof root !== "number" || parameters[root]?.type?.form !== "primitive";
}
