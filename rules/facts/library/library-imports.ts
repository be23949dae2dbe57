import { ASTUtils, AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "../compiler.js";
import type { FileFacts } from "../file.js";
import { memoizeFor } from "../memo.js";
import { intrinsicOf } from "../tags.js";
import { symbolOf } from "../types.js";

/** How a file can name one of the library's functions. */
export interface LibraryName {
  readonly text: string;
  /** Absent if the function is imported already. */
  readonly missing?: {
    /** An import from a module that exports it, if the file has one. */
    readonly beside: TSESTree.ImportDeclaration | undefined;
  };
}

const importsOf = memoizeFor(({ sourceCode }: FileFacts): readonly TSESTree.ImportDeclaration[] =>
  sourceCode.ast.body.filter((node) => node.type === Syntax.ImportDeclaration),
);

function exportsFunction(facts: FileFacts, { source }: TSESTree.ImportDeclaration, name: string): boolean {
  const { checker } = facts;
  const module = checker.getSymbolAtLocation(facts.tsNode(source));
  const exported = module && checker.tryGetMemberInModuleExports(name, module);
  const isAlias = (symbol: ts.Symbol): boolean => (symbol.flags & compiler.SymbolFlags.Alias) !== 0;
  return intrinsicOf(exported && isAlias(exported) ? checker.getAliasedSymbol(exported) : exported) === name;
}

/** Whether the file imports the library, or a module that passes its exports on. */
export const importsLibrary = memoizeFor((facts: FileFacts): boolean =>
  importsOf(facts).some(
    (declaration) =>
      exportsFunction(facts, declaration, "clone") ||
      declaration.specifiers.some(({ local }) => intrinsicOf(symbolOf(facts, local))),
  ),
);

/** Undefined if the name means something else at `place`. */
export function libraryNameAt(facts: FileFacts, place: TSESTree.Node, name: string): LibraryName | undefined {
  const scope = facts.sourceCode.getScope(place);
  const isVisible = (local: TSESTree.Identifier): boolean =>
    ASTUtils.findVariable(scope, local.name)?.identifiers[0] === local;

  for (const declaration of importsOf(facts)) {
    for (const specifier of declaration.importKind === "type" ? [] : declaration.specifiers) {
      const { local } = specifier;
      if (specifier.type === Syntax.ImportNamespaceSpecifier) {
        if (exportsFunction(facts, declaration, name) && isVisible(local))
          return { text: `${local.name}.${name}` };
      } else if (intrinsicOf(symbolOf(facts, local)) === name && isVisible(local))
        return { text: local.name };
    }
  }
  if (ASTUtils.findVariable(scope, name)) return undefined;
  const sources = importsOf(facts).filter((declaration) => exportsFunction(facts, declaration, name));
  return {
    text: name,
    missing: { beside: sources.find(({ importKind }) => importKind !== "type") ?? sources[0] },
  };
}
