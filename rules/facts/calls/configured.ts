import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import { dirname, join, resolve } from "node:path";
import type ts from "typescript";
import { compiler } from "../compiler.js";
import type { Operand } from "../effects.js";
import type { FileFacts } from "../file.js";
import { memoize } from "../memo.js";
import { originOf } from "../origin.js";
import { declaredName } from "../platform/lookup.js";
import { namesIn, type Declared, type Specifier } from "../settings.js";
import { receiverOf, unwrapped, type Call } from "../syntax.js";
import { lineageOf, presentMembers, symbolOf, typeOf } from "../types.js";

/** The innermost package in a path, since a package's dependencies may be installed inside it. */
const INSTALLED = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//;

/** The entries of one list of `settings.borrowck` that are about this call. */
export function configuredFor(facts: FileFacts, list: readonly Declared[], call: Call): readonly Declared[] {
  const name = declaredName(facts, call);
  if (name === undefined || !facts.settings.names.has(name)) return [];
  const receiver = receiverOf(call);
  return list.filter((entry) => {
    if (entry.function !== undefined)
      return namesSymbol(facts, entry.function, symbolOf(facts, unwrapped(call.callee)));
    if (entry.type === undefined || receiver === undefined || ![entry.method].flat().includes(name))
      return false;
    return namesType(facts, entry.type, typeOf(facts, receiver));
  });
}

export function operandOf(entry: Declared, call: Call): Operand {
  return entry.argument ?? (entry.method !== undefined && call.type === Syntax.CallExpression ? "this" : 0);
}

export function namesType(facts: FileFacts, specifier: Specifier, type: ts.Type): boolean {
  return presentMembers(type).some((member) =>
    lineageOf(facts, member).some((symbol) => namesSymbol(facts, specifier, symbol)),
  );
}

function namesSymbol(facts: FileFacts, specifier: Specifier, symbol: ts.Symbol | undefined): boolean {
  const declarations = symbol?.declarations ?? [];
  // A default export's symbol is named `default`; its declaration keeps the name.
  const names = [symbol?.name, ...declarations.map((node) => compiler.getNameOfDeclaration(node)?.getText())];
  if (!namesIn(specifier).some((name) => names.includes(name))) return false;
  return typeof specifier === "string" || declarations.some((node) => comesFrom(facts, specifier, node));
}

function comesFrom(
  { program }: FileFacts,
  specifier: Exclude<Specifier, string>,
  declaration: ts.Node,
): boolean {
  const file = declaration.getSourceFile();
  switch (specifier.from) {
    case "lib":
      return originOf(declaration) === "platform";
    case "file":
      if (specifier.path === undefined) return originOf(declaration) === "project";
      return resolve(file.fileName) === resolve(program.getCurrentDirectory(), specifier.path);
    case "package": {
      const name = specifier.package;
      const folders = [name, `@types/${name.replace(/^@(.+)\//, "$1__")}`];
      const ambient = compiler.findAncestor(
        declaration,
        (node) => compiler.isModuleDeclaration(node) && node.name.text === name,
      );
      return !!ambient || folders.includes(INSTALLED.exec(file.fileName)?.[1] ?? manifestNameOf(file) ?? "");
    }
  }
}

/** The name in the nearest manifest that has one. A workspace's package is not under `node_modules`. */
const manifestNameOf = memoize((file: ts.SourceFile): string | undefined => {
  for (let path = file.fileName; dirname(path) !== path; path = dirname(path)) {
    const manifest = join(dirname(path), "package.json");
    const name: unknown = compiler.readConfigFile(manifest, compiler.sys.readFile).config?.name;
    if (typeof name === "string") return name;
  }
  return undefined;
});
