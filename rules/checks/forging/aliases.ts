/** What each mention of a local variable does for its freshness: whether it lets a part out, or puts one in. */
import { contractOf, isKeptBy, writesOfCall } from "../../analyse/queries.js";
import {
  accessPath,
  ancestorsOf,
  consumerOf,
  contains,
  functionAround,
  isDiscarded,
  isWritten,
  receiverOf,
} from "../../compiler/syntax.js";
import type { Call, Expression, FunctionNode, Name, Node, Spread, Variable } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { isBorrow, markerOf } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { expectationOf, tagsOfCall } from "../../contracts/signatures.js";
import { copiesShallowly, operandsOf } from "../values/built-ins.js";
import { builtInCalled, isCloner, libraryCallAt, operandOf, runsInPlace } from "../values/callees.js";
import { keepingOf } from "../../contracts/effects.js";
import { chainFrom } from "../values/expressions.js";
import { isOpen, partsOf } from "../values/parts.js";
import { changesOf, readsOf } from "../values/variables.js";

/** Whether it makes no difference who else has such a value, because nobody can change it. */
export function hasNoIdentity(project: Project, type: Type): boolean {
  return type.present.every((member) => {
    const bound = (isOpen(member) && member.constraint) || member;
    // A spread of a shared value has its mark, but is a new object that can be written.
    return (
      bound.isPrimitive ||
      bound.isCallable ||
      (markerOf(project, member) === "Shared" && !member.is("Anonymous"))
    );
  });
}

/** Whether a shallow copy, less the members in `without`, shares nothing that matters with the original. */
export function isFlat(project: Project, type: Type, without: readonly string[] = []): boolean {
  const isHarmless = ([key, part]: [string, Type]): boolean =>
    without.includes(key) || hasNoIdentity(project, part);
  return type.present.every((member) => !isOpen(member) && [...partsOf(project, member)].every(isHarmless));
}

/** A value that is put into a variable's own, at one of its mentions. */
export interface Intake {
  readonly mention: Expression;
  readonly value: Expression | Spread;
}

export function intakeOf(project: Project, mention: Expression): Intake[] {
  const { chain, keys } = chainFrom(mention);
  const { parent } = chain;
  if (parent.kind === "Assign")
    return parent.target === chain && keys.length > 0 ? [{ mention, value: parent.value }] : [];
  if (parent.kind !== "Call") return [];
  const position = parent.arguments.indexOf(chain);
  const changed = position < 0 ? receiverOf(parent) : chain;
  if (!changed || writesOfCall(project, parent, position < 0 ? "this" : position).length === 0) return [];
  const type = project.program.typeOf(changed);
  if (partsOf(project, type).size > 0 && isFlat(project, type)) return [];
  const builtIn = builtInCalled(project, parent);
  const isTaken = (value: Expression | Spread, at: number): boolean =>
    builtIn === "assign"
      ? !isFlat(project, project.program.typeOf(value))
      : !!builtIn || keepsArgument(project, parent, at);
  return parent.arguments
    .filter((value, at) => at !== position && isTaken(value, at))
    .map((value) => ({ mention, value }));
}

/**
 * Where a local variable's value gets a referrer besides `use`. The answer is `use` itself if the variable
 * outlives it, so that another run may find the same value.
 */
export function aliasOf(
  project: Project,
  variable: Variable,
  use: Expression,
  claim: Node,
): Expression | undefined {
  if (variable.isExported || variable.owner !== functionAround(use)) return use;
  // Another use of what was claimed by name is a use after a move, and is reported as that.
  const isClaimed = consumerOf(use) === claim;
  const exitOf = (node: Node): Node | undefined =>
    aroundOnly(node, variable).findLast(({ kind }) => kind === "Return");
  const exit = exitOf(use);
  if (!exit && !isClaimed && aroundOnly(use, variable).some((outer) => isRepeatedBy(outer, use))) return use;

  return readsOf(variable).find((other) => {
    if (other === use) return false;
    if (!isInPlace(project, other, variable)) return true;
    // No run passes through two `return` statements.
    const otherExit = exitOf(other);
    if (otherExit && otherExit !== exit && functionAround(otherExit) === variable.owner) return false;
    const isAfter = other.pos >= claim.end && contains(variable.owner, claim);
    if (isAfter && contains(claim, use)) return !isClaimed && !exit;
    if (isAfter && !exitOf(claim) && isChangedAt(project, other)) return true;
    return leaks(project, other);
  });
}

const isChangedAt = (project: Project, mention: Expression): boolean =>
  mention.kind === "Name" && changesOf(project, mention.variable!).some(({ node }) => node === mention);

const isRepeatedBy = (outer: Node, use: Node): boolean =>
  outer.kind === "Loop" || (outer.kind === "ForEach" && contains(outer.body, use));

