// Puts the platform table into the words of docs/platform.md.
import { LOCKED, VIEWED, type Effect, type Proviso } from "../../rules/facts/effects.js";
import type { PlatformEntry } from "../../rules/facts/platform/entry.js";

export const code = (name: string) => `\`${name}\``;
export const listOf = (names: readonly string[], joint = ", ") => names.map(code).join(joint);

function operandOf({ on, member }: Effect) {
  const operand = on === "this" ? "the receiver" : `argument ${on + 1}`;
  if (member === VIEWED) return `the buffer under ${operand}`;
  if (member === LOCKED) return "its stream";
  return member === undefined ? operand : `${operand}'s ${code(member)}`;
}

/** A phrase with `%` for the operand. */
function phraseOf(effect: Effect): string {
  switch (effect.does) {
    case "spend":
      if (effect.member === LOCKED) return "leaves % unfit to be a body";
      if (effect.state.frozen)
        return `gives up drawing on % and setting its ${listOf(effect.state.frozen, " or ")}`;
      return {
        moved: "moves %",
        transferred: "transfers %",
        bodyRead: "consumes %",
        drained: "finishes %",
        closed: "releases %",
        disposed: "releases %",
      }[effect.state.kind];
    case "transferEach":
      return "transfers what is listed in %";
    case "need":
      if (effect.access === "clone") return "copies %, with all that is in it";
      return effect.access === "body" ? "needs % unread" : "needs % not to be locked or given up";
    case "lock":
      return `locks % ${{ released: "until the result is released", settled: "until it is awaited", never: "for good" }[effect.until]}`;
    case "look":
      return "only looks at %";
    case "adopt":
      return "may take over %";
    case "lend":
      return "returns something that needs %";
    case "forward":
      if (effect.as === VIEWED) return "returns a view of %";
      return effect.as === undefined ? "returns %" : `makes % the result's ${code(effect.as)}`;
    default:
      throw new Error(`docs/platform.md has no words for "${effect.does}"`);
  }
}

function provisoOf({ type, drained, without, arguments: count, awaited }: Proviso = {}) {
  const parts = [
    type && `if of type ${listOf(type, " or ")}`,
    awaited && "if awaited",
    drained && "if the result is read to its end at once",
    count && (count === 1 ? "if given an argument" : `if given ${count} arguments or more`),
    without && `unless ${listOf(without.slice(1) as string[], " or ")} is given`,
  ].filter(Boolean);
  return parts.length > 0 ? ` (${parts.join(", ")})` : "";
}

/** That a body must be unread to be consumed, or a stream unlocked to be locked, goes without saying. */
function isImplied(effect: Effect, effects: readonly Effect[]) {
  const isUsedUp = (other: Effect) =>
    (other.does === "spend" || other.does === "lock") && operandOf(other) === operandOf(effect);
  return effect.does === "need" && effects.some(isUsedUp);
}

export function rowOf({ calls, of, effects, acquires, member }: PlatformEntry) {
  const operandsByPhrase = new Map<string, string[]>();
  for (const effect of effects.filter((one) => !isImplied(one, effects))) {
    const phrase = phraseOf(effect) + provisoOf(effect.when);
    operandsByPhrase.set(phrase, [...(operandsByPhrase.get(phrase) ?? []), operandOf(effect)]);
  }
  const phrases = [...operandsByPhrase].map(([phrase, operands]) =>
    phrase.replace("%", new Intl.ListFormat("en-GB").format(operands)),
  );
  const where = member ? ` as its ${code(member)}` : "";
  const words = [...phrases, ...(acquires ? [`returns a new ${code(acquires)}${where}`] : [])].join("; ");
  return [
    listOf(calls.map((call) => (call === "Symbol.asyncIterator" ? "for await" : call))),
    listOf(of ?? []),
    words.charAt(0).toUpperCase() + words.slice(1),
  ];
}
