/** Whether a listener runs again, for the checks that ask of one call rather than follow values. */
import { constantBehind, propertyOf } from "../compiler/syntax.js";
import type { Call, FunctionNode } from "../compiler/tree.js";
import { HANDLER, SINGLE_EVENTS } from "../models/conventions.js";
import { remembered, type Project } from "./project.js";
import { statedContractOf } from "./stated.js";

/** Whether a function has code to cancel a timer or remove a listener. */
export const cancels = remembered((project, { nodes }: FunctionNode): boolean =>
  nodes.some((node) => {
    if (node.kind === "Function") return cancels(project, node);
    if (node.kind === "Call")
      return statedContractOf(project, node).effects.some(({ does }) => does === "cancel");
    return (
      node.kind === "Assign" &&
      node.value.kind === "Literal" &&
      node.target.kind === "Member" &&
      HANDLER.test(node.target.key ?? "")
    );
  }),
);

/** For a call such as `addEventListener(event, listener, options)`. */
export function comesOnce(project: Project, call: Call): boolean {
  const [event, listener, options] = call.arguments.map((each) =>
    each.kind === "Spread" ? undefined : constantBehind(each),
  );
  const once = propertyOf(options, "once");
  const mayAskForOnce =
    options?.kind === "Object"
      ? !!once && (once.kind !== "Literal" || !!once.value)
      : !!options && options.kind !== "Literal";
  const isSingle = event?.kind === "Literal" && SINGLE_EVENTS.includes(String(event.value));
  return mayAskForOnce || isSingle || (listener?.kind === "Function" && cancels(project, listener));
}
