/** Which values have nothing left after one walk. */
import { consumerOf } from "../../../compiler/syntax.js";
import type { Node } from "../../../compiler/tree.js";
import type { Type } from "../../../compiler/type.js";
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { typeOfThing } from "./heap.js";
import { isSurelyOfType } from "./kinds.js";

export const RUN_ONCE = [
  "Generator",
  "AsyncGenerator",
  "IteratorObject",
  "IterableIterator",
  "AsyncIterableIterator",
  "Readable",
];

export function runsOnce(run: Run, thing: Thing): boolean {
  return thing.shape.runsOnce ?? (!thing.shape.isSealed && isSurelyOfType(typeOfThing(run, thing), RUN_ONCE));
}

/** Only whoever supplies one of these knows whether it runs once. */
export function isAnyIterable(type: Type | undefined): boolean {
  return !!type?.present.some(({ symbol }) => symbol?.isPlatform && /^(?:Async)?Iterable$/.test(symbol.name));
}

export function mayRunOnce(type: Type | undefined): boolean {
  return !type || type.isUnknowable || isAnyIterable(type) || type.mayBePlatform(RUN_ONCE);
}

export function isWalkedAtOnce(call: Node): boolean {
  const consumer = consumerOf(call);
  return (
    consumer.kind === "ForEach" ||
    consumer.kind === "Spread" ||
    (consumer.kind === "Yield" && consumer.delegates)
  );
}
