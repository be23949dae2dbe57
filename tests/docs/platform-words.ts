// Puts the models into the words of docs/platform.md.
import {
  isPath,
  LOCKED,
  NEEDS,
  OWNER,
  RESULT,
  SENT_WITH,
  VIEWED,
  type Effect,
  type Path,
} from "../../rules/contracts/contract.js";
import { DISPOSERS, type Resource, type SpentKind } from "../../rules/contracts/states.js";
import { VIEW_TYPES } from "../../rules/models/language/collections.js";
import type { Model, Proviso } from "../../rules/models/model.js";

export const code = (name: string) => `\`${name}\``;

function listOf(names: readonly string[]) {
  const isView = (name: string) => VIEW_TYPES.includes(name.replace("new ", ""));
  const [first, second] = names.filter(isView);
  const views = second ? [`${code(first!)} and the other views`] : [];
  return [...new Set(names.filter((name) => !second || !isView(name)).map(code)), ...views].join(", ");
}

/** Undefined for what only the model has a name for. */
function operandOf([root, ...keys]: Path): string | undefined {
  const whole = { this: "the receiver", [RESULT]: "the result" }[root as string];
  const operand = typeof root === "number" ? `argument ${root + 1}` : whole;
  if (!operand || keys.length === 0) return operand;
  if (keys[0] === VIEWED) return `the buffer under ${operand}`;
  if (keys[0] === LOCKED) return "its stream";
  if (keys.at(-1) === VIEWED) return `the buffer under ${operandOf([root, ...keys.slice(0, -1)])}`;
  return keys.some((key) => key.startsWith("<")) ? undefined : `${operand}'s ${code(keys.join("."))}`;
}

const SPENDING: Record<SpentKind, string> = {
  moved: "moves %",
  transferred: "transfers %",
  bodyRead: "consumes %",
  drained: "consumes %",
  exhausted: "walks % to its end",
  closed: "releases %",
  disposed: "releases %",
  begun: "sends the headers of %",
  ended: "finishes %",
  grown: "detaches %",
};

const TIMING = {
  now: "runs % at once",
  each: "runs % any number of times, at once",
  later: "runs % later, at most once",
  often: "runs % later, any number of times",
  streamed: "runs % for each chunk",
};

/** A phrase with `%` for the operand. None for the details that only serve the others. */
function phraseOf(effect: Effect): string | undefined {
  switch (effect.does) {
    case "spend":
      return effect.each ? "transfers what is listed in %" : SPENDING[effect.state.kind];
    case "use":
      return (
        {
          clone: typeof effect.on[0] === "number" && "copies %",
          body: "needs % unread",
          stream: "needs % to be free and open",
          wait: "waits for %",
          read: typeof effect.on[0] === "number" && "only looks at %",
          run: typeof effect.on[0] === "number" && "only borrows %",
        }[effect.access as string] || undefined
      );
    case "acquire":
      return `leaves % to be released (${effect.resource.name})`;
    case "keep":
      return effect.lasts ? "goes on needing %" : undefined;
    case "lock":
      return "locks %";
    case "revive":
      return "opens % again";
    case "call": {
      const { owes, lends } = effect;
      const owed = owes && (owes.resource === "by type" ? "any frame" : `a ${owes.resource.name}`);
      const terms = owed ? `, giving it ${owed} to release` : lends ? ", and only lends it its argument" : "";
      return (effect.isLater ? "runs % before its promise settles" : TIMING[effect.timing]) + terms;
    }
    case "store":
      return storeOf(effect);
    case "grow":
      return "detaches every view of the memory";
    case "cancel":
      return "takes back a callback";
    default:
      return undefined;
  }
}

function storeOf({ on, value: [first] = [] }: Effect & { does: "store" }) {
  const source = first && isPath(first.value) ? operandOf(first.value) : undefined;
  const key = on.length > 1 ? (on.at(-1) as string) : undefined;
  if (key === SENT_WITH) return `leaves the transfer to the call that is given ${operandOf([on[0]])}`;
  if (key?.includes("emits once")) return "gives what emits one value at most";
  if (!source || on[0] !== RESULT) return undefined;
  if (key === undefined) return `returns ${source}`;
  if (key === VIEWED) return `returns a view of ${source}`;
  if (key === OWNER) return `returns a part of ${source}`;
  return key.startsWith(NEEDS) && !key.includes("bytes")
    ? `returns something that needs ${source}`
    : undefined;
}

