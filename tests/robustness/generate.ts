import { Random } from "../judge/random.js";
import { grammarOf, type Grammar } from "./grammar.js";

const PLATFORM = `import { open, type FileHandle } from "node:fs/promises";
import { missing, type Missing } from "./nowhere.js";
interface Doc { value: number; inner: Doc; length: number[] }
class Resource { value = 1; close() {} [Symbol.dispose]() { this.close(); } }
declare const port: MessagePort;
declare function fail(): never;`;

const LIBRARY = `import { Arc, borrow, borrowMut, clone, Cow, drop, forget, isErr, ManuallyDrop, Mutex, own, pack, Rc, send, share, tryClone, unique, unpack, unwrap } from "borrowck";
import type { Borrowed, BorrowedMut, MaybeTry, Owned, Shared, Unique } from "borrowck";
declare function take(doc: Owned<Doc>): void;
declare function view(doc: Borrowed<Doc>): Borrowed<Doc>;
declare function edit(doc: BorrowedMut<Doc>, other: Borrowed<Doc>): BorrowedMut<Doc>;`;

const PARAMETERS = `a: <type>, b: <type>, c, reply: Response, buffer: ArrayBuffer, stream: ReadableStream, file: FileHandle, stack: DisposableStack`;
const LIBRARY_PARAMETERS = `doc: Owned<Doc>, rc: Rc<Doc>, mutex: Mutex<Doc>`;

const DEPTH = 5;
const FUNCTIONS = 4;

function expand(grammar: Grammar, random: Random, text: string, depth: number): string {
  return text.replace(/<([a-z]+)>/g, (_, name: string) => {
    const [leaves, branches] = grammar[name]!;
    const productions = branches && depth > 0 && random.chance(name === "e" ? 0.6 : 0.9) ? branches : leaves;
    return expand(grammar, random, random.pick(productions)!, depth - 1);
  });
}

export interface Source {
  readonly name: string;
  readonly text: string;
}

/** A module of senseless code, dense with what the rules follow. */
export function generate(seed: number, usesLibrary: boolean): Source {
  const random = new Random(seed);
  const hasJsx = random.chance(0.3);
  const parameters = `${PARAMETERS}, ${usesLibrary ? LIBRARY_PARAMETERS : "doc: Doc"}`;
  const outline = [
    "async function* helper(<parameters>) { <s> }",
    "function other(<v>: <type>) { <event>; return <e>; }",
    ...Array.from(
      { length: FUNCTIONS },
      (_, at) => `export async function* f${at}(${parameters}) {\n<s>\n<s>\n<s>\n}`,
    ),
    "export class Top { <member> <member> }",
    "namespace Space { export const <v> = <event>; <e>; }",
    "<using> top = <event>;",
    "export default <e>;",
  ].join("\n");
  const code = expand(grammarOf({ usesLibrary, hasJsx }), random, outline, DEPTH);
  return {
    name: `generated-${seed}.${hasJsx ? "tsx" : "ts"}`,
    text: [PLATFORM, usesLibrary ? LIBRARY : "", code].join("\n"),
  };
}