/** The nodes that contain a use of a variable but not its declaration, innermost first. */
function aroundOnly(use: Node, { declaration, owner }: Variable): Node[] {
  return [...ancestorsOf(use)].filter((outer) => !contains(outer, declaration ?? owner));
}

/** False inside a closure that may run at any time. */
function isInPlace(project: Project, use: Node, variable: Variable): boolean {
  return aroundOnly(use, variable).every((outer) =>
    outer.kind === "Function" ? runsInPlace(project, outer) : outer.kind !== "Class",
  );
}

/** Whether a mention surely puts its value, or a part of it, in a place that outlives the function. */
export function escapesAt(project: Project, mention: Name): boolean {
  const { chain } = chainFrom(mention);
  const { parent } = chain;
  const isOutside = (place: Expression | undefined): boolean => {
    const [root] = place ? accessPath(place) : [];
    const variable = root?.kind === "Name" || root?.kind === "This" ? root.variable : undefined;
    if (!variable || variable === mention.variable) return false;
    return (
      variable.owner !== mention.variable?.owner || variable.how === "this" || variable.how === "parameter"
    );
  };
  const position = parent.kind === "Call" ? parent.arguments.indexOf(chain) : -1;
  const isAssigned =
    parent.kind === "Assign" && parent.value === chain && parent.target.kind !== "Destructuring";
  if (!isAssigned && position < 0) return false;
  // A value with a marker is moved, or lent, and followed as that.
  const type = project.program.typeOf(chain);
  if (hasNoIdentity(project, type) || (chain !== mention && markerOf(project, type))) return false;
  // So is a part that is stored.
  if (chain !== mention && (parent.kind !== "Call" || expectationOf(project, parent, position).stores))
    return false;
  if (parent.kind !== "Call") return isAssigned && isOutside(parent.target as Expression);
  if (expectationOf(project, parent, position).marker) return false;
  const root = keepingOf(contractOf(project, parent), position)?.on[0];
  return typeof root === "object"
    ? root.owner !== mention.variable?.owner
    : root !== position && isOutside(operandOf(parent, root));
}

/** Where a constructor hands its instance to other code. */
export function leakOfThis(project: Project, constructor: FunctionNode): Expression | undefined {
  return constructor.self!.references.find((mention) => {
    const consumer = consumerOf(mention);
    const position = consumer.kind === "Call" ? consumer.arguments.indexOf(mention) : -1;
    if (consumer.kind !== "Call" || position < 0 || functionAround(mention) !== constructor) return false;
    // What comes back, as from `bind` or the constructor of a part, is kept by the instance itself.
    return isDiscarded(consumer) && keepsArgument(project, consumer, position);
  });
}

function leaks(project: Project, use: Expression): boolean {
  const { chain } = chainFrom(use);
  const { parent } = chain;
  if (isWritten(chain)) return false;
  if (parent.kind === "Call" && parent.callee === chain) return givesAccess(project, parent);
  const type = project.program.typeOf(chain);
  if (hasNoIdentity(project, type)) return false;
  switch (parent.kind) {
    case "Call":
      return keepsArgument(project, parent, parent.arguments.indexOf(chain));
    case "If":
    case "Loop":
    case "Unary":
    case "Binary":
      return false;
    case "Evaluate":
      return parent.isExported;
    case "Opaque":
      return parent.form === "unseen";
    case "Conditional":
      return parent.test !== chain;
    case "ForEach": {
      const element = parent.target.kind === "Name" ? parent.target.variable : undefined;
      const escapes = (read: Expression): boolean =>
        !isInPlace(project, read, element!) || leaks(project, read);
      return (
        parent.over !== "keys" &&
        !isFlat(project, type) &&
        (!element || !parent.how || readsOf(element).some(escapes))
      );
    }
    case "Spread":
      return !isFlat(project, type);
    case "Declare":
      return parent.target.kind === "Name" || !isFlat(project, type);
    default:
      return true;
  }
}

/** Whether a built-in's or a method's result may lead back into its operand. */
function givesAccess(project: Project, call: Call): boolean {
  if (isDiscarded(call)) return false;
  const type = project.program.typeOf(call);
  if (hasNoIdentity(project, type) || isBorrow(markerOf(project, type)) || isCloner(project, call.callee))
    return false;
  if (!copiesShallowly(builtInCalled(project, call) ?? "")) return true;
  return (
    !isFlat(project, type) && !operandsOf(call).every((each) => isFlat(project, project.program.typeOf(each)))
  );
}

function keepsArgument(project: Project, call: Call, position: number): boolean {
  const isLent =
    isBorrow(expectationOf(project, call, position).marker) ||
    tagsOfCall(project, call).some(({ name }) => name === "borrows");
  if (isLent || /^(?:borrow|borrowMut|unique)$/.test(libraryCallAt(project, call) ?? "")) return false;
  if (!builtInCalled(project, call)) return isKeptBy(project, call, position);
  return writesOfCall(project, call, "this").length > 0 || givesAccess(project, call);
}
