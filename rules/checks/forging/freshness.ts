/**
 * Whether anything else may refer to a value or to a part of it. The value is fresh if every expression that
 * goes into it is, so these wait in a list, and calls are read to any depth.
 */
import { alternativesOf, accessPath, constantBehind, receiverOf, resultsOf } from "../../compiler/syntax.js";
import type {
  Call,
  Expression,
  FunctionNode,
  Name,
  Node,
  Parameter,
  Spread,
  Variable,
} from "../../compiler/tree.js";
import { markerOf } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { resourceTagOf } from "../../contracts/resources.js";
import { expectationOf, tagsOfCall } from "../../contracts/signatures.js";
import {
  copiesShallowly,
  DECODES,
  KEEPS,
  mapperOf,
  memoryViewedBy,
  operandsOf,
} from "../values/built-ins.js";
import { bodiesOf, builtInCalled, isCloner, libraryCallAt, operandOf } from "../values/callees.js";
import { keysFrom, mayBeObject } from "../values/expressions.js";
import { partsOf } from "../values/parts.js";
import { bindingOf } from "../values/variables.js";
import { aliasOf, escapesAt, hasNoIdentity, intakeOf, isFlat, leakOfThis, type Intake } from "./aliases.js";

/** A part of a value to which something else may refer. */
export interface Stale {
  readonly node: Expression;
  /** Where a local variable got its second referrer. */
  readonly alias?: Expression;
}

/** The first part of `value` that is not provably new and private when `claim` takes it. */
export function staleIn(project: Project, value: Expression, claim: Node): Stale | undefined {
  return new Search(project, claim).run(value);
}

/** Whether a value got any marker that it has from its members: by a spread, or by `Object.assign`. */
export function isComposed(project: Project, node: Expression): boolean {
  const made = constantBehind(node);
  const isAssigned = made.kind === "Call" && builtInCalled(project, made) === "assign";
  return made.kind === "Object" || isAssigned || project.program.typeOf(node).settled.is("Anonymous");
}

/** An expression that has to be fresh. If it is not, `blame` is reported in its place. */
interface Task {
  readonly node: Expression | Spread;
  readonly blame: Stale | undefined;
  /** The `Unique` variable, or the new instance, into which it is put. Its own parts may go there again. */
  readonly within: Variable | undefined;
  /** Present if only a shallow copy is taken, less these members. */
  readonly without?: readonly string[];
}

class Search {
  private readonly tasks: Task[] = [];
  private readonly judged = new Set<Variable | FunctionNode>();
  /** The calls by which each body was entered, and the parameters that have turned out to matter. */
  private readonly entries = new Map<FunctionNode, { calls: Call[]; needed: Set<number> }>();
  private blame: Stale | undefined;
  private within: Variable | undefined;

  constructor(
    private readonly project: Project,
    private readonly claim: Node,
  ) {}

  run(value: Expression): Stale | undefined {
    const { project, tasks } = this;
    this.require([value]);
    for (const { node, blame, within, without } of tasks) {
      const source = node.kind === "Spread" ? node.expression : node;
      if ((without || source !== node) && isFlat(project, project.program.typeOf(source), without)) continue;
      for (const each of alternativesOf(source)) {
        [this.blame, this.within] = [blame, within];
        const stale = within && isPartOf(each, within) ? undefined : this.check(each);
        // Only the operand of `unique` has to be proved fresh. Elsewhere an unknown result passes.
        if (stale && !(within && stale.node.kind === "Call")) return blame ?? stale;
      }
    }
    return undefined;
  }

  private require(
    nodes: readonly (Expression | Spread | undefined)[],
    blame?: Stale,
    without?: readonly string[],
  ): undefined {
    for (const node of nodes)
      if (node) this.tasks.push({ node, blame: this.blame ?? blame, within: this.within, without });
  }

