/** The functions that walk an iterable to its end. An iterator or a stream has nothing left afterwards. */
import type { Effect } from "../../contracts/contract.js";
import { EXHAUSTED } from "../../contracts/states.js";
import {
  gives,
  isOfType,
  keeps,
  onReturn,
  spends,
  term,
  uses,
  when,
  type Model,
  type Operand,
} from "../model.js";
import { DRAINED } from "../web/streams.js";

export const exhausts = (on: Operand): Effect[] => [uses(on, "walk"), onReturn(spends(on, EXHAUSTED))];

/** The same for an operand that may be a web stream. */
export function drains(on: Operand): Effect[] {
  return [
    ...exhausts(on),
    ...when(isOfType(on, "ReadableStream"), uses(on, "stream"), spends(on, DRAINED)),
    keeps(on),
  ];
}

export const ITERATOR_MODELS: readonly Model[] = [
  { calls: ["new Set", "new WeakSet"], effects: exhausts(0) },
  {
    calls: ["new Map", "new WeakMap"],
    if: { atLeast: 1 },
    effects: [...exhausts(0), gives(term("map", [0]))],
    throws: false,
  },
  {
    calls: ["from", "groupBy"],
    of: ["ArrayConstructor", "ObjectConstructor", "MapConstructor"],
    effects: exhausts(0),
  },
  { calls: ["fromEntries"], effects: [...exhausts(0), keeps(0)] },
  { calls: ["fromAsync"], effects: drains(0) },
  { calls: ["toArray", "forEach", "reduce"], of: ["IteratorObject", "Readable"], effects: exhausts("this") },
];
