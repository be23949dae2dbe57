/** What a function that is written as an argument has to release, going by the call that it is given to. */
import { consumerOf, unwrapped } from "../compiler/syntax.js";
import type { FunctionNode } from "../compiler/tree.js";
import type { CallAction } from "./contract.js";
import { declaredContractOf } from "./declared.js";
import type { Project } from "./project.js";
import type { Resource } from "./states.js";
import { mayBeDeclared } from "./vocabulary.js";

export type Owed = NonNullable<CallAction["owes"]> & { readonly resource: Resource };

/** Such a function is held to its debt in its own run, where each way out can be told from the others. */
export function owedBy(project: Project, callback: FunctionNode): Owed | undefined {
  const call = callback.parameters.length > 0 ? consumerOf(callback) : undefined;
  if (call?.kind !== "Call" || !mayBeDeclared(project, call)) return undefined;
  for (const effect of declaredContractOf(project, call)?.effects ?? []) {
    if (effect.does !== "call" || !effect.owes || effect.owes.resource === "by type") continue;
    const given = effect.on.length === 1 ? call.arguments[effect.on[0] as number] : undefined;
    if (given && unwrapped(given) === callback) return effect.owes as Owed;
  }
  return undefined;
}
