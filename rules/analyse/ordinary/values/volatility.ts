/** Which fields and variables some other code of the program assigns to. */
import type { Declaration } from "../../../compiler/declaration.js";
import { calleeName, consumerOf, functionAround, isWritten, stepOf } from "../../../compiler/syntax.js";
import type { FunctionNode, Member, Node, PatternMember, Variable } from "../../../compiler/tree.js";
import type { Type } from "../../../compiler/type.js";
import { remembered, type Project } from "../../../contracts/project.js";

export interface Field {
  readonly key: string;
  /** That of the object which has it. */
  type(): Type | undefined;
}

/** Every mention of a key in the program. */
export const accessesOf = remembered(({ program }, key: string): readonly (Member | PatternMember)[] =>
  program.sources.flatMap(({ accesses }) => accesses.get(key) ?? []),
);

const writesOf = remembered((project, key: string) =>
  accessesOf(project, key).filter((node) => {
    const isSetUp =
      node.kind === "Member" && node.object.kind === "This" && functionAround(node).role === "constructor";
    return !isSetUp && isWritten(node);
  }),
);

/** Whether a mention is of one of these declarations. One whose meaning is not known may be. */
export function mayMention(
  { program }: Project,
  node: Member | PatternMember,
  declarations: readonly Declaration[],
): boolean {
  const mentioned = program.symbolOf(node)?.declarations;
  return !mentioned || mentioned.some((each) => declarations.includes(each));
}

/** `within` is the function that asks, whose own assignments to a variable it sees for itself. */
export function isReassignable(project: Project, target: Variable | Field, within: FunctionNode): boolean {
  if ("references" in target)
    return target.references.some((node) => isWritten(node) && functionAround(node) !== within);
  const writes = writesOf(project, target.key);
  if (writes.length === 0) return false;
  const declarations = target.type()?.property(target.key)?.declarations;
  project.program.expectSymbols(() => writes);
  return !declarations || writes.some((node) => mayMention(project, node, declarations));
}

/** Whether some code counts up or down in it. */
export function isStepped(project: Project, target: Variable | Field): boolean {
  const isStep = (node: Node): boolean => isWritten(node) && stepOf(node.parent) !== undefined;
  if ("references" in target) return target.references.some(isStep);
  const steps = accessesOf(project, target.key).filter(isStep);
  const declarations = steps.length > 0 ? target.type()?.property(target.key)?.declarations : undefined;
  return !!declarations && steps.some((step) => mayMention(project, step, declarations));
}

/** Whether some code may assign to any field of what a variable holds, without naming one. */
export function isChangedWholesale({ references }: Variable): boolean {
  return references.some((mention) => {
    const consumer = consumerOf(mention);
    if (consumer.kind === "Member") return consumer.key === undefined && isWritten(consumer);
    return consumer.kind === "Call" && calleeName(consumer) === "assign" && consumer.arguments[0] === mention;
  });
}