  private check(node: Expression): Stale | undefined {
    const { project } = this;
    if (!mayBeObject(node) || ["Function", "Class", "RegExp"].includes(node.kind)) return undefined;
    if (node.kind === "Array") return this.require(node.elements);
    if (node.kind === "Object") {
      for (const [at, member] of node.members.entries()) {
        if (member.kind === "Spread") this.require([member], undefined, keysFrom(node.members, at));
        else if (member.form === "getter" && member.value?.kind === "Function")
          this.require(resultsOf(member.value).filter((each) => accessPath(each)[0]?.kind !== "This"));
        else this.require([member.value]);
      }
      return undefined;
    }
    const type = project.program.typeOf(node);
    if (hasNoIdentity(project, type)) return undefined;
    if (markerOf(project, type) === "Unique" && (node.kind === "Cast" || !isComposed(project, node)))
      return node.kind === "Name" ? this.checkUnique(node) : undefined;
    if (node.kind === "Cast" || node.kind === "Await") return this.require([node.expression]);
    if (node.kind === "Yield" && node.delegates) return this.require([node.expression]);
    if (node.kind === "Name") return this.checkVariable(node);
    if (node.kind === "Call") return this.checkResult(node);
    // Nobody is left holding the rest of a new value of which only a member is taken.
    const [root] = accessPath(node);
    return root?.kind === "Call" || root?.kind === "Await" ? this.require([root], { node }) : { node };
  }

  private isNew(subject: Variable | FunctionNode): boolean {
    return !this.judged.has(subject) && !!this.judged.add(subject);
  }

  private takeIn(use: Expression, intakes: readonly Intake[]): undefined {
    for (const { mention, value } of intakes) this.require([value], { node: use, alias: mention });
  }

  /** It was fresh when it was claimed, so only what went in or out since matters. An owned value is moved in. */
  private checkUnique(use: Name): Stale | undefined {
    const { project } = this;
    const { variable } = use;
    if (!variable || !this.isNew(variable)) return undefined;
    if (variable.value?.kind === "Name") this.require([variable.value]);
    const earlier = variable.references.filter(({ pos }) => pos < use.pos);
    const alias = earlier.find((each) => each.kind === "Name" && escapesAt(project, each));
    if (alias) return { node: use, alias };
    this.within = variable;
    const intakes = earlier.flatMap((each) => intakeOf(project, each));
    return this.takeIn(
      use,
      intakes.filter(({ value }) => markerOf(project, project.program.typeOf(value)) !== "Owned"),
    );
  }

  private checkVariable(use: Name): Stale | undefined {
    const { project } = this;
    const { variable } = use;
    const holder = variable && bindingOf(variable)?.holder;
    if (!variable || !holder) return { node: use };
    if (!this.isNew(variable)) return undefined;
    const isPassed = holder.kind === "Parameter";
    if (isPassed && !this.entries.has(variable.owner)) return { node: use };
    const alias = aliasOf(project, variable, use, this.claim);
    if (alias) return alias === use ? { node: use } : { node: use, alias };

    const assigned = variable.references.flatMap(({ parent }) =>
      parent.kind === "Assign" &&
      parent.value !== use &&
      parent.target.kind === "Name" &&
      parent.target.variable === variable
        ? parent.value
        : [],
    );
    const first = isPassed ? holder.fallback : holder.kind === "ForEach" ? holder.source : holder.value;
    if (isPassed) this.need(holder);
    else if (!first && assigned.length === 0) return { node: use };
    this.require([first, ...assigned]);
    return this.takeIn(
      use,
      variable.references.flatMap((each) => intakeOf(project, each)),
    );
  }

  /** What any call that was entered passes for this parameter goes into the value. */
  private need(parameter: Parameter): void {
    const body = parameter.parent as FunctionNode;
    const { calls, needed } = this.entries.get(body)!;
    needed.add(body.parameters.indexOf(parameter));
    for (const call of calls) this.requireArguments(call, body, needed);
  }

  private requireArguments(call: Call, body: FunctionNode, needed: ReadonlySet<number>): void {
    const last = body.parameters.length - 1;
    const isNeeded = (node: Node, at: number): boolean =>
      needed.has(Math.min(at, last)) || (node.kind === "Spread" && needed.size > 0);
    this.require(call.arguments.filter(isNeeded));
  }

