/** A table of defaults or of functions that nothing changes is read from its literal, wherever it is used. */
import {
  calleeName,
  constantBehind,
  consumerOf,
  isWritten,
  receiverOf,
  unwrapped,
  wrapped,
} from "../../../compiler/syntax.js";
import type { Constant, Expression, Node, ObjectLiteral, Variable } from "../../../compiler/tree.js";
import type { Project } from "../../../contracts/project.js";
import { isReassignable } from "./volatility.js";

/** The literal that a module's constant, or a member of such a literal, is. */
export function fixedLiteralOf(value: Expression, variable: Variable | undefined): ObjectLiteral | undefined {
  const given = unwrapped(value);
  const isFrozen =
    given.kind === "Call" && calleeName(given) === "freeze" && isGlobalObject(receiverOf(given));
  const literal = isFrozen ? unwrapped(given.arguments[0] ?? given) : given;
  if (
    literal.kind !== "Object" ||
    !literal.members.every((each) => each.kind === "Property" && each.key !== undefined)
  )
    return undefined;
  return !variable || (variable.owner.role === "topLevel" && variable.references.every(isOnlyRead))
    ? literal
    : undefined;
}

function isGlobalObject(node: Expression | undefined): boolean {
  return node?.kind === "Name" && !node.variable && node.name === "Object";
}

function isOnlyRead(mention: Node): boolean {
  let chain = wrapped(mention);
  while (chain.parent.kind === "Member" && chain.parent.object === chain) chain = wrapped(chain.parent);
  const consumer = consumerOf(mention);
  const isTakenApart = consumer.kind === "Declare" && consumer.target.kind === "Destructuring";
  return consumer.kind === "Spread" || isTakenApart || (chain !== wrapped(mention) && !isWritten(chain));
}

/** Null if it has no such member, and undefined if the member may be anything. */
export function fixedMemberOf(
  project: Project,
  literal: ObjectLiteral,
  key: string,
): Expression | null | undefined {
  if (
    /^[<[]/.test(key) ||
    isReassignable(project, { key, type: () => project.program.typeOf(literal) }, literal.file.topLevel)
  )
    return undefined;
  const member = literal.members.findLast((each) => each.kind === "Property" && each.key === key);
  if (member?.kind !== "Property") return key in Object.prototype ? undefined : null;
  if (!member.value || member.form === "getter" || member.form === "setter") return undefined;
  const value = constantBehind(member.value);
  // A named object has mentions of its own, through which it may be changed.
  return value.kind === "Object" && value !== unwrapped(member.value) ? undefined : value;
}

/** A longer list is not worth comparing member by member. */
const MOST_CONSTANTS = 32;
const ASKING = ["has", "includes", "indexOf", "length", "size", "join", "some", "map"];

/** The members of a module's list or set of constants that nothing changes. An empty one is there to be filled. */
export function fixedConstantsOf({
  owner,
  value,
  references,
}: Variable): { isSet: boolean; constants: Constant[] } | undefined {
  const given = owner.role === "topLevel" && value ? unwrapped(value) : undefined;
  const isSet =
    given?.kind === "Call" &&
    given.isNew &&
    given.callee.kind === "Name" &&
    !given.callee.variable &&
    given.callee.name === "Set";
  const list = isSet && given.arguments[0] ? unwrapped(given.arguments[0]) : given;
  if (list?.kind !== "Array" || list.elements.length === 0 || list.elements.length > MOST_CONSTANTS)
    return undefined;
  const constants = list.elements.flatMap((element) => (element?.kind === "Literal" ? [element.value] : []));
  const isOnlyAsked = (mention: Node): boolean => {
    const member = consumerOf(mention);
    return member.kind !== "Member" || (ASKING.includes(member.key ?? "") && !isWritten(member));
  };
  return constants.length === list.elements.length && references.every(isOnlyAsked)
    ? { isSet, constants }
    : undefined;
}
