/** What the paths, terms and conditions of a contract come to for one call. */
import { unwrapped } from "../../../compiler/syntax.js";
import type { Node } from "../../../compiler/tree.js";
import {
  EVERY,
  GLOBAL,
  isPath,
  RESULT,
  type Choice,
  type Condition,
  type Contract,
  type Effect,
  type Local,
  type Path,
  type Split,
  type Term,
  type Trail,
} from "../../../contracts/contract.js";
import { memberName } from "../../../graph/places.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import { isWhole } from "../../machine/points.js";
import type { State } from "../../machine/state.js";
import { sole, type Environment, type Thing, type Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { elementAt, elementOf, isElementKey, isInSet, someElement } from "../values/collections.js";
import { field } from "../values/heap.js";
import { isSurelyOfType } from "../values/kinds.js";
import { LISTINGS } from "../values/listings.js";
import { compute } from "../values/operators.js";

/** An operand of a call, with the code that gave it and its name there. */
export interface Bound {
  readonly value: Value;
  readonly node?: Node;
  readonly name?: string;
}

export interface Binding {
  readonly receiver?: Bound;
  readonly callee?: Value;
  readonly arguments: readonly Bound[];
  /** There may be more arguments, of which nothing is known. */
  readonly isOpen?: boolean;
  /** The lists that those are spread from, and what follows them. */
  readonly spread?: readonly Value[];
  /** The result, where the contract does not say what it is. */
  readonly result?: Value;
  readonly environment?: Environment;
  /** The call, or whatever stands for it. */
  readonly trail: Trail;
  /** The callee is written right here, so a finding may point inside it. */
  readonly isVisible?: boolean;
  readonly isScoped?: boolean;
  /** Whatever the contract says, the call does not take its receiver over. */
  readonly isReceiverLent?: boolean;
  readonly key?: string;
}

/** The local for an operand that was not given, or for what one promised. */
export function standInFor(root: Path[0]): Local {
  return `#operand ${root as number}`;
}

/** One use of a contract. */
export class Application {
  readonly locals: Map<Local, Value> = new Map();
  /** The state in which its paths are read. */
  entry: State;
  /** Things from this one on are the call's own. */
  firstThing: number;
  /** The operation that made the call. */
  readonly op: number;
  private splits: Map<Split, Guard> | undefined = undefined;

  constructor(
    readonly run: Run,
    readonly contract: Contract,
    readonly binding: Binding,
  ) {
    this.entry = run.state;
    this.firstThing = run.thingCount;
    this.op = run.op;
    if (binding.result) this.locals.set(RESULT, binding.result);
  }

  /** The same call with the same locals, whose paths are read in the state in hand. */
  resumed(binding = this.binding): Application {
    const again = new Application(this.run, this.contract, binding);
    for (const [name, value] of this.locals) again.locals.set(name, value);
    return again;
  }

  get result(): Value {
    return this.local(RESULT);
  }

  local(name: Local): Value {
    let value = this.locals.get(name);
    if (!value)
      this.locals.set(name, (value = this.run.unknown(name === RESULT ? this.callNode : undefined).alone));
    return value;
  }

  /** The code whose type the result has. */
  get callNode(): Node | undefined {
    const { trail, isVisible } = this.binding;
    return !isVisible && !trail.inner && trail.node.kind === "Call" ? trail.node : undefined;
  }

  assign(name: Local, value: Value, guard: Guard, otherwise?: Value): void {
    this.locals.set(
      name,
      guard === TRUE
        ? value
        : this.run.select(guard, value, this.locals.get(name) ?? otherwise ?? this.local(name)),
    );
    this.splits = undefined;
  }

  operand(root: Path[0]): Bound | undefined {
    return root === "this"
      ? this.binding.receiver
      : typeof root === "number"
        ? this.binding.arguments[root]
        : undefined;
  }

  private valueOfOperand(root: Path[0]): Value {
    const given = this.operand(root)?.value;
    if (given) return (given.some(({ item }) => item.deferred) && this.locals.get(standInFor(root))) || given;
    return this.binding.isOpen || root === "this"
      ? this.local(standInFor(root))
      : this.run.constant(undefined);
  }

  /** `length` stops short of the whole path. */
  resolve(path: Path, length = path.length): Value {
    const { run, binding } = this;
    const [root] = path;
    const isLocal = typeof root === "string" && root[0] === "#";
    const state = isLocal ? run.state : this.entry;
    let value: Value;
    if (isLocal) value = this.local(root as Local);
    else if (typeof root === "object") value = run.read(run.variable(root, binding.environment), state);
    else if (root === "callee") value = binding.callee ?? this.local("#callee");
    else value = this.valueOfOperand(root);
    for (let at = 1; at < length; at++) {
      const key = path[at] as string;
      if (key === EVERY) value = someElement(run, value);
      else if (isElementKey(key))
        value = run.map(value, (list) =>
          list.isConstant ? run.constant(undefined) : elementOf(run, list, key, state),
        );
      else value = field(run, value, key, state);
    }
    return value;
  }

  evaluate(term: Term): Value {
    const { run } = this;
    if (isPath(term)) return this.resolve(term);
    if ("constant" in term) return run.constant(term.constant);
    if (term.operator === GLOBAL)
      return run.read(run.variable((term.operands[0] as { constant: string }).constant));
    const guard = this.logical(term);
    if (guard) return run.boolean(guard);
    const operands = term.operands.map((operand) => this.evaluate(operand));
    const { operator } = term;
    const { trail } = this.binding;
    if (operator === "holds") return isInSet(run, operands[0]!, operands[1]!, trail);
    if (operator === "at" || operator === "member")
      return elementAt(run, operands[0]!, operands[1]!, operator === "at", trail);
    return LISTINGS[operator]?.(run, operands[0]!, trail, operands[1]) ?? compute(run, operator, operands);
  }

  /** The operators that need not look at all their operands, or that look at the code of one. */
  private logical({
    operator,
    operands,
  }: Term & { operator: string; operands: readonly Term[] }): Guard | undefined {
    const { run } = this;
    const first = operands[0]!;
    if (operator === "&&")
      return operands.reduce(
        (all, next) => (all === FALSE ? all : run.logic.and(all, this.holds(next))),
        TRUE,
      );
    if (operator === "||")
      return operands.reduce(
        (any, next) => (any === TRUE ? any : run.logic.or(any, this.holds(next))),
        FALSE,
      );
    if (operator === "maybe") return run.may(this.holds(first)) ? TRUE : FALSE;
    if (operator === "surely") return run.must(this.holds(first)) ? TRUE : FALSE;
    // The compiler may have narrowed an operand where it is passed.
    const node =
      operator.startsWith("is ") && isPath(first) && first.length === 1
        ? this.operand(first[0])?.node
        : undefined;
    const isSure =
      node &&
      node.kind !== "Literal" &&
      [node, unwrapped(node)].some((each) =>
        isSurelyOfType(run.project.program.typeOf(each), operator.split(" ").slice(1)),
      );
    return isSure ? TRUE : undefined;
  }

  holds(condition: Condition | undefined): Guard {
    if (condition === undefined || typeof condition === "boolean") return condition === false ? FALSE : TRUE;
    if (!("cuts" in condition)) return this.run.truth(this.evaluate(condition));
    let guard = this.splits?.get(condition);
    if (guard) return guard;
    const { run } = this;
    const { isInCallee } = run;
    run.isInCallee = !this.binding.isVisible;
    (this.splits ??= new Map()).set(condition, (guard = this.split(condition)));
    run.isInCallee = isInCallee;
    return guard;
  }

  private split({ subject, cuts, branches }: Split): Guard {
    const { run } = this;
    const value = run.possible(this.evaluate(subject));
    // Most have two outcomes, which then take turns.
    if (
      branches.every((branch, at) => branch === branches[at % 2]) &&
      !value.some(({ item }) => offsetOf(item))
    ) {
      const test = run.test(value, (thing) => run.within(thing, cuts));
      const ifFalse = test === TRUE ? FALSE : this.holds(branches[0]);
      return run.logic.choose(test, test === FALSE ? FALSE : this.holds(branches[1]), ifFalse);
    }
    let guard = FALSE;
    let rest = TRUE;
    for (let at = 0; at < branches.length && rest !== FALSE; at++) {
      const beyond = at < cuts.length ? run.test(value, (thing) => isAtLeast(run, thing, cuts[at]!)) : FALSE;
      const here = run.logic.without(rest, beyond);
      if (here !== FALSE) guard = run.logic.or(guard, run.logic.and(here, this.holds(branches[at])));
      rest = beyond;
    }
    return guard;
  }

  choose(choice: Choice): Value {
    const possible = choice
      .map(({ when, value }) => ({ guard: this.holds(when), value }))
      .filter(({ guard }) => guard !== FALSE);
    const last = possible.pop();
    const start = last ? this.evaluate(last.value) : this.run.unknown().alone;
    return possible.reduceRight(
      (rest, { guard, value }) => this.run.select(guard, this.evaluate(value), rest),
      start,
    );
  }

  /** A summary's effects lie inside the call. A model's use is shown at its operand, and the rest at the call. */
  trailOf(effect: Effect): Trail {
    const { trail, isVisible } = this.binding;
    if (effect.trail) return isVisible ? effect.trail : extended(trail, effect.trail);
    const isAtOperand = effect.does === "use" || effect.does === "call" || effect.does === "keep";
    const node = isAtOperand && !trail.inner ? this.operand(effect.on[0])?.node : undefined;
    return node ? { node } : trail;
  }

  nameOf([root, ...keys]: Path): string | undefined {
    return keys.reduce(memberName, typeof root === "object" ? undefined : this.operand(root)?.name);
  }

  /** The one thing at a path, if there surely is just one. */
  thingAt(path: Path): Thing | undefined {
    return sole(this.run.possible(this.resolve(path)));
  }
}

/** What has been added to another thing to give this one. */
function offsetOf({ term }: Thing): number {
  const step = term?.operator === "+" ? term.operands[1]?.constant : undefined;
  return isWhole(step) ? step : 0;
}

function isAtLeast(run: Run, thing: Thing, cut: number): Guard {
  const offset = isWhole(cut) ? offsetOf(thing) : 0;
  return run.within(offset ? thing.term!.operands[0]! : thing, [cut - offset]);
}

/** A trail of more steps than this keeps its ends. */
const LONGEST_TRAIL = 12;

function extended({ node, inner }: Trail, rest: Trail): Trail {
  if (inner) return { node, inner: extended(inner, rest) };
  let length = 0;
  for (let step: Trail | undefined = rest; step; step = step.inner) length++;
  return { node, inner: length > LONGEST_TRAIL ? rest.inner : rest };
}
