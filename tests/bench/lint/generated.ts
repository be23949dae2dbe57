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
