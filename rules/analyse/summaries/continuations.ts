/**
 * A function that runs once, as the rest of its maker's work, inherits the resources that it alone goes on using:
 *
 *     const fd = openSync(path, "r");
 *     read(fd, bytes, 0, 4, 0, (error) => {
 *       if (error) return done(error);        reported, at `openSync`
 *       close(fd, done);
 *     });
 */
import { consumerOf, contains, functionAround, isDiscarded, unwrapped } from "../../compiler/syntax.js";
import type { Call, FunctionNode, Node, Variable } from "../../compiler/tree.js";
import { owedBy } from "../../contracts/callbacks.js";
import { RESULT, type Contract } from "../../contracts/contract.js";
import { declaredContractOf } from "../../contracts/declared.js";
import { conventionsOf } from "../../contracts/modelled.js";
import type { Project } from "../../contracts/project.js";
import { mayBeDeclared } from "../../contracts/vocabulary.js";
import { acquires } from "../../models/model.js";
import type { Finding } from "../findings.js";
import { apply } from "../ordinary/calls/apply.js";
import type { Run } from "../ordinary/run.js";
import { leaksSupposing } from "./supposing.js";

/** Where a resource was acquired, by what contract, and the variables that stand for it. */
interface Source {
  readonly node: Node;
  readonly contract: Contract;
  readonly variables: readonly Variable[];
}

export function forgottenCaptures(project: Project, node: FunctionNode): Finding[] {
  const call = consumerOf(node);
  if (call.kind !== "Call" || !mayContinue(node, call)) return [];
  const sources = [...node.captures.keys()].flatMap((variable) => sourceOf(project, variable) ?? []);
  const inherited = sources.filter(({ variables }) =>
    variables.every(({ references }) =>
      references.every((mention) => contains(node, mention) || isEarlierUse(project, mention, node)),
    ),
  );
  if (inherited.length === 0 || (unwrapped(call.callee) !== node && !isErrorFirst(project, node, call)))
    return [];
  return inherited.flatMap(({ node: origin, contract, variables }) => {
    const setUp = (run: Run): void => {
      const value = apply(
        run,
        { ...contract, throws: false },
        { arguments: [], isOpen: true, trail: { node: origin } },
        true,
      );
      for (const { item } of value) item.name = variables[0]!.name;
      for (const variable of variables) run.variable(variable).initial = value;
    };
    // A callback that throws ends the process.
    return leaksSupposing(project, node, setUp).filter(
      (leak) => leak.node === origin && (node.isAsync || leak.exit?.how !== "throw"),
    );
  });
}

/** It is the last argument of a call, or is itself called on the spot and left to run. */
function mayContinue(node: FunctionNode, call: Call): boolean {
  // A step that starts itself again passes everything on to its next run.
  if ([...node.captures.keys()].some(({ value }) => value?.kind === "Function" && contains(value, node)))
    return false;
  if (unwrapped(call.callee) !== node) return call.arguments.at(-1) === node && node.parameters.length > 0;
  return node.isAsync && isDiscarded(call) && consumerOf(call).kind !== "Await";
}

/** A listener for `error` may run any number of times. */
function isErrorFirst(project: Project, { parameters: [first] }: FunctionNode, call: Call): boolean {
  return (
    project.program.typeOf(first!.target).mayBePlatform(["Error"]) &&
    !conventionsOf(project, call).some(({ effects }) => effects.some(({ does }) => does === "call"))
  );
}

/** Another function, the code that follows, or whatever was given the resource may be the one to release it. */
function isEarlierUse(project: Project, mention: Node, node: FunctionNode): boolean {
  if (mention.end > node.pos || !contains(functionAround(mention), node)) return false;
  const use = consumerOf(mention);
  if (use.kind !== "Call") return /^(?:Member|If|Unary)$/.test(use.kind);
  const position = use.arguments.findIndex((argument) => unwrapped(argument) === mention);
  const stated = mayBeDeclared(project, use) ? declaredContractOf(project, use)?.effects : undefined;
  const effects = stated?.filter(({ on }) => on[0] === position) ?? [];
  return (
    position < 0 || (effects.length > 0 && effects.every(({ does }) => does === "use" || does === "spend"))
  );
}

function sourceOf(project: Project, variable: Variable): Source | undefined {
  const { how, owner, value, isReassigned } = variable;
  if (isReassigned || owner.role === "topLevel") return undefined;
  if (how === "parameter") {
    const owed = owedBy(project, owner);
    const variables = [owed?.position, owed?.releasedBy].flatMap((position) => {
      const target = position === undefined ? undefined : owner.parameters[position]?.target;
      return (target?.kind === "Name" && target.variable) || [];
    });
    return variables.includes(variable)
      ? { node: variables[0]!.declaration!, contract: { effects: acquires(owed!.resource) }, variables }
      : undefined;
  }
  const given = value && !how.endsWith("using") ? unwrapped(value) : undefined;
  const call = given?.kind === "Await" ? unwrapped(given.expression) : given;
  const contract =
    call?.kind === "Call" && mayBeDeclared(project, call) ? declaredContractOf(project, call) : undefined;
  const isNew = contract?.effects.some(({ does, on }) => does === "acquire" && on.join() === RESULT);
  return isNew && !!contract!.defers === (given !== call)
    ? { node: call!, contract: contract!, variables: [variable] }
    : undefined;
}
