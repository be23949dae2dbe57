/** What the compiler found no types for. To the rules, such a value is `any`. */
import type ts from "typescript";
import type { RawNode } from "./backend.js";
import type { Program } from "./program.js";
import { nodesIn } from "./syntax.js";

/** A name, and the first file that mentions it. */
export interface Unresolved {
  readonly name: string;
  readonly path: string;
}

/** The compiler knows these without a declaration. */
const BUILT_IN = ["arguments", "globalThis", "require", "module", "exports"];

type Mention = Unresolved & { readonly raw: RawNode };

/** Modules that are imported for a value or a type. */
export function unresolvedImports(
  program: Program,
  paths: readonly string[],
  isWanted: (specifier: string) => boolean,
): Unresolved[] {
  const mentions = paths.flatMap((path) => {
    const { imports = [] } = (program.backend.file(path) ?? {}) as { imports?: readonly ts.StringLiteral[] };
    return imports
      .filter((raw) => raw.parent && raw.pos >= 0 && !isForEffects(program, raw.parent) && isWanted(raw.text))
      .map((raw) => ({ name: raw.text, path, raw }));
  });
  return undeclared(program, mentions);
}

function isForEffects({ kindNames }: Program, user: RawNode): boolean {
  return kindNames[user.kind] === "ImportDeclaration" && !(user as ts.ImportDeclaration).importClause;
}

/** Global values and types. Each name is asked about once. */
export function unresolvedGlobals(program: Program, paths: readonly string[]): Unresolved[] {
  const [values, types] = [new Map<string, Mention>(), new Map<string, Mention>()];
  for (const path of paths) {
    const file = program.file(path);
    if (!file) continue;
    const { imports, typeNames } = file;
    for (const node of nodesIn(file, "Name")) {
      if (node.variable || values.has(node.name)) continue;
      // The compiler takes the name in `{ name }` for the member that it declares.
      const isKey = node.parent.kind === "Property" && node.parent.form === "shorthand";
      if (node.name && !isKey && !BUILT_IN.includes(node.name))
        values.set(node.name, { name: node.name, path, raw: node.raw });
    }
    const imported = new Set(imports.flatMap(({ names }) => names.map(({ local }) => local.name)));
    for (const [name, raw] of typeNames)
      if (!types.has(name) && !imported.has(name)) types.set(name, { name, path, raw });
  }
  return undeclared(program, [...values.values(), ...types.values()]);
}

function undeclared({ backend }: Program, mentions: readonly Mention[]): Unresolved[] {
  const symbols = backend.symbolsAt(mentions.map(({ raw }) => raw));
  return mentions
    .filter((_, at) => !symbols[at] || backend.declarationsOf(symbols[at]).length === 0)
    .map(({ name, path }) => ({ name, path }));
}
