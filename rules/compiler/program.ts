/** One program of one compiler. With the tree, this is all that the rest of borrowck sees of TypeScript. */
import type ts from "typescript";
import type { Backend, RawDeclaration, RawNode, RawSignature, RawSymbol, RawType } from "./backend.js";
import { Batches } from "./batches.js";
import { Declaration } from "./declaration.js";
import { kindNamesOf, type KindName } from "./kinds.js";
import { isDeclarationFile, originOfPath, type Origin } from "./origin.js";
import { readFile } from "./read/file.js";
import { Signature, Sym } from "./symbol.js";
import { isCallee, unwrapped } from "./syntax.js";
import { hasTags } from "./tags.js";
import type { Call, FunctionNode, Member, Name, Node, Site, SourceFile, TypeNode } from "./tree.js";
import { Type } from "./type.js";

/** A global declaration file with all of these describes a runtime, as the one that `wrangler types` writes does. */
const RUNTIME_GLOBALS = ["fetch", "Response", "ReadableStream"];

/** Makes each value of a map at its first use. */
function cached<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    let value = values.get(key);
    if (value === undefined && !values.has(key)) values.set(key, (value = make(key)));
    return value as Value;
  };
}

export class Program {
  readonly kindNames: readonly KindName[];
  readonly #types = new Map<RawNode, Type>();
  readonly #symbols = new Map<RawNode, RawSymbol | undefined>();
  readonly #written = new Map<RawNode, Type>();
  readonly #targets = new Map<RawSymbol, RawSymbol>();
  readonly #declarations = new Map<unknown, Declaration>();
  readonly #typeBatches = new Batches((nodes) => unasked(nodes, typedNodeOf, this.#types));
  readonly #symbolBatches = new Batches((nodes) => unasked(nodes, namingNodeOf, this.#symbols));
  #sources: readonly SourceFile[] | undefined;

  constructor(readonly backend: Backend) {
    this.kindNames = kindNamesOf(backend.enums);
  }

  /** The tree of a file that has code. */
  readonly file = cached((path: string): SourceFile | undefined => {
    const raw = isDeclarationFile(path) || path.endsWith(".json") ? undefined : this.backend.file(path);
    return raw && readFile(raw, this.backend.enums);
  });

