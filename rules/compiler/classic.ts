/** TypeScript 5.9 and 6, which run in this process. */
import type ts from "typescript";
import type { Backend, RawChecker, RawDeclaration, RawNode } from "./backend.js";

export type ClassicCompiler = typeof ts;

/** The compiler has no public way to ask whether a mapped type or `as const` made a member `readonly`. */
interface Internals {
  getCheckFlags(symbol: ts.Symbol): number;
  readonly CheckFlags: { readonly Readonly: number };
}

function declarationAt(node: RawNode): RawDeclaration {
  return { identity: node, kind: node.kind, path: node.getSourceFile()?.fileName ?? "", node: () => node };
}

export function classicBackend(compiler: ClassicCompiler, program: ts.Program): Backend {
  // Making the checker also gives each node its parent.
  const checker = program.getTypeChecker();
  const internals = compiler as unknown as Internals;
  return {
    enums: compiler as unknown as Backend["enums"],
    checker: checker as unknown as RawChecker,
    directory: program.getCurrentDirectory(),
    isRemote: false,
    paths: program.getSourceFiles().map(({ fileName }) => fileName),
    file: (path) => program.getSourceFile(path),
    text: (path) => program.getSourceFile(path)?.text ?? "",
    typesAt: (nodes) => nodes.map((node) => checker.getTypeAtLocation(node)),
    typesWritten: (nodes) => nodes.map((node) => checker.getTypeFromTypeNode(node as ts.TypeNode)),
    symbolsAt: (nodes) => nodes.map((node) => checker.getSymbolAtLocation(node)),
    typesOf: (symbols) => symbols.map((symbol) => checker.getTypeOfSymbol(symbol as ts.Symbol)),
    targetsOf: (aliases) => aliases.map((alias) => checker.getAliasedSymbol(alias as ts.Symbol)),
    constituentsOf: (type) => (type as ts.UnionType).types,
    aliasOf: (type) => (type as ts.Type).aliasSymbol,
    arityOf: (type) => (type as ts.TypeReference).target.typeParameters?.length ?? 0,
    declarationsOf: (symbol) => (symbol as ts.Symbol).declarations?.map(declarationAt) ?? [],
    declarationOf(signature) {
      const { declaration } = signature as ts.Signature;
      return declaration && declarationAt(declaration);
    },
    declarationAt,
    thisParameterOf: (signature) => (signature as ts.Signature).thisParameter,
    isReadonly(raw) {
      const symbol = raw as ts.Symbol;
      const { SymbolFlags, ModifierFlags } = compiler;
      if (internals.getCheckFlags(symbol) & internals.CheckFlags.Readonly) return true;
      if (symbol.flags & SymbolFlags.Accessor) return !(symbol.flags & SymbolFlags.SetAccessor);
      const modifiers = symbol.valueDeclaration
        ? compiler.getCombinedModifierFlags(symbol.valueDeclaration)
        : 0;
      return (modifiers & ModifierFlags.Readonly) !== 0;
    },
  };
}
