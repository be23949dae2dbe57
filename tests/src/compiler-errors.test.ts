// The compiler's errors are part of the interface: each has to name the marker, the member at fault and a repair.
import { expect, test } from "vitest";
import { compilerErrors } from "./compiler-errors.js";

const PRELUDE = `
  import { clone, drop, type Mutex, own, share, tryClone } from "borrowck";
  import type { Borrowed, BorrowedMut, MaybeTry, Owned, Rc, Shared } from "borrowck";
  interface Doc { title: string; tags: string[] }
  interface Point { x: number }
  declare const doc: Doc, view: Borrowed<Doc>, settings: Shared<Doc>, point: Borrowed<Point>;
  declare const bytes: Borrowed<Uint8Array>, event: Borrowed<{ at: Date }>, names: Borrowed<Rc<string[]>>;
  declare const socket: { clone(): MaybeTry<1, "busy"> }, file: { clone(): Promise<1> }, hits: Mutex<number>;
  declare function print(doc: Doc): void;
  declare function hash(bytes: Uint8Array): void;
  declare function log(event: { at: Date }): void;
  declare function publish(doc: Owned<Doc>): void;
  declare function plot(point: Owned<Point>): void;
  declare function nudge(point: BorrowedMut<Point>): void;
`;

const MISTAKES: [code: string, ...words: string[]][] = [
  ["print(view)", "Borrowed<Doc>", "'tags'", "lend(view)"],
  ["print(settings)", "Shared<Doc>", "'tags'", "lend(view)"],
  ["hash(bytes)", "Borrowed<Uint8Array", "fill", "lend(view)"],
  ["log(event)", "Borrowed<{ at: Date; }>", "'at'", "lend(view)"],
  ["plot(point)", "Borrowed<Point>", "Owned<Point>", "clone(view)"],
  ["nudge(point)", "Borrowed<Point>", "take a BorrowedMut"],
  ["names.makeMut()", "Borrowed<Rc<string[]>>", "take a BorrowedMut"],
  ["drop(view)", "Borrowed<Doc>", "take an Owned"],
  ["publish(doc)", "Owned<Doc>", "own(value)"],
  ["share(own(doc))", "Owned<Doc>", "unique(fresh)"],
  ["clone({ socket })", "busy", "use tryClone"],
  ["tryClone({ file })", "use tryCloneAsync"],
  ["clone({ hits })", "Mutex", "share it through an Rc or an Arc"],
  // The compiler words these two by itself, and leaves no room for a repair.
  ['view.tags.push("new")', "Borrowed<string[]>", "'push'"],
  ['view.title = "New"', "'title'", "read-only"],
];

const errors = compilerErrors(PRELUDE + MISTAKES.map(([code]) => `${code};`).join("\n"));

test.each(MISTAKES.map(([code, ...words], at) => ({ code, words, error: errors[at] })))(
  "$code",
  ({ words, error }) => {
    for (const word of words) expect(error).toContain(word);
    expect(error).not.toContain("MembersExcept");
    expect(error).toMatchSnapshot();
  },
);
