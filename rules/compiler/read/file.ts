import type { Enums, RawFile } from "../backend.js";
import type * as tree from "../tree.js";
import { beginFunction } from "./functions.js";
import { append, Reader, type Draft } from "./reader.js";
import { readStatements } from "./statements.js";

/** The compiler keeps an unchanged file from one program to the next, and so its tree is kept too. */
const trees = new WeakMap<RawFile, tree.SourceFile>();

export function readFile(raw: RawFile, enums: Enums): tree.SourceFile {
  let file = trees.get(raw);
  if (!file) trees.set(raw, (file = read(raw, enums)));
  return file;
}

function read(raw: RawFile, enums: Enums): tree.SourceFile {
  const file: Draft = {
    path: raw.fileName,
    text: raw.text,
    topLevel: undefined as never,
    functions: [],
    classes: [],
    imports: [],
    byKind: new Map(),
    accesses: new Map(),
    definitions: new Map(),
    declaredKeys: new Set(),
    typeNames: new Map(),
    declared: new Map(),
  };
  const r = new Reader(file, enums);
  file.topLevel = r.current = beginFunction(r, raw, "topLevel");
  file.topLevel.body = readStatements(r, raw.statements);
  r.adoptInto(file.topLevel);
  r.resolveNames();
  for (const { nodes } of file.functions) for (const node of nodes) append(file.byKind, node.kind, node);
  return file;
}