  private enter(body: FunctionNode, call: Call): void {
    const entry = this.entries.get(body) ?? { calls: [], needed: new Set<number>() };
    if (entry.calls.includes(call)) return;
    this.entries.set(body, entry);
    entry.calls.push(call);
    this.requireArguments(call, body, entry.needed);
  }

  private requireResults(callee: Expression, call: Call, isDirect: boolean): Stale | undefined {
    const bodies = bodiesOf(this.project, callee);
    if (bodies.length === 0 || (isDirect && bodies.some(({ isGenerator }) => isGenerator)))
      return { node: call };
    // Inside a callback that is written in place, the very expression can be named.
    if (isDirect) this.blame ??= { node: call };
    for (const body of bodies) {
      if (isDirect) this.enter(body, call);
      if (this.isNew(body))
        this.require(resultsOf(body), callee.kind === "Function" ? undefined : { node: call });
    }
    return undefined;
  }

  private checkResult(call: Call): Stale | undefined {
    const { project } = this;
    const intrinsic = libraryCallAt(project, call) ?? "";
    if (isCloner(project, call.callee)) return undefined;
    const builtIn = builtInCalled(project, call);
    if (builtIn !== undefined) return this.checkBuiltIn(call, builtIn);
    if (/^(?:attempt|tryBlock)$/.test(intrinsic) && operandOf(call, 0))
      return this.requireResults(operandOf(call, 0)!, call, false);

    const tags = tagsOfCall(project, call);
    const receiver = receiverOf(call);
    // A container was the only owner of its content, and is used up in giving it out.
    const isEmptied = tags.some(({ name, subject = "this" }) => name === "consumes" && subject === "this");
    if (
      isEmptied &&
      receiver &&
      project.program.typeOf(receiver).present.every((type) => resourceTagOf(project, type))
    )
      return undefined;
    const forwards = /^(?:own|step)$/.test(intrinsic) || tags.some(({ name }) => name === "forwards");
    if (!forwards && !call.isNew) return this.requireResults(call.callee, call, true);
    // A constructor may not keep what it only borrows.
    this.require(
      call.arguments.filter(
        (_, at) => expectationOf(project, call, at).marker !== "Borrowed" || intrinsic === "lend",
      ),
    );
    const [body] = call.isNew ? bodiesOf(project, call.callee) : [];
    return body && this.isNew(body) ? this.checkConstructor(call, body) : undefined;
  }

  /** Besides its arguments, an instance has what its constructor finds elsewhere. */
  private checkConstructor(call: Call, body: FunctionNode): Stale | undefined {
    const { project } = this;
    if (leakOfThis(project, body)) return { node: call };
    this.within = body.self;
    const stored = body.self!.references.flatMap((each) => intakeOf(project, each));
    return this.require(
      [...body.fields, ...stored].map(({ value }) => value),
      { node: call },
    );
  }

  private checkBuiltIn(call: Call, name: string): Stale | undefined {
    const { project } = this;
    const operands = operandsOf(call);
    const viewed = memoryViewedBy(project, call);
    if (viewed) return this.require([viewed]);
    if (!call.isNew && KEEPS.test(name)) {
      this.require(name === "assign" ? operands.slice(0, 1) : operands);
      return this.require(name === "assign" ? operands.slice(1) : [], undefined, []);
    }
    if (DECODES.test(name)) return undefined;
    if (!call.isNew && !copiesShallowly(name)) return { node: call };

    const type = project.program.typeOf(call);
    if (partsOf(project, type).size > 0 && isFlat(project, type)) return undefined;
    const mapper = mapperOf(call, name);
    if (!mapper) return this.require(operands, undefined, []);
    return mapper.kind !== "Function" && isCloner(project, mapper)
      ? undefined
      : this.requireResults(mapper, call, false);
  }
}

/** A constructor's arguments count as parts of the instance, since they are checked at the call. */
function isPartOf(value: Expression, whole: Variable): boolean {
  const [root] = accessPath(value);
  const variable = root?.kind === "Name" || root?.kind === "This" ? root.variable : undefined;
  return (
    variable === whole ||
    (whole.how === "this" && variable?.how === "parameter" && variable.owner === whole.owner)
  );
}
