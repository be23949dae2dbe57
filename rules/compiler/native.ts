/** TypeScript 7, which runs as a process of its own. */
import type { Node, TypeNode } from "ts7/ast";
import type * as ts7 from "ts7/sync";
import type { Backend, Enums, RawChecker, RawDeclaration, RawFile, RawNode } from "./backend.js";
import type { Unsaved } from "./compiler.js";
import { readText } from "./disk.js";

/** Every node that the compiler sends has its place in the file's list. */
interface Indexed {
  readonly index: number;
}

export function nativeBackend(
  api: ts7.API,
  enums: Enums,
  program: ts7.Program,
  directory: string,
  unsaved: Unsaved,
): Backend {
  const { checker } = program.getProject();
  const paths = program.getSourceFileNames();
  // A handle names its file in lower case where the disk ignores case.
  const pathsByKey = new Map<string, string>(paths.map((path) => [program.getCanonicalFileName(path), path]));
  const files = new Map<string, RawFile | undefined>();

  function file(path: string): RawFile | undefined {
    if (!files.has(path) && pathsByKey.has(program.getCanonicalFileName(path)))
      files.set(path, program.getSourceFile(path) as unknown as RawFile | undefined);
    return files.get(path);
  }

  function declarationOf(handle: ts7.NodeHandle): RawDeclaration {
    const path = pathsByKey.get(handle.path) ?? handle.path;
    const node = (): RawNode => handle.resolve() as unknown as RawNode;
    return { identity: `${handle.index} ${path}`, kind: handle.kind, path, node };
  }

  const remote = (nodes: readonly RawNode[]): readonly Node[] => nodes as unknown as readonly Node[];
  return {
    enums,
    checker: checker as unknown as RawChecker,
    directory,
    isRemote: true,
    paths,
    file,
    text: (path) => files.get(path)?.text ?? unsaved.get(path) ?? textOnDisk(path) ?? file(path)?.text ?? "",
    typesAt: (nodes) => (nodes.length > 0 ? checker.getTypeAtLocation(remote(nodes)) : []),
    typesWritten: (nodes) =>
      api.batch(...remote(nodes).map((node) => checker.getTypeFromTypeNode.gen(node as TypeNode))),
    symbolsAt: (nodes) => (nodes.length > 0 ? checker.getSymbolAtLocation(remote(nodes)) : []),
    typesOf: (symbols) => checker.getTypeOfSymbol(symbols as readonly ts7.Symbol[]),
    targetsOf: (aliases) =>
      api.batch(...aliases.map((alias) => checker.getAliasedSymbol.gen(alias as ts7.Symbol))),
    constituentsOf: (type) => (type as ts7.UnionType).getTypes(),
    aliasOf: (type) => (type as ts7.Type).getAliasSymbol(),
    arityOf(type) {
      // A tuple's target lists no type parameters here.
      const target = (type as ts7.TypeReference).getTarget() as ts7.InterfaceType & Partial<ts7.TupleType>;
      return (target.elementFlags ?? target.getTypeParameters()).length;
    },
    declarationsOf: (symbol) => (symbol as ts7.Symbol).declarations.map(declarationOf),
    declarationOf(signature) {
      const { declaration } = signature as unknown as ts7.Signature;
      return declaration && declarationOf(declaration);
    },
    declarationAt(node) {
      const path = node.getSourceFile().fileName;
      return {
        identity: `${(node as unknown as Indexed).index} ${path}`,
        kind: node.kind,
        path,
        node: () => node,
      };
    },
    thisParameterOf: (signature) => (signature as unknown as ts7.Signature).getThisParameter(),
    isReadonly: (symbol) => checker.isReadonlySymbol(symbol as ts7.Symbol),
  };
}

/** The file may have gone since the compiler read it. */
function textOnDisk(path: string): string | undefined {
  try {
    return readText(path);
  } catch {
    return undefined;
  }
}
