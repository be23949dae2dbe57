/** What the rest of borrowck asks of a call or a function, whichever source its contract has. */
import { isAwaited, unwrapped } from "../compiler/syntax.js";
import type { Call, Expression, FunctionNode } from "../compiler/tree.js";
import {
  combined,
  EVERY,
  isPath,
  RESULT,
  UNSEEN,
  type Contract,
  type Effect,
  type Path,
  type Root,
  type Timing,
} from "../contracts/contract.js";
import { isDeclaredToThrow } from "../contracts/control.js";
import { declaredContractOf } from "../contracts/declared.js";
import { comesOnce } from "../contracts/listeners.js";
import { conventionsOf, modelsOfFunction, symbolCalled } from "../contracts/modelled.js";
import type { Project } from "../contracts/project.js";
import { receiverMarkerOf } from "../contracts/signatures.js";
import { statedContractOf } from "../contracts/stated.js";
import { classNamedBy, targetsOf, targetsOfSymbol } from "../contracts/targets.js";
import { mayBeDeclared } from "../contracts/vocabulary.js";
import { isElementKey } from "./ordinary/values/collections.js";
import { agreed } from "./summaries/agreement.js";
import { ALL, THOROUGH } from "./summaries/inquiries.js";
import { analysisOf } from "./summaries/summaries.js";

export type Writes = readonly (readonly string[])[];

/** All that a function does with these operands. */
export function summaryOf(
  project: Project,
  node: FunctionNode,
  operands: readonly Root[] = ["this", RESULT, ...node.parameters.keys()],
): Contract {
  const wanted = operands.map((root): Path => [
    root === "this" && node.role === "arrow"
      ? ([...node.captures.keys()].find(({ how }) => how === "this") ?? root)
      : root,
    ALL,
  ]);
  return analysisOf(project, node, operands.length > 0 ? 1 : THOROUGH, wanted).contract;
}

/** The contract of each function that a call may run. */
function contractsOf(project: Project, call: Call, operands: readonly Root[]): readonly Contract[] {
  const callee = unwrapped(call.callee);
  if (callee.kind === "Function") return [summaryOf(project, callee, operands)];
  if (!mayBeDeclared(project, call) || declaredContractOf(project, call))
    return [statedContractOf(project, call)];
  const targets = call.isNew
    ? [classNamedBy(project, call.callee)?.construct ?? []].flat()
    : targetsOf(project, call);
  return targets.length > 0
    ? targets.map((target) => summaryOf(project, target, operands))
    : [statedContractOf(project, call)];
}

/** It tells all that is done with the operands that are asked about. */
export function contractOf(
  project: Project,
  call: Call,
  operands: readonly Root[] = [...call.arguments.keys()],
): Contract {
  return agreed(contractsOf(project, call, operands));
}

/** The objects that a call may change, each by its keys from one operand. */
export function writesOfCall(project: Project, call: Call, operand: "this" | number): Writes {
  return contractsOf(project, call, [operand]).flatMap((contract) => writesOf(contract, operand));
}

/** The same for a function that is named, and not called. */
export function writesOfFunction(project: Project, callee: Expression, operand: "this" | number): Writes {
  const node = unwrapped(callee);
  const symbol = node.kind === "Function" ? undefined : symbolCalled(project, node);
  const models = symbol ? modelsOfFunction(project, symbol) : [];
  if (models.length > 0) return writesOf(combined(models), operand);
  const targets = node.kind === "Function" ? [node] : symbol ? targetsOfSymbol(project, symbol) : [];
  return targets.flatMap((target) => writesOf(summaryOf(project, target, [operand]), operand));
}

function writesOf({ effects }: Contract, operand: "this" | number): Writes {
  const writes = new Map<string, readonly string[]>();
  for (const effect of effects) {
    const [root, ...keys] = effect.on;
    // The `this` of a field's arrow function is the constructor's.
    const isThis = typeof root === "object" && root.how === "this";
    if ((isThis ? "this" : root) !== operand || effect.does !== "use" || effect.access !== "write") continue;
    const path = keys.map((key) => (isElementKey(key) ? EVERY : key));
    if (!path.some((key) => key !== EVERY && key.startsWith("<"))) writes.set(path.join(), path);
  }
  return [...writes.values()];
}

/** A class that is tagged, or a method whose `this` is marked, has said itself what needs exclusive access. */
export function mutatesOperand(project: Project, call: Call, operand: "this" | number): boolean {
  return (
    !(operand === "this" && receiverMarkerOf(project, call)) &&
    writesOfCall(project, call, operand).length > 0
  );
}

/** When the function at a position of a call runs; undefined if that is not known. */
export function timingOf(project: Project, call: Call, position: number): Timing | undefined {
  const callsOf = ({ effects }: Contract): (Effect & { does: "call" })[] =>
    effects.filter(
      (effect): effect is Effect & { does: "call" } =>
        effect.does === "call" && effect.on.length === 1 && effect.on[0] === position,
    );
  const own = callsOf(contractOf(project, call, [position]));
  const calls = own.length > 0 ? own : callsOf(combined([UNSEEN, ...conventionsOf(project, call)]));
  const timings = new Set(
    calls.map(({ timing, isLater, trail }) => (timing === "now" && isLater && !trail ? "later" : timing)),
  );
  if (timings.has("often") && timings.has("later")) return comesOnce(project, call) ? "later" : "often";
  if (timings.has("now") && calls.length > 1 && calls.every(({ trail }) => trail))
    return isRepeated(calls) ? "each" : "now";
  return (["often", "streamed", "later", "each", "now"] as const).find((timing) => timings.has(timing));
}

/** A summary has a call twice from one site if it is in a loop, and from two sites if it may be retried. */
function isRepeated(calls: readonly Effect[]): boolean {
  return (
    new Set(calls.map(({ trail }) => trail!.node)).size < calls.length ||
    calls.some(({ when }) => when === undefined)
  );
}

export function alwaysThrows(project: Project, call: Call): boolean {
  if (isDeclaredToThrow(project, call)) return true;
  const isThrower = ({ returns, throws, defers }: Contract): boolean =>
    returns === false && throws !== false && (!defers || isAwaited(call));
  return contractsOf(project, call, []).every(isThrower);
}

/** Whether a call may keep an argument, or give a way into it. */
export function isKeptBy(project: Project, call: Call, position: number): boolean {
  const isOfArgument = (term: unknown): boolean => isPath(term as Path) && (term as Path)[0] === position;
  return contractsOf(project, call, [position, RESULT]).some(({ effects, isComplete }) => {
    const keeps = (effect: Effect): boolean => {
      if (effect.does === "store")
        return !!effect.value?.some(
          ({ value }) => isOfArgument(value) && mayHoldObject(project, call, position, value as Path),
        );
      if (effect.does === "add") return isOfArgument(effect.value);
      if (effect.does === "call") return !!effect.arguments?.some(isOfArgument);
      return (
        effect.does === "keep" &&
        effect.how !== "doubted" &&
        isOfArgument(effect.on) &&
        mayHoldObject(project, call, position, effect.on)
      );
    };
    return effects.some(keeps) || (!isComplete && !effects.some(({ on }) => on[0] === position));
  });
}

/** A number that is read out of an argument is no way into it. */
function mayHoldObject({ program }: Project, call: Call, position: number, [, ...keys]: Path): boolean {
  const argument = call.arguments[position];
  let type = argument && program.typeOf(argument);
  for (const key of keys)
    type = type && (key === EVERY || isElementKey(key) ? type.numberIndex : type.property(key)?.type);
  return !type?.isPrimitive;
}
