/** Where a variable's value comes from, and what is done to it before a use. */
import { writesOfCall } from "../../analyse/queries.js";
import { contains, functionAround, isWritten, unwrapped } from "../../compiler/syntax.js";
import type { Declare, Expression, ForEach, Name, Node, Parameter, Variable } from "../../compiler/tree.js";
import { EVERY } from "../../contracts/contract.js";
import { remembered, type Project } from "../../contracts/project.js";
import { chainFrom } from "./expressions.js";
import type { Keys } from "./parts.js";

/** The variable that a name stands for: for an import, the one in the file that exports it. */
export function variableOf({ program }: Project, name: Name): Variable | undefined {
  if (name.variable?.how !== "import") return name.variable;
  const node = program.symbolOf(name)?.declarations[0]?.node;
  return node?.kind === "Declare" && node.target.kind === "Name" ? node.target.variable : undefined;
}

/** What declares a variable, and the keys by which a pattern takes it out of the value that is given there. */
export interface Binding {
  readonly holder: Declare | ForEach | Parameter;
  readonly keys: Keys;
  /** A rest pattern or a default value stands in the way. */
  readonly isInexact: boolean;
}

export function bindingOf({ declaration }: Variable): Binding | undefined {
  const keys: string[] = [];
  let isInexact = false;
  let holder: Node | undefined = declaration?.parent;
  for (; holder?.kind === "PatternMember"; holder = holder.parent.parent) {
    keys.unshift(holder.key ?? EVERY);
    isInexact ||= holder.isRest || !!holder.fallback;
  }
  if (holder?.kind === "ForEach")
    return { holder, keys: [EVERY, ...keys], isInexact: isInexact || holder.over !== "values" };
  if (holder?.kind === "Parameter") return { holder, keys, isInexact: isInexact || holder.isRest };
  return holder?.kind === "Declare" ? { holder, keys, isInexact } : undefined;
}

/** The mentions of a variable that take its value. */
export function readsOf({ references }: Variable): Expression[] {
  return references.filter((each) => !isWritten(each) || !isOverwritten(each));
}

function isOverwritten({ parent }: Node): boolean {
  return parent.kind === "Assign" ? parent.operator === "" : parent.kind !== "Update";
}

/** What is assigned to a variable further down, if a use may still find its first value. */
export function assignedAfter({ references, owner }: Variable, use: Expression): Expression[] | undefined {
  const values = references
    .filter(isWritten)
    .map(({ parent, pos }) =>
      parent.kind === "Assign" && pos > use.pos && functionAround(parent) === owner
        ? parent.value
        : undefined,
    );
  return functionAround(use) === owner && values.every((each) => each !== undefined) ? values : undefined;
}

/** A member that is assigned or deleted, or that a call may replace. */
export interface Change {
  /** The mention of the variable. */
  readonly node: Expression;
  readonly keys: Keys;
  readonly how: "assigned" | "deleted" | "by a method" | "by a function" | "otherwise";
  readonly value?: Expression;
}

export const changesOf = remembered((project, { references }: Variable): readonly Change[] =>
  references.flatMap((node): Change[] => {
    const { chain, keys } = chainFrom(node);
    const { parent } = chain;
    if (parent.kind === "Call") {
      const isMethod = parent.callee === chain && unwrapped(chain).kind === "Member";
      const operand = isMethod ? "this" : parent.arguments.indexOf(chain);
      const start = isMethod ? keys.slice(0, -1) : keys;
      const how = isMethod ? "by a method" : "by a function";
      const writes = operand === -1 ? [] : writesOfCall(project, parent, operand);
      return writes.map((inner) => ({ node, keys: [...start, ...inner, EVERY], how }));
    }
    if (keys.length === 0 || !isWritten(chain)) return [];
    if (parent.kind === "Assign" && parent.operator === "")
      return [{ node, keys, how: "assigned", value: parent.value }];
    return [{ node, keys, how: parent.kind === "Unary" ? "deleted" : "otherwise" }];
  }),
);

/**
 * The changes that a use may see, in source order. One in another function may come at any time, or not at
 * all, so that nothing is known of the member.
 */
export function changesBefore(project: Project, variable: Variable, use: Expression): Change[] {
  const reader = functionAround(use);
  return changesOf(project, variable).flatMap((change): Change[] => {
    const writer = functionAround(change.node);
    const isLater = change.node.file === use.file && change.node.pos >= use.pos;
    if (isLater && (writer === reader || reader === variable.owner)) return [];
    const isInOrder = writer === variable.owner || (!isLater && contains(writer, use));
    return [isInOrder || change.how === "by a function" ? change : { ...change, how: "otherwise" }];
  });
}