  /** Every file that has code. */
  get sources(): readonly SourceFile[] {
    return (this.#sources ??= this.backend.paths.flatMap((path) => this.file(path) ?? []));
  }

  readonly originOf = cached((path: string): Origin => {
    const origin = originOfPath(path);
    return origin === "project" && isDeclarationFile(path) && this.describesRuntime(path)
      ? "platform"
      : origin;
  });

  private describesRuntime(path: string): boolean {
    const names = Array.from(
      this.backend.file(path)?.statements ?? [],
      (each) => (each as ts.ClassDeclaration).name?.text,
    );
    return !this.isModule(path) && RUNTIME_GLOBALS.every((name) => names.includes(name));
  }

  /** False for a script, whose declarations are global. */
  isModule(path: string): boolean {
    return !!(this.backend.file(path) as { externalModuleIndicator?: unknown } | undefined)
      ?.externalModuleIndicator;
  }

  /** Whether a file adds to the globals or to another module. */
  augments(path: string): boolean {
    return !!(this.backend.file(path) as { moduleAugmentations?: readonly unknown[] } | undefined)
      ?.moduleAugmentations?.length;
  }

  /** The files that a file imports, in any way. */
  importsOf(path: string): string[] {
    const { imports = [] } = (this.backend.file(path) ?? {}) as { imports?: readonly RawNode[] };
    const specifiers = imports.filter(({ parent, pos }) => parent && pos >= 0);
    return this.backend
      .symbolsAt(specifiers)
      .flatMap((raw) => (raw && this.symbol(raw).declarations[0]?.path) ?? []);
  }

  readonly isTagged = cached(
    (path: string): boolean => originOfPath(path) !== "platform" && hasTags(this.backend.text(path)),
  );

  /** The declarations of a file that another could name. Bodies are not entered. */
  declarationsIn(path: string): Declaration[] {
    const found: Declaration[] = [];
    const visit = (raw: RawNode): void => {
      const kind = this.kindNames[raw.kind]!;
      if (kind === "Block" || kind === "Parameter" || kind === "ImportDeclaration") return;
      if ((raw as ts.NamedDeclaration).name || kind === "Constructor") found.push(this.declarationAt(raw));
      raw.forEachChild(visit);
    };
    this.backend.file(path)?.forEachChild(visit);
    return found.filter(({ kind }) => kind !== "other");
  }

  /** The type of an expression, as the compiler narrows it there, or of a declared name. */
  typeOf(node: Node): Type {
    const raw = typedNodeOf(node);
    if (this.backend.isRemote && !this.#types.has(raw)) this.askTypes(this.#typeBatches.dueAt(node));
    if (!this.#types.has(raw)) this.askTypes([raw]);
    return this.#types.get(raw)!;
  }

  /** The type that an annotation spells. */
  writtenType({ raw }: TypeNode): Type {
    if (!this.#written.has(raw)) this.askWritten([raw]);
    return this.#written.get(raw)!;
  }

  /** The type of a variable or a member, before any narrowing. */
  declaredTypeOf(node: Name | Member): Type | undefined {
    const variable = node.kind === "Name" ? node.variable : undefined;
    const isPlain = variable && /^(?:const|let|parameter|using|await using)$/.test(variable.how);
    return isPlain ? this.typeOf(variable.declaration!) : this.symbolOf(node)?.type;
  }

  /** The type that an expression's place asks of it. */
  contextualTypeOf({ raw }: Site): Type | undefined {
    const type = this.backend.checker.getContextualType(raw);
    return type && this.type(type);
  }

  /** What a name, a member or a module specifier refers to, through imports and re-exports. */
  symbolOf(site: Node | Site): Sym | undefined {
    const node = "kind" in site ? unwrapped(site) : undefined;
    if (node?.kind === "PatternMember")
      return node.key === undefined ? undefined : this.typeOf(node.parent).property(node.key);
    if (node?.kind === "Name" && node.parent.kind === "Property" && !node.variable)
      if (node.parent.form === "shorthand")
        return this.resolved(this.backend.checker.getShorthandAssignmentValueSymbol(node.parent.raw));
    const raw = node ? namingNodeOf(node) : site.raw;
    if (this.backend.isRemote && node && raw && !this.#symbols.has(raw))
      this.askSymbols(this.#symbolBatches.dueAt(node));
    const symbol = raw && this.symbolAt(raw);
    return (
      symbol ??
      (node?.kind === "Member" && node.key?.startsWith("Symbol.")
        ? this.typeOf(node.object).property(node.key)
        : undefined)
    );
  }

  /**
   * The overload that a call picks. Its own type parameters stay open unless the call spells them out,
   * so a marker that was merely inferred from an argument is not mistaken for a demand.
   */
  readonly signatureOf = cached((call: Call): Signature | undefined => {
    const candidates = this.overloadsOf(call);
    const isSpeltOut = call.typeArguments.length > 0;
    if (candidates.length === 0 || (candidates.length === 1 && !isSpeltOut)) return candidates[0];
    const resolved = this.resolvedSignatureOf(call);
    return (
      (!isSpeltOut && candidates.find(({ declaration }) => declaration === resolved?.declaration)) || resolved
    );
  });

  /** Those that a call picks from. Finding out which it does costs far more. */
  overloadsOf(call: Call): readonly Signature[] {
    const callee = this.functionNamed(call.callee)?.type ?? this.typeOf(call.callee);
    return call.isNew || call.callee.kind === "This" ? callee.constructSignatures : callee.callSignatures;
  }

  /** Nothing narrows a function, a method or a class, so all the calls of one can share the question of its type. */
  private functionNamed(callee: Node): Sym | undefined {
    const symbol = callee.kind === "Name" || callee.kind === "Member" ? this.symbolOf(callee) : undefined;
    return symbol &&
      (symbol.is("Function") || symbol.is("Method") || symbol.is("Class")) &&
      !symbol.is("Variable")
      ? symbol
      : undefined;
  }

  /** The same with its type arguments inferred. */
  readonly resolvedSignatureOf = cached(({ raw }: Call): Signature | undefined => {
    const signature = this.backend.checker.getResolvedSignature(raw);
    return signature && this.signature(signature);
  });

  /** A function's own signature. */
  signatureDeclaredBy({ raw }: FunctionNode | Declaration): Signature | undefined {
    const signature = this.backend.checker.getSignatureFromDeclaration(raw);
    return signature && this.signature(signature);
  }

  /** The declaration that a function, a class, a member or a variable of the tree is. */
  declarationOf({ raw }: Node): Declaration {
    return this.declarationAt(raw);
  }

  /** Says that the types of these nodes will be wanted, so that a remote compiler is asked once. */
  expectTypes(nodes: () => Iterable<Node>): void {
    if (this.backend.isRemote) this.askTypes(unasked(nodes(), typedNodeOf, this.#types));
  }

  /** The same for their symbols. */
  expectSymbols(nodes: () => Iterable<Node>): void {
    if (this.backend.isRemote)
      this.askSymbols(unasked(nodes(), (node) => namingNodeOf(unwrapped(node)), this.#symbols));
  }

  /** The same for annotations. */
  expectWrittenTypes(nodes: () => readonly (TypeNode | undefined)[]): void {
    if (this.backend.isRemote)
      this.askWritten(nodes().flatMap((node) => (node && !this.#written.has(node.raw) ? node.raw : [])));
  }

  private askWritten(raws: readonly RawNode[]): void {
    if (raws.length > 0)
      this.backend.typesWritten(raws).forEach((type, at) => this.#written.set(raws[at]!, this.type(type)));
  }

  private askTypes(raws: readonly RawNode[]): void {
    if (raws.length > 0)
      this.backend.typesAt(raws).forEach((type, at) => this.#types.set(raws[at]!, this.type(type)));
  }

  private askSymbols(raws: readonly RawNode[]): void {
    const symbols = this.backend.symbolsAt(raws);
    symbols.forEach((raw, at) => this.#symbols.set(raws[at]!, raw));
    this.askTargets(symbols.filter((raw): raw is RawSymbol => !!raw && this.isUnresolvedAlias(raw)));
  }

  // The rest is for this folder: it turns the compiler's objects into ours.

  symbolAt(raw: RawNode): Sym | undefined {
    if (!this.#symbols.has(raw)) this.askSymbols([raw]);
    return this.resolved(this.#symbols.get(raw));
  }

  resolved(raw: RawSymbol | undefined): Sym | undefined {
    if (raw && this.isUnresolvedAlias(raw)) this.askTargets([raw]);
    return raw && this.symbol(this.#targets.get(raw) ?? raw);
  }

  private isUnresolvedAlias(raw: RawSymbol): boolean {
    return (raw.flags & this.backend.enums.SymbolFlags.Alias) !== 0 && !this.#targets.has(raw);
  }

  private askTargets(aliases: readonly RawSymbol[]): void {
    if (aliases.length > 0)
      this.backend.targetsOf(aliases).forEach((target, at) => this.#targets.set(aliases[at]!, target));
  }

  readonly type = cached((raw: RawType): Type => new Type(this, raw));
  readonly symbol = cached((raw: RawSymbol): Sym => new Sym(this, raw));
  readonly signature = cached((raw: RawSignature): Signature => new Signature(this, raw));

  declaration(raw: RawDeclaration): Declaration {
    let declaration = this.#declarations.get(raw.identity);
    if (!declaration) this.#declarations.set(raw.identity, (declaration = new Declaration(this, raw)));
    return declaration;
  }

  declarationAt(raw: RawNode): Declaration {
    return this.declaration(this.backend.declarationAt(raw));
  }
}

function unasked(
  nodes: Iterable<Node>,
  rawOf: (node: Node) => RawNode | undefined,
  asked: ReadonlyMap<RawNode, unknown>,
): RawNode[] {
  const raws = new Set<RawNode>();
  for (const node of nodes) {
    const raw = rawOf(node);
    if (raw && !asked.has(raw)) raws.add(raw);
  }
  return [...raws];
}

/** All the mentions of a function share one question, since nothing narrows it. */
function typedNodeOf(node: Node): RawNode {
  const variable = node.kind === "Name" ? node.variable : undefined;
  const isFixed =
    (variable?.how === "function" && !variable.isReassigned) ||
    (variable?.how === "import" && isCallee(node));
  return (isFixed ? variable.declaration! : node).raw;
}

function namingNodeOf(node: Node): RawNode | undefined {
  if (node.kind === "Name") return (node.variable?.declaration ?? node).raw;
  if (node.kind === "This") return node.raw;
  const isKeyed = node.kind === "Member" || node.kind === "Property";
  return isKeyed && node.key !== undefined && (node.kind === "Property" || !node.key.startsWith("Symbol."))
    ? node.keySite.raw
    : undefined;
}
