/** A function that clones an `unknown` parameter cannot tell what is in it, but its caller can. */
import { contractOf } from "../../analyse/queries.js";
import type { Call, Expression, Node, NodeOf, Parameter, SourceFile } from "../../compiler/tree.js";
import type { Effect } from "../../contracts/contract.js";
import { declaredContractOf } from "../../contracts/declared.js";
import { remembered, type Project } from "../../contracts/project.js";
import { mayBeDeclared } from "../../contracts/vocabulary.js";
import { bodiesOf, operandOf } from "../values/callees.js";
import { mayBeObject } from "../values/expressions.js";
import { isOpen } from "../values/parts.js";

const CARRIERS: readonly Node["kind"][] = ["Cast", "Property", "Object", "Array", "Declare"];

const isClone = (effect: Effect): boolean => effect.does === "use" && effect.access === "clone";

/** The arguments of a call that its function always clones, and of whose types it knows nothing. */
export function clonedByWrapper(project: Project, call: Call): Expression[] {
  const [body] = bodiesOf(project, call.callee);
  return (body?.parameters ?? []).flatMap((parameter, position) => {
    const operand = operandOf(call, position);
    if (!operand || !mayBeObject(operand) || !reachesSink(project, parameter)) return [];
    const { effects, throws } = contractOf(project, call);
    const isCloned = effects.some(
      (each) => isClone(each) && `${each.on}` === `${position}` && (each.when ?? true) === true,
    );
    // A wrapper that cannot throw has a plan for what cannot be cloned.
    return isCloned && throws !== false ? [operand] : [];
  });
}

/** Whether a parameter goes to a call that clones, by way of literals, constants and parameters as vague. */
const reachesSink = remembered((project, start: Parameter): boolean => {
  const nodes = new Set<Node>([start]);
  for (const node of nodes) {
    const { parent } = node;
    if (node.kind === "Parameter" || node.kind === "Declare") {
      const isVague = node.kind === "Declare" || vagueParametersIn(project, node.file).has(node);
      for (const mention of isVague ? mentionsOf(node) : []) nodes.add(mention);
    } else if (CARRIERS.includes(parent.kind)) nodes.add(parent);
    else if (parent.kind === "Call" && parent.callee !== node && mayBeDeclared(project, parent)) {
      if (declaredContractOf(project, parent)?.effects.some(isClone)) return true;
      const next = bodiesOf(project, parent.callee)[0]?.parameters[
        parent.arguments.indexOf(node as Expression)
      ];
      if (next) nodes.add(next);
    }
  }
  return false;
});

function mentionsOf({ target }: NodeOf<"Parameter" | "Declare">): readonly Node[] {
  return (target.kind === "Name" && target.variable?.references) || [];
}

/** Those that are passed on, and whose types say nothing. */
const vagueParametersIn = remembered(({ program }, file: SourceFile): ReadonlySet<Node> => {
  const passed = file.functions
    .flatMap(({ parameters }) => parameters)
    .filter(
      (node) =>
        node.type &&
        node.type.form !== "primitive" &&
        mentionsOf(node).some(({ parent }) => parent.kind === "Call" || CARRIERS.includes(parent.kind)),
    );
  program.expectTypes(() => passed.map(({ target }) => target));
  return new Set(passed.filter(({ target }) => program.typeOf(target).present.every(isOpen)));
});
