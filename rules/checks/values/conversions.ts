/** The places that give a value a type, other than casts. */
import { functionAround, nodesIn } from "../../compiler/syntax.js";
import type { Call, Expression, FunctionNode, Node, Pattern, SourceFile } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { remembered, type Project } from "../../contracts/project.js";
import { mayBeObject } from "./expressions.js";

/** A declaration, an assignment, a default value, a `return` or a `yield`. */
export interface Conversion {
  readonly value: Expression;
  /** Absent for a destructuring assignment, whose members each have their own. */
  readonly target: Type | undefined;
  readonly pattern?: Pattern;
}

export const conversionsIn = remembered((project, file: SourceFile): readonly Conversion[] =>
  nodesIn(file, "Declare", "Property", "Parameter", "Assign", "Return", "Yield").flatMap(
    (node): Conversion[] => {
      const { program } = project;
      const value =
        node.kind === "Parameter" ? node.fallback : node.kind === "Yield" ? node.expression : node.value;
      if (!value || !mayBeObject(value)) return [];
      if (node.kind === "Return" || node.kind === "Yield") {
        const target =
          hasGivenResult(project, functionAround(node)) && !givesPrimitive(project, functionAround(node))
            ? program.contextualTypeOf(value)
            : undefined;
        return target ? [{ value, target }] : [];
      }
      const pattern = node.kind === "Property" ? undefined : node.target;
      if (node.kind !== "Assign")
        return node.type ? [{ value, pattern, target: program.writtenType(node.type) }] : [];
      if (!["", "??", "||", "&&"].includes(node.operator)) return [];
      return [
        {
          value,
          pattern,
          target: node.target.kind === "Destructuring" ? undefined : program.typeOf(node.target),
        },
      ];
    },
  ),
);

/** Whether its written result shows that a function gives no object. */
export function givesPrimitive({ program }: Project, { returnType }: FunctionNode): boolean {
  return (
    !!returnType && (returnType.form === "predicate" || program.writtenType(returnType).settled.isPrimitive)
  );
}

/** An inferred result keeps the markers of what is returned, and so does that of a generic function's callback. */
function hasGivenResult({ program }: Project, { returnType, parent }: FunctionNode): boolean {
  if (returnType || parent.kind !== "Call") return true;
  return parent.typeArguments.length > 0 || !program.signatureOf(parent)?.isGeneric;
}

export interface Argument {
  readonly call: Call;
  readonly position: number;
  readonly value: Expression;
}

/** The arguments that may be objects. */
export function argumentsIn(file: SourceFile): Argument[] {
  const isWanted = (node: Node): node is Expression =>
    node.kind !== "Spread" && mayBeObject(node as Expression);
  return nodesIn(file, "Call").flatMap((call) =>
    call.arguments.flatMap((value, position) => (isWanted(value) ? [{ call, position, value }] : [])),
  );
}
