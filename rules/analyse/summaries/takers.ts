/**
 * A function that releases its argument, or hands it on, wherever it gets to its end has taken it over:
 *
 *     function onFrame(frame) {
 *       if (paused) return frame.close();
 *       if (busy) return;                     reported
 *       queue.push(frame);
 *     }
 */
import { consumerOf, isDiscarded, resultsOf, unwrapped } from "../../compiler/syntax.js";
import type { FunctionNode, Name, Node } from "../../compiler/tree.js";
import { owedBy } from "../../contracts/callbacks.js";
import type { Project } from "../../contracts/project.js";
import { resourceOf } from "../../contracts/resources.js";
import type { Finding } from "../findings.js";
import { TRUE } from "../machine/logic.js";
import { closingsOf } from "../ordinary/calls/disposal.js";
import { acquire } from "../ordinary/questions/owed.js";
import type { Run } from "../ordinary/run.js";
import { ownCallsOf } from "./fields.js";
import { leaksSupposing } from "./supposing.js";

export function forgottenArguments(project: Project, node: FunctionNode): Finding[] {
  return node.parameters.flatMap(({ target, isRest }, position) => {
    const variable = target.kind === "Name" && !isRest ? target.variable : undefined;
    const closings = variable && !variable.isReassigned ? closingsOf(variable) : [];
    // A result may tell the caller that the resource is still its own.
    if (
      closings.length === 0 ||
      !resultsOf(node).every((result) => closings.includes(unwrapped(result) as never))
    )
      return [];
    if (!node.nodes.some(({ kind }) => kind === "Return") || owedBy(project, node)) return [];
    const resource = resourceOf(project, project.program.typeOf(target));
    // One release may be all that the function is for, and its early return the case of nothing to do.
    if (!resource || (closings.length === 1 && !resource.isTransient)) return [];
    if (variable!.references.some(isLookedUp)) return [];
    if (ownCallsOf(project, node).some((callee) => releasesItself(consumerOf(callee), position))) return [];
    const setUp = (run: Run): void => {
      const { alone } = run.operand(position, target, (target as Name).name);
      acquire(
        run,
        alone,
        { ...resource, declaration: undefined, isGuessed: true, isGiven: true },
        { node: target },
        TRUE,
      );
    };
    return leaksSupposing(project, node, setUp).filter(
      (leak) => leak.node === target && leak.exit?.how === "return",
    );
  });
}

/** `if (this.pending.has(frame)) return` may find that it has been taken over before. */
function isLookedUp(mention: Node): boolean {
  const call = consumerOf(mention);
  const test = call.parent.kind === "Unary" ? call.parent : call;
  return call.kind === "Call" && /^(?:If|Logical)$/.test(test.parent.kind) && !isDiscarded(call);
}

function releasesItself(call: Node, position: number): boolean {
  const argument = call.kind === "Call" ? call.arguments[position] : undefined;
  const variable = argument?.kind === "Name" ? argument.variable : undefined;
  return (
    !!variable && (variable.how.endsWith("using") || closingsOf(variable).some(({ pos }) => pos > call.pos))
  );
}
