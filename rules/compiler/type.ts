import type { RawSignature, RawType } from "./backend.js";
import type { Program } from "./program.js";
import { Sym, type Signature } from "./symbol.js";

/** In the order in which they are tried. `absent` is `null`, `undefined` or `void`. */
const KINDS = [
  ["any", ["Any"]],
  ["unknown", ["Unknown"]],
  ["never", ["Never"]],
  ["union", ["Union"]],
  ["intersection", ["Intersection"]],
  ["object", ["Object"]],
  ["absent", ["Null", "Undefined", "Void"]],
  ["boolean", ["BooleanLike"]],
  ["number", ["NumberLike"]],
  ["string", ["StringLike"]],
  ["bigint", ["BigIntLike"]],
  ["symbol", ["ESSymbolLike"]],
  ["nonPrimitive", ["NonPrimitive"]],
  ["parameter", ["TypeParameter"]],
] as const;

/** A `deferred` type is computed from a type parameter, and has no members yet. */
export type TypeKind = (typeof KINDS)[number][0] | "deferred";

const PRIMITIVES: readonly TypeKind[] = [
  "never",
  "absent",
  "boolean",
  "number",
  "string",
  "bigint",
  "symbol",
];

/** A type. Equal types are one object, and each question is put to the compiler once. */
export class Type {
  readonly kind: TypeKind;
  #constituents: readonly Type[] | undefined;
  #present: readonly Type[] | undefined;
  #properties: readonly Sym[] | undefined;
  #byName: Map<string, Sym | undefined> | undefined;
  #typeArguments: readonly Type[] | undefined;
  #calls: readonly Signature[] | undefined;
  #constructs: readonly Signature[] | undefined;
  #lineage: readonly Sym[] | undefined;
  #apparent: Type | undefined;
  #settled: Type | undefined;
  #isPrimitive: boolean | undefined;
  /** Null until it is asked for. */
  #symbol: Sym | undefined | null = null;

  constructor(
    private readonly program: Program,
    readonly raw: RawType,
  ) {
    const { TypeFlags } = program.backend.enums;
    this.kind =
      KINDS.find(([, flags]) => flags.some((flag) => raw.flags & TypeFlags[flag]))?.[0] ?? "deferred";
  }

  /** The members of a union; any other type is its only member. */
  get members(): readonly Type[] {
    return this.kind === "union" ? this.constituents : [this];
  }