function provisoOf(proviso: Proviso = {}) {
  const either = (value: boolean | undefined, yes: string, no: string) =>
    value !== undefined && (value ? yes : no);
  const { callbackAt, hasCallback = callbackAt === undefined ? undefined : callbackAt >= 0 } = proviso;
  const parts = [
    proviso.hasAsyncCallback
      ? "with an asynchronous callback"
      : either(hasCallback, "with a callback", "with no callback"),
    either(proviso.isDiscarded, "if its result is dropped", "if its result is kept"),
    either(proviso.isAwaited, "if awaited", "if not awaited"),
    either(proviso.isStatic, "static", "not static"),
    proviso.isAtTopLevel && "at the top level",
    proviso.isDrained && "if the result is read to its end at once",
    proviso.atLeast && `with ${proviso.atLeast} or more arguments`,
    proviso.holds && `of ${listOf(proviso.holds)}`,
  ].filter(Boolean);
  return parts.length > 0 ? ` (${parts.join(", ")})` : "";
}

/** That a body must be unread to be consumed, or a stream unlocked to be locked, goes without saying. */
function isImplied({ does, on }: Effect, effects: readonly Effect[]) {
  const isUsedUp = (other: Effect) => /spend|lock/.test(other.does) && other.on.join() === on.join();
  return does === "use" && effects.some(isUsedUp);
}

function wordsOf({ effects, isQuiet }: Model) {
  const operandsByPhrase = new Map<string, Set<string>>();
  for (const effect of effects.filter((each) => !isImplied(each, effects))) {
    const [bare, operand] = [phraseOf(effect), operandOf(effect.on)];
    if (!bare || (bare.includes("%") && !operand)) continue;
    const phrase = effect.when === undefined ? bare : `sometimes ${bare}`;
    operandsByPhrase.set(phrase, (operandsByPhrase.get(phrase) ?? new Set()).add(operand ?? ""));
  }
  const phrases = [...operandsByPhrase].map(([phrase, operands]) =>
    phrase.replace("%", new Intl.ListFormat("en-GB").format(operands)),
  );
  return phrases.length === 0 && isQuiet ? "leaks nothing by failing" : phrases.join("; ");
}

/** A list, since a table would be as wide as its longest row of names. */
export function callsIn(models: readonly Model[]) {
  const lines = models.flatMap((model) => {
    const names = model.calls.filter((name) => !DISPOSERS.includes(name));
    const calls = names.map((name) =>
      name
        .replace("Symbol.asyncIterator", "for await")
        .replace(/^get /, ".")
        .replace("__promisify__", "promisify"),
    );
    const [owners, words] = [model.of ? ` of ${listOf(model.of)}` : "", wordsOf(model)];
    return words && calls.length > 0 ? `- ${listOf(calls)}${owners}${provisoOf(model.if)}: ${words}.` : [];
  });
  return [...new Set(lines)].join("\n");
}

/** Every resource that the models acquire. */
export function resourcesIn(models: readonly Model[]): Resource[] {
  const all = models
    .flatMap(({ effects }) => effects)
    .flatMap((effect) => (effect.does === "acquire" ? effect.resource : []));
  return [...new Map(all.toReversed().map((resource) => [resource.name, resource])).values()].reverse();
}

export function rowOf({ name, releasers, declaration, optional, mayLast, callable, advice }: Resource) {
  const ways = [...releasers.map((method) => `${method}()`), ...(declaration ? [declaration] : [])];
  return [
    name.includes(" ") ? name : code(name),
    listOf(ways) || (/`.*?`/.exec(advice ?? "")?.[0] ?? (callable ? "Calling it" : "")),
    optional ? "If the function releases it on some path" : mayLast ? "Unless it is kept for good" : "Always",
  ];
}
