/**
 * A value that a callback may use only until it is done:
 *
 *     await db.transaction(async (tx) => {      lent {tx}
 *       setTimeout(() => save(tx));             reported: the timer outlives the loan
 *     });                                       spent {tx}
 */
import { consumerOf } from "../../../compiler/syntax.js";
import type { FunctionNode, Node } from "../../../compiler/tree.js";
import type { Type } from "../../../compiler/type.js";
import type { Loan, Trail } from "../../../contracts/contract.js";
import { TRUE } from "../../machine/logic.js";
import { sole, type Thing, type Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { settled } from "../timing/tasks.js";
import { isElementKey } from "../values/collections.js";
import { checkLoan } from "./dangling.js";
import { spend } from "./spending.js";

const COLLECTIONS = ["Array", "ReadonlyArray", "Map", "Set"];

/** Puts what is lent among the arguments, makes the call, and ends the loan. */
export function lendTo(
  run: Run,
  callee: Thing | undefined,
  { position, state, isAwaited, hasParts, copiesResult, isReleasedLater }: Loan,
  given: Value[],
  trail: Trail,
  call: () => Value,
): Value {
  const callback = callee?.shape.closure?.node;
  const parameter = callback?.parameters[position]?.target;
  const lent = (given[position] && sole(given[position])) ?? run.object(parameter, {});
  if (parameter?.kind === "Name") lent.name = parameter.name;
  if (hasParts) lent.shape = { ...lent.shape, isLentWhole: true };
  while (given.length < position) given.push(run.unknown().alone);
  given[position] = lent.alone;

  const known = run.tasks.length;
  let result = call();
  if (isAwaited && !run.isDead) result = settled(run, result, trail);
  if (run.isDead) return result;

  const parts = hasParts && parameter ? partsOf(run, lent, run.project.program.typeOf(parameter)) : [];
  const lender =
    trail.inner || consumerOf(trail.node).kind !== "Call" ? trail : { node: consumerOf(trail.node) };
  const before = run.state;
  for (const thing of [lent, ...parts]) spend(run, thing.alone, state, lender, TRUE, true);
  // A promise that the callback returns may be waiting for the very work that it has started.
  const mayWait = !callback || (isAwaited && returnedBy(callback).some((node) => isPromise(run, node)));
  const tasks = run.tasks.slice(known);
  const site =
    callback?.file === run.node.file && !copiesResult && !isInInstance(lent)
      ? returnedBy(callback).at(-1)
      : undefined;
  const reported = run.findings.length;
  checkLoan(run, mayWait ? [] : tasks, result, site);
  // From here on only a use is a mistake, and not even that if it follows from an escape that was just reported.
  run.resume(before);
  for (const thing of isReleasedLater || run.findings.length > reported ? [] : [lent, ...parts])
    spend(run, thing.alone, state, lender, TRUE);
  for (const { waiting, perform } of tasks) if (!perform) run.lower(waiting);
  return result;
}

/** An object of a class may have other uses. It is followed, so one that needs what was lent is still reported. */
function isInInstance({ holders = [] }: Thing): boolean {
  return holders.some(({ owner }) => owner.shape.instanceOf);
}

function returnedBy({ nodes }: FunctionNode): Node[] {
  return nodes.flatMap((node) => (node.kind === "Return" && node.value) || []);
}

function isPromise({ project }: Run, node: Node): boolean {
  return project.program.typeOf(node).mayBePromise;
}

/** The plain objects and collections that have been read out of what was lent. */
function partsOf(run: Run, whole: Thing, type: Type): Thing[] {
  return [...(whole.cells?.values() ?? [])].flatMap((cell) => {
    const part = cell.initial && sole(cell.initial);
    const isElement = isElementKey(cell.key) || cell.key.startsWith("<");
    const inner = isElement
      ? (type.numberIndex ?? type.stringIndex)
      : (type.property(cell.key)?.type ?? type.stringIndex);
    return part?.home === cell && inner && inner.present.length > 0 && inner.present.every(isPlainData)
      ? [part, ...partsOf(run, part, inner)]
      : [];
  });
}

function isPlainData(type: Type): boolean {
  if (type.isPrimitive || type.isUnknowable || type.isCallable || type.is("Class")) return false;
  return type.is("Mapped") || !type.symbol?.isPlatform || type.mayBePlatform(COLLECTIONS);
}