  /** The members other than `null`, `undefined` and `never`. */
  get present(): readonly Type[] {
    return (this.#present ??= this.members.filter(({ kind }) => kind !== "absent" && kind !== "never"));
  }

  /** The parts of an intersection; any other type is its only part. */
  get parts(): readonly Type[] {
    return this.kind === "intersection" ? this.constituents : [this];
  }

  private get constituents(): readonly Type[] {
    return (this.#constituents ??= this.types(this.program.backend.constituentsOf(this.raw)));
  }

  /** A branded string is one too. */
  get isPrimitive(): boolean {
    return (this.#isPrimitive ??= this.members.every(({ parts }) =>
      parts.some(({ kind }) => PRIMITIVES.includes(kind)),
    ));
  }

  /** `any`, `unknown`, or what a type error leaves behind. */
  get isUnknowable(): boolean {
    return this.kind === "any" || this.kind === "unknown";
  }

  /** What a name gets whose type could not be found. */
  get isUnresolved(): boolean {
    return this.kind === "any" && this.raw.intrinsicName !== "any";
  }

  /** A type with one value. */
  get isUnit(): boolean {
    return (this.raw.flags & this.program.backend.enums.TypeFlags.Unit) !== 0;
  }

  /** The value of a string or number literal, an enum's member included. */
  get literal(): string | number | undefined {
    const { value } = this.raw;
    return typeof value === "string" || typeof value === "number" ? value : undefined;
  }

  is(flag: "Class" | "Reference" | "Anonymous" | "Mapped"): boolean {
    const { ObjectFlags } = this.program.backend.enums;
    return this.kind === "object" && ((this.raw.objectFlags ?? 0) & ObjectFlags[flag]) !== 0;
  }

  get isTuple(): boolean {
    return this.is("Reference") && this.program.backend.checker.isTupleType(this.raw);
  }

  get isCallable(): boolean {
    return this.callSignatures.length > 0 || this.constructSignatures.length > 0;
  }

  get symbol(): Sym | undefined {
    if (this.#symbol === null) {
      const raw = this.raw.getSymbol();
      this.#symbol = raw && this.program.symbol(raw);
    }
    return this.#symbol;
  }

  get alias(): Sym | undefined {
    const raw = this.program.backend.aliasOf(this.raw);
    return raw && this.program.symbol(raw);
  }

  get typeArguments(): readonly Type[] {
    const { backend } = this.program;
    return (this.#typeArguments ??= this.is("Reference")
      ? this.types(backend.checker.getTypeArguments(this.raw).slice(0, backend.arityOf(this.raw)))
      : []);
  }

  get properties(): readonly Sym[] {
    return (this.#properties ??= this.raw.getProperties().map((raw) => this.program.symbol(raw)));
  }

  /** Its members that pass a test, with their types asked for at once. */
  typedProperties(isWanted: (member: Sym) => boolean): readonly Sym[] {
    const wanted = this.properties.filter(isWanted);
    Sym.expectTypes(wanted);
    return wanted;
  }

  /** A member that a value has if it is there at all. `Symbol.dispose` finds `[Symbol.dispose]`. */
  property(name: string): Sym | undefined {
    const known = (this.#byName ??= new Map());
    if (!known.has(name)) known.set(name, this.findProperty(name));
    return known.get(name);
  }

  private findProperty(name: string): Sym | undefined {
    if (this.present.length < this.members.length) {
      const found = this.present.map((member) => member.property(name));
      return found.includes(undefined) ? undefined : found[0];
    }
    if (name.startsWith("Symbol.") || name.startsWith("#"))
      return this.apparent.properties.find((member) => member.name === name);
    const raw = this.apparent.raw.getProperty(name);
    return raw && this.program.symbol(raw);
  }

  /** Those of an optional function too. */
  get callSignatures(): readonly Signature[] {
    return (this.#calls ??= this.signatures(this.ifPresent.raw.getCallSignatures()));
  }

  get constructSignatures(): readonly Signature[] {
    return (this.#constructs ??= this.signatures(this.ifPresent.raw.getConstructSignatures()));
  }

  private get ifPresent(): Type {
    return (this.present.length === 1 && this.present[0]) || this;
  }

  get numberIndex(): Type | undefined {
    return this.optional(this.ifPresent.raw.getNumberIndexType());
  }

  get stringIndex(): Type | undefined {
    return this.optional(this.ifPresent.raw.getStringIndexType());
  }

  get hasWritableIndex(): boolean {
    return this.program.backend.checker.getIndexInfosOfType(this.raw).some(({ isReadonly }) => !isReadonly);
  }

  /** What a type parameter, or a type computed from one, is known to be at least. */
  get constraint(): Type | undefined {
    return this.optional(this.program.backend.checker.getBaseConstraintOfType(this.raw));
  }

  /** The type whose members a value has: a parameter's bound, or `String` for a string. */
  get apparent(): Type {
    const isPlain = this.kind === "object" && !this.is("Mapped");
    return (this.#apparent ??= isPlain
      ? this
      : this.program.type(this.program.backend.checker.getApparentType(this.raw)));
  }

  /** The symbols of a type and of everything that it extends or is intersected with, nearest first. */
  get lineage(): readonly Sym[] {
    if (this.#lineage) return this.#lineage;
    const symbols = new Set<Sym>();
    const types = new Set<Type>([this]);
    for (const next of types) {
      if (next.kind === "intersection") for (const part of next.parts) types.add(part);
      const { alias, symbol } = next;
      const bound = next.kind === "parameter" ? next.constraint : undefined;
      if (bound) types.add(bound);
      if (alias) symbols.add(alias);
      if (!symbol || symbols.has(symbol)) continue;
      symbols.add(symbol);
      for (const base of symbol.bases) types.add(base);
    }
    return (this.#lineage = [...symbols]);
  }

  /** Whether the value may be, or inherit from, one of these types of the language or a runtime. */
  mayBePlatform(names: readonly string[]): boolean {
    return this.present.some(({ lineage }) =>
      lineage.some((each) => names.includes(each.name) && each.isPlatform),
    );
  }

  get mayBePromise(): boolean {
    return this.mayBePlatform(["Promise", "PromiseLike"]);
  }

  /** What `await` would give. */
  get settled(): Type {
    const { checker } = this.program.backend;
    return (this.#settled ??= (this.mayBePromise && this.optional(checker.getAwaitedType(this.raw))) || this);
  }

  isAssignableTo(target: Type): boolean {
    return this.program.backend.checker.isTypeAssignableTo(this.raw, target.raw);
  }

  /** As the compiler prints it. */
  get text(): string {
    return this.program.backend.checker.typeToString(this.raw);
  }

  private optional(raw: RawType | undefined): Type | undefined {
    return raw && this.program.type(raw);
  }

  private types(raws: readonly RawType[]): Type[] {
    return raws.map((raw) => this.program.type(raw));
  }

  private signatures(raws: readonly RawSignature[]): Signature[] {
    return raws.map((raw) => this.program.signature(raw));
  }
}
