/** What methods do that everyone names alike. These apply where no declaration, model or body says more. */
import type { Term } from "../contracts/contract.js";
import { all, any, calls, CANCELS, isOfType, isOneOf, not, term, uses, when, type Model } from "./model.js";

/** Methods that end a value's use, wherever they are found. */
export const CLOSING_NAMES: readonly string[] = [
  "close",
  "dispose",
  "release",
  "destroy",
  "free",
  "terminate",
  "disconnect",
];

/** Methods that may well release a value, so that calling one is no leak. */
export const ENDING_NAMES: readonly string[] = [
  ...CLOSING_NAMES,
  ...["end", "stop", "abort", "cancel", "commit", "rollback", "unlock", "finish", "finalize", "cleanup"],
  ...["unsubscribe", "disposeAsync", "shutdown", "kill", "quit", "move"],
];

/** A function with such a name, and no body to read, probably hands out something that stays another's. */
export const LOOKUP =
  /^(?:get|find|lookup|peek|current|shared|cached|default|use|ensure|at|first|last|resolve)(?![a-z])/;
/** Methods that take the next chunk from a source. */
export const READING = /^(?:read|next)$/;
export const COPYING = /^(?:clone|tryClone|try_clone|dup|duplicate|fork|copy|move)$/;
/** These still make sense on a disposed value. */
export const HARMLESS = /^(?:is|has|get|to|count|size|length|peek)(?![a-z])/;
export const DETACHING = /^(?:off|remove(?:Event|All)?Listeners?|unref)$/;
export const RESTARTING = /^(?:re)?(?:open|connect|start|init|initiali[sz]e|set|load|acquire)$/;
export const THROWING = /^throw(?!If|On|Unless|When|For)\w*(?:Error|Exception)$/;
export const STORING =
  /^(?:push|unshift|splice|fill|add|set|put|insert|append|prepend|enqueue|offer|store|send|write|give|replace)(?![a-z])/;
/** What is inside `assert.rejects(…)` or `expect(…).toThrow()` is meant to fail. */
export const EXPECTING_FAILURE = /^(?:rejects|throws\w*|toThrow\w*|assert(?:Rejects|Throws))$/;
/** `assert.equal(a, b)` and `expect(a).toBe(b)`. */
export const ASSERTING_EQUALITY =
  /^(?:equal|strictEqual|assert(?:Strict)?Equals|toBe|toEqual|toStrictEqual)$/;
/** Members by which an object tells whether it has been released, one way round or the other. */
export const TELLING_STATE =
  /closed|disposed|destroyed|released|freed|open|alive|active|state|status|completed|ended|^fd$|^ptr$/i;
/** Members that say where a resource is, and mean nothing once it is gone. */
export const LOCATING =
  /^(?:fd|port|url|address|origin)$|(?:^p|P)ath$|(?:^d|D)ir(?:ectory)?$|(?:^f|F)older$|(?:^f|F)ile(?:[nN]ame)?$/;
/** A property such as `onmessage`. */
export const HANDLER = /^on([a-z]+)$/;

/** The members of an event that give the object which fired it. */
export const EVENT_SOURCES: readonly unknown[] = ["target", "currentTarget"];

/** Events that an object fires once in its life, or after which it is done for. */
export const SINGLE_EVENTS = [
  ...[
    "load",
    "loadend",
    "DOMContentLoaded",
    "open",
    "ready",
    "online",
    "spawn",
    "listening",
    "connect",
    "response",
  ],
  ...[
    "success",
    "complete",
    "upgradeneeded",
    "install",
    "activate",
    "close",
    "end",
    "ended",
    "finish",
    "exit",
    "abort",
  ],
  ...[
    "error",
    "unload",
    "beforeunload",
    "pagehide",
    "SIGINT",
    "SIGTERM",
    "SIGHUP",
    "SIGQUIT",
    "SIGUSR1",
    "SIGUSR2",
  ],
];

/** After one of these, an object fires nothing but the last of its events. */
export const FINAL_EVENTS = [
  "end",
  "ended",
  "finish",
  "error",
  "abort",
  "timeout",
  "load",
  "success",
  "complete",
  "exit",
  "cancel",
  "flush",
  "close",
  "loadend",
  "SIGINT",
  "SIGTERM",
  "SIGHUP",
  "SIGQUIT",
];
/** These may come at any time, whatever the code that listens is waiting for. */
export const INTERRUPTING_EVENTS = ["abort", "aborted", "close", "timeout"];
export const LAST_EVENTS = ["close", "loadend"];
/** Calls that only tidy up, or pass on what is too late anyway. Code that ignores their failure means to. */
export const TIDYING = /^(?:close|cancel|abort|end|enqueue|terminate)$/;

// A frame loads again whenever it navigates.
const COMES_ONCE: Term = any(
  all(
    term("surely", isOneOf([0], SINGLE_EVENTS)),
    not(all(isOneOf([0], ["load"]), isOfType("this", "HTMLIFrameElement"))),
  ),
  term("maybe", [2, "once"]),
);

/** Its operands are the event's name, the listener and the options. */
export const LISTENS: Model = {
  calls: ["addEventListener", "on", "addListener", "prependListener"],
  effects: [
    ...when(COMES_ONCE, calls(1, "later", { event: [0] })),
    ...when(not(COMES_ONCE), calls(1, "often", { event: [0] })),
  ],
};

export const CONVENTIONS: readonly Model[] = [
  LISTENS,
  { calls: ["once", "prependOnceListener"], effects: [calls(1, "later", { event: [0] })] },
  { calls: ["subscribe"], effects: [calls(0, "often")] },
  { calls: ["then", "catch", "finally"], effects: [calls(0, "later")] },
  { calls: ["forEach"], effects: [calls(0, "each")] },
  {
    calls: [
      "removeEventListener",
      "removeListener",
      "removeAllListeners",
      "off",
      "unsubscribe",
      "disconnect",
      "abort",
      "terminate",
    ],
    effects: [CANCELS, uses(0, "test"), uses(1, "test")],
  },
  { calls: ["close", "destroy", "dispose", "stop"], effects: [CANCELS] },
  {
    calls: ["sleep", "delay", "wait", "pause", "tick", "nextTick", "nextFrame", "yield", "catch"],
    effects: [],
    isQuiet: true,
  },
  { calls: ENDING_NAMES.filter((name) => name !== "commit"), if: { atMost: 0 }, effects: [], isQuiet: true },
  // These only ask which object they were given, or are a test's way to look at a spent value.
  {
    calls: [
      "has",
      "includes",
      "indexOf",
      "delete",
      "is",
      "expect",
      "assert",
      "equal",
      "strictEqual",
      "ok",
      "toBe",
    ],
    effects: [uses(0, "test"), uses(1, "test")],
  },
];
