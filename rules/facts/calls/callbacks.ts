import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { constantValueOf, type FileFacts } from "../file.js";
import { memoizeIn } from "../memo.js";
import { isPlatformSymbol } from "../origin.js";
import { intrinsicCalled } from "../signatures.js";
import {
  calleeName,
  memberName,
  propertyOf,
  receiverOf,
  unwrapped,
  type Call,
  type FunctionNode,
} from "../syntax.js";
import { mayBePlatformType, symbolOf, typeOf } from "../types.js";

/** When a function that is handed over runs. */
export type Timing =
  /** Once, before the call returns. */
  | "now"
  /** Any number of times, before the call returns. */
  | "each"
  /** At most once, after the call has returned. */
  | "later"
  /** Any number of times, after the call has returned. */
  | "often"
  /** For each chunk of a stream, until it ends the stream or throws. */
  | "streamed"
  | "unknown";

const EACH = new Set([
  ...[
    "forEach",
    "map",
    "flatMap",
    "filter",
    "find",
    "findIndex",
    "findLast",
    "findLastIndex",
    "some",
    "every",
  ],
  ...["reduce", "reduceRight", "sort", "toSorted", "replace", "replaceAll"],
]);
const LATER = new Set([
  ...["then", "catch", "finally", "once", "prependOnceListener", "setTimeout", "setImmediate", "nextTick"],
  ...["queueMicrotask", "requestAnimationFrame", "requestIdleCallback", "requestVideoFrameCallback"],
]);
const LISTENS = new Set(["addEventListener", "on", "addListener", "prependListener"]);
const OFTEN = new Set([
  "setInterval",
  "subscribe",
  "MutationObserver",
  "ResizeObserver",
  "IntersectionObserver",
]);

/** Events that an object fires once in its life, or after which it is done for. */
const SINGLE_EVENT =
  /^(?:load|loadend|DOMContentLoaded|open|ready|online|spawn|listening|connect|response|success|complete|upgradeneeded|install|activate|close|end|ended|finish|exit|abort|error|unload|beforeunload|pagehide|SIG\w+)$/;
const DISARMS =
  /\b(?:removeEventListener|removeListener|removeAllListeners|off|clearInterval|unsubscribe|disconnect|abort|terminate)\b|\.on\w+\s*=\s*(?:null|undefined)\b/;

export function timingOf(facts: FileFacts, call: Call, callback: FunctionNode): Timing {
  const name = calleeName(call) ?? "";
  const receiver = receiverOf(call);
  if (call.type === Syntax.NewExpression && name === "Promise") return "now";
  if (intrinsicCalled(facts, call) === "attempt") return "now";
  if (EACH.has(name) && receiver) return "each";
  if (
    /^(?:from|groupBy)$/.test(name) &&
    receiver?.type === Syntax.Identifier &&
    /Array$|^(?:Object|Map)$/.test(receiver.name)
  )
    return "each";
  if (LATER.has(name)) return "later";
  if (OFTEN.has(name)) return disarms(facts, callback) ? "later" : "often";
  if (!LISTENS.has(name)) return "unknown";
  const [event, , options] = call.arguments;
  if (options && mayAskForOnce(facts, options)) return "later";
  return timingOfListener(
    facts,
    event?.type === Syntax.Literal ? String(event.value) : "",
    receiver,
    callback,
  );
}

/** The `map` of a result or an option runs its callback once at most, so only a built-in's is known to repeat. */
export function isKnownToRepeat(facts: FileFacts, call: TSESTree.Node | undefined): boolean {
  if (call?.type !== Syntax.CallExpression || calleeName(call) === "forEach") return true;
  return isPlatformSymbol(symbolOf(facts, unwrapped(call.callee)));
}

/** For `port.onmessage = …`. */
export function timingOfAssigned(facts: FileFacts, target: TSESTree.Node, callback: FunctionNode): Timing {
  if (target.type !== Syntax.MemberExpression) return "unknown";
  const event = /^on([a-z]+)$/.exec(memberName(target) ?? "")?.[1];
  return event === undefined ? "unknown" : timingOfListener(facts, event, target.object, callback);
}

function timingOfListener(
  facts: FileFacts,
  event: string,
  source: TSESTree.Node | undefined,
  callback: FunctionNode,
): Timing {
  // A frame loads again whenever it navigates.
  const reloads =
    event === "load" && source && mayBePlatformType(facts, typeOf(facts, source), ["HTMLIFrameElement"]);
  return (SINGLE_EVENT.test(event) && !reloads) || disarms(facts, callback) ? "later" : "often";
}

/** Whether a function has code to cancel a timer or remove a listener. */
export const cancelsCallbacks = memoizeIn(({ sourceCode }: FileFacts, body: TSESTree.Node): boolean =>
  /\b(?:removeEventListener|removeListener|off|clear(?:Timeout|Interval|Immediate)|cancelAnimationFrame)\(/.test(
    sourceCode.getText(body),
  ),
);

function disarms({ sourceCode }: FileFacts, callback: FunctionNode): boolean {
  return DISARMS.test(sourceCode.getText(callback));
}

function mayAskForOnce(facts: FileFacts, written: TSESTree.Node): boolean {
  const node = unwrapped(written);
  const options = unwrapped((node.type === Syntax.Identifier && constantValueOf(facts, node)) || node);
  if (options.type === Syntax.Literal) return false;
  if (options.type !== Syntax.ObjectExpression) return true;
  const once = propertyOf(options, "once");
  if (!once) return options.properties.some(({ type }) => type === Syntax.SpreadElement);
  return once.type !== Syntax.Literal || once.value === true;
}
