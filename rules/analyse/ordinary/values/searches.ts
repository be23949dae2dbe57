/** Searches of a text for words, and of the answers that a callback gave. */
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import { UNDEFINED_POINT } from "../../machine/points.js";
import { sole, type Thing, type Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { termOf } from "./terms.js";

/** A text has one of the words that it is searched for at most, and so is taken to be that word. */
export function mentions(run: Run, text: Thing, word: Thing): Guard {
  if (
    typeof text.constant === "string" &&
    word.isConstant &&
    sole(wordIn(run, text, [word.alone]))!.isConstant
  )
    return text.constant.includes(String(word.constant)) ? TRUE : FALSE;
  if (!word.isConstant || text.isConstant) return run.truth(termOf(run, "has", [text, word]).alone);
  const subject = termOf(run, "word", [text]);
  const words = termOf(run, "words", [text]);
  const known = wordsSoughtIn(run, text);
  if (!known.includes(word)) words.operands = [...(words.operands ?? []), word.alone];
  // A word that is part of another may be there with it.
  const [wanted, overlaps] = [
    String(word.constant),
    (a: string, b: string): boolean => a.includes(b) || b.includes(a),
  ];
  const { point } = known.find(({ constant }) => overlaps(String(constant), wanted)) ?? word;
  const isSameWord = known.includes(word) || point === word.point;
  return run.logic.and(
    run.within(subject, [point!, point! + 1]),
    isSameWord ? TRUE : run.truth(termOf(run, "has", [text, word]).alone),
  );
}

export function wordsSoughtIn(run: Run, text: Thing): Thing[] {
  return (termOf(run, "words", [text]).operands ?? []).map((each) => each[0]!.item);
}

/** Which of the words that a callee searches a text for it has. A pattern is not tried. */
export function wordIn(run: Run, text: Thing, given: readonly Value[]): Value {
  const words = given.map((word) => String(sole(word)?.constant));
  const { constant } = text;
  if (typeof constant !== "string") return termOf(run, "word", [text]).alone;
  const found = words.find((word) => constant.includes(word));
  const isAnyPattern = words.some((word) => /[^\w /+-]/.test(word));
  return found === undefined && isAnyPattern ? termOf(run, "word", [text]).alone : run.constant(found);
}

/** The members that the run has not seen may be anything. */
export function hasTrueMember(run: Run, { cells }: Thing): Guard {
  const members = [...(cells?.values() ?? [])].filter(({ key }) => key !== "length");
  return members.reduce((any, cell) => run.logic.or(any, run.truth(run.read(cell))), run.choice());
}

/** A member that is undefined is that of a turn which was not taken. */
export function hasFalseMember(run: Run, { cells }: Thing): Guard {
  const isFalse = (thing: Thing): Guard =>
    thing.point === UNDEFINED_POINT ? FALSE : run.logic.not(run.truth(thing.alone));
  const members = [...(cells?.values() ?? [])].filter(({ key }) => key !== "length");
  return members.reduce((any, cell) => run.logic.or(any, run.test(run.read(cell), isFalse)), run.choice());
}
