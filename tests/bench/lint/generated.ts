import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const PRELUDE = `import type { Borrowed, BorrowedMut, Owned } from "borrowck";
export interface Page { size: number; lines: string[] }
export interface Book { front: Owned<Page>; back: Owned<Page> }
export declare function newPage(): Owned<Page>;
export declare function newBook(): Owned<Book>;
export declare function bind(page: Owned<Page>): void;
export declare function read(page: Borrowed<Page>): number;
export declare function edit(page: BorrowedMut<Page>, size: number): void;
export declare function linesOf(page: Borrowed<Page>): Borrowed<string[]>;
export declare function flip(): boolean;
`;

const IMPORTS = `import { open } from "node:fs/promises";
import { borrow, borrowMut, clone, Mutex, Rc, type Borrowed, type Owned } from "borrowck";
import { bind, edit, flip, linesOf, newBook, newPage, read, type Page } from "./prelude.js";
`;

const denseFunction = (id: number) => `
export async function work${id}(given: Owned<Page>, lent: Borrowed<Page>, total: Mutex<number>): Promise<number> {
  const book = newBook();
  let page = newPage();
  const view = borrow(given);
  for (const line of linesOf(view)) {
    if (line.length > ${id}) break;
    edit(page, read(lent));
  }
  try {
    borrowMut(book.front).size = read(view);
    if (flip()) {
      bind(page);
      page = newPage();
    }
  } finally {
    bind(book.back);
  }
  using shared = new Rc(clone(lent));
  using guard = await total.lock();
  guard.value += shared.value.size + read(page);
  bind(given);
  return guard.value;
}
`;

const markedOwner = (id: number) => `  const page${id} = newPage();
  try {
    while (flip()) edit(page${id}, read(page${id}));
  } finally {
    bind(page${id});
  }
`;

const fileOwner = (id: number) => `  const file${id} = await open("${id}");
  try {
    while (flip()) await file${id}.stat();
  } finally {
    await file${id}.close();
  }
`;

/** Each project has exactly one bug, on its last line of code. */
const lastLine = (statement: string) => `  ${statement};\n}\n`;

const times = (count: number, part: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => part(at)).join("");
const readTwice = (reader: string) =>
  `export async function last(reply: Response) {\n  await ${reader}(reply);\n${lastLine("await reply.text()")}`;

export const SHAPES = {
  "files dense with markers": (count: number) => [
    ...Array.from(
      { length: count },
      () => IMPORTS + Array.from({ length: 10 }, (_, id) => denseFunction(id)).join(""),
    ),
    `${IMPORTS}export function last(page: Owned<Page>): void {\n  bind(page);\n${lastLine("read(page)")}`,
  ],
  "marked owners in one function": (count: number) => [
    `${IMPORTS}export function all(): void {\n${Array.from({ length: count }, (_, id) => markedOwner(id)).join("")}${lastLine("read(page0)")}`,
  ],
  "file handles in one function": (count: number) => [
    `${IMPORTS}export async function all(): Promise<void> {\n${Array.from({ length: count }, (_, id) => fileOwner(id)).join("")}${lastLine("await file0.stat()")}`,
  ],
  "branches that read one body": (count: number) => [
    `export async function all(reply: Response, kind: number) {\n${times(count, (at) => `  if (kind === ${at}) await reply.text();\n`)}${lastLine("await reply.json()")}`,
  ],
  "files in a chain of calls": (count: number) => [
    ...Array.from(
      { length: count },
      (_, at) =>
        `import { step as next } from "./file${at + 1}.js";\nexport const step = (reply: Response): unknown => next(reply);\n`,
    ),
    "export const step = (reply: Response): unknown => reply.json();\n",
    `import { step } from "./file0.js";\n${readTwice("step")}`,
  ],
  "functions in one cycle": (count: number) => [
    times(
      count,
      (at) =>
        `function turn${at}(reply: Response): unknown {\n  return Math.random() < 0.5 ? turn${(at + 1) % count}(reply) : ${at + 1 < count ? `turn${(at * 7) % count}(reply)` : "reply.json()"};\n}\n`,
    ) + readTwice("turn0"),
  ],
};

/** Writes a project that imports `borrowck` from `declarations`. */
export function writeProject(
  folder: string,
  sources: string[],
  tsconfig: string,
  declarations: string,
): string {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, "src"), { recursive: true });
  const config = JSON.parse(tsconfig);
  config.compilerOptions.paths = { borrowck: [declarations] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  writeFileSync(join(folder, "src/prelude.ts"), PRELUDE);
  sources.forEach((text, at) => writeFileSync(join(folder, `src/file${at}.ts`), text));
  return folder;
}
