/** What a compiler has to offer. `classic.ts` and `native.ts` each fit one to it. */
import type ts from "typescript";

/** TypeScript 7's tree has the classic shape, with other numbers for its kinds and flags. */
export type RawNode = ts.Node;
export type RawFile = ts.SourceFile;

export interface RawType {
  readonly flags: number;
  readonly objectFlags?: number;
  readonly value?: unknown;
  readonly intrinsicName?: string;
  getSymbol(): RawSymbol | undefined;
  getProperties(): readonly RawSymbol[];
  getProperty(name: string): RawSymbol | undefined;
  getCallSignatures(): readonly RawSignature[];
  getConstructSignatures(): readonly RawSignature[];
  getNumberIndexType(): RawType | undefined;
  getStringIndexType(): RawType | undefined;
  getBaseTypes(): readonly RawType[] | undefined;
}

export interface RawSymbol {
  readonly name: string;
  readonly escapedName: unknown;
  readonly flags: number;
}

export interface RawSignature {
  readonly typeParameters?: readonly unknown[];
  getParameters(): readonly RawSymbol[];
  getReturnType(): RawType;
}

/** A declaration whose file need not have been fetched yet. */
export interface RawDeclaration {
  /** The same for each mention of one declaration. */
  readonly identity: unknown;
  readonly kind: number;
  readonly path: string;
  node(): RawNode;
}

type Numbering = Readonly<Record<string, number | string>>;

export interface Enums {
  readonly SyntaxKind: Numbering;
  readonly NodeFlags: typeof ts.NodeFlags;
  readonly TypeFlags: typeof ts.TypeFlags;
  readonly ObjectFlags: typeof ts.ObjectFlags;
  readonly SymbolFlags: typeof ts.SymbolFlags;
}

/** The questions that both checkers take in the same words. */
export interface RawChecker {
  getTypeOfSymbol(symbol: RawSymbol): RawType;
  getDeclaredTypeOfSymbol(symbol: RawSymbol): RawType;
  getShorthandAssignmentValueSymbol(node: RawNode): RawSymbol | undefined;
  getExportsOfModule(symbol: RawSymbol): readonly RawSymbol[];

  getContextualType(node: RawNode): RawType | undefined;
  getResolvedSignature(node: RawNode): RawSignature | undefined;
  getSignatureFromDeclaration(node: RawNode): RawSignature | undefined;
  getTypePredicateOfSignature(
    signature: RawSignature,
  ): { readonly parameterIndex?: number; readonly type?: RawType } | undefined;
  getApparentType(type: RawType): RawType;
  getAwaitedType(type: RawType): RawType | undefined;
  getBaseConstraintOfType(type: RawType): RawType | undefined;
  getTypeArguments(type: RawType): readonly RawType[];
  getIndexInfosOfType(type: RawType): readonly { readonly isReadonly: boolean }[];
  isTupleType(type: RawType): boolean;
  isTypeAssignableTo(source: RawType, target: RawType): boolean;
  typeToString(type: RawType): string;
}

export interface Backend {
  readonly enums: Enums;
  readonly checker: RawChecker;
  /** Where a relative path in the settings starts from. */
  readonly directory: string;
  /** Each question is a round trip, so asking ahead in a batch pays. */
  readonly isRemote: boolean;
  readonly paths: readonly string[];
  file(path: string): RawFile | undefined;
  /** A file's text, if possible without the cost of its tree. */
  text(path: string): string;
  typesAt(nodes: readonly RawNode[]): readonly RawType[];
  typesWritten(annotations: readonly RawNode[]): readonly RawType[];
  symbolsAt(nodes: readonly RawNode[]): readonly (RawSymbol | undefined)[];
  typesOf(symbols: readonly RawSymbol[]): readonly RawType[];
  /** What each alias stands for in the end. */
  targetsOf(aliases: readonly RawSymbol[]): readonly RawSymbol[];
  /** The members of a union or an intersection. */
  constituentsOf(type: RawType): readonly RawType[];
  aliasOf(type: RawType): RawSymbol | undefined;
  /** How many of a reference's type arguments are written: the last may be its `this` type. */
  arityOf(type: RawType): number;
  declarationsOf(symbol: RawSymbol): readonly RawDeclaration[];
  declarationOf(signature: RawSignature): RawDeclaration | undefined;
  declarationAt(node: RawNode): RawDeclaration;
  thisParameterOf(signature: RawSignature): RawSymbol | undefined;
  isReadonly(symbol: RawSymbol): boolean;
}
