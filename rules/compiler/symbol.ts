import type ts from "typescript";
import type { RawSignature, RawSymbol } from "./backend.js";
import type { Declaration } from "./declaration.js";
import type { Program } from "./program.js";
import type { Type } from "./type.js";

const SYMBOL_KEY = /^__@([^@]+)@\d+$/;
const PRIVATE_KEY = /^__#\d+@/;

type Flag =
  | "Class"
  | "Interface"
  | "Function"
  | "Method"
  | "Variable"
  | "Value"
  | "Property"
  | "Optional"
  | "Accessor"
  | "EnumMember";

/** A variable, function, type or member. Equal symbols are one object. */
export class Sym {
  /** A member keyed by a symbol is named after it, as `Symbol.dispose`. */
  readonly name: string;
  readonly isSymbolKeyed: boolean;
  #declarations: readonly Declaration[] | undefined;
  #type: Type | undefined;
  #declaredType: Type | undefined;
  #bases: readonly Type[] | undefined;
  #givesPrimitive: boolean | undefined;

  constructor(
    private readonly program: Program,
    readonly raw: RawSymbol,
  ) {
    const key = SYMBOL_KEY.exec(raw.escapedName as string)?.[1];
    this.isSymbolKeyed = key !== undefined;
    this.name = key === undefined ? raw.name.replace(PRIVATE_KEY, "") : `Symbol.${key}`;
  }

  is(flag: Flag): boolean {
    return (this.raw.flags & this.program.backend.enums.SymbolFlags[flag]) !== 0;
  }

  get declarations(): readonly Declaration[] {
    const { program } = this;
    return (this.#declarations ??= program.backend
      .declarationsOf(this.raw)
      .map((raw) => program.declaration(raw)));
  }

  /** The type of its value, before any narrowing. */
  get type(): Type {
    return (this.#type ??= this.program.type(this.program.backend.checker.getTypeOfSymbol(this.raw)));
  }

  /** Says that the types of these will be wanted, so that a remote compiler is asked once. */
  static expectTypes(symbols: readonly Sym[]): void {
    const program = symbols[0]?.program;
    const unasked = program?.backend.isRemote ? [...new Set(symbols)].filter((each) => !each.#type) : [];
    if (!program || unasked.length < 2) return;
    const types = program.backend.typesOf(unasked.map(({ raw }) => raw));
    unasked.forEach((each, at) => (each.#type = program.type(types[at]!)));
  }

  /** Whether it is a function whose syntax alone shows that no overload gives an object. */
  get givesPrimitive(): boolean {
    const { declarations } = this;
    return (this.#givesPrimitive ??=
      declarations.length > 0 && declarations.every((each) => each.givesPrimitive));
  }

  /** The type that a class, an interface or an alias declares. */
  get declaredType(): Type {
    return (this.#declaredType ??= this.program.type(
      this.program.backend.checker.getDeclaredTypeOfSymbol(this.raw),
    ));
  }

  /** What a class or an interface extends. */
  get bases(): readonly Type[] {
    return (this.#bases ??= this.declarations.some(({ mayExtend }) => mayExtend)
      ? (this.declaredType.raw.getBaseTypes() ?? []).map((raw) => this.program.type(raw))
      : []);
  }

  /** A mapped type keeps the declarations of its members, but not their flags. */
  get isMethod(): boolean {
    return this.declarations.some(({ kind }) => kind === "method" || kind === "methodSignature");
  }

  get isReadonly(): boolean {
    return this.program.backend.isReadonly(this.raw);
  }

  get isPlatform(): boolean {
    return this.declarations.some(({ origin }) => origin === "platform");
  }

  /** What a module exports under a name, through any re-exports. */
  exported(name: string): Sym | undefined {
    const exports = this.program.backend.checker.getExportsOfModule(this.raw);
    return this.program.resolved(exports.find((each) => each.name === name));
  }
}

export class Signature {
  #parameters: readonly Sym[] | undefined;
  #result: Type | undefined;
  /** Null until it is asked for. */
  #declaration: Declaration | undefined | null = null;

  constructor(
    private readonly program: Program,
    private readonly raw: RawSignature,
  ) {}

  get declaration(): Declaration | undefined {
    if (this.#declaration === null) {
      const raw = this.program.backend.declarationOf(this.raw);
      this.#declaration = raw && this.program.declaration(raw);
    }
    return this.#declaration;
  }

  get isGeneric(): boolean {
    return !!this.raw.typeParameters?.length;
  }

  get parameters(): readonly Sym[] {
    return (this.#parameters ??= this.raw.getParameters().map((raw) => this.program.symbol(raw)));
  }

  get thisType(): Type | undefined {
    const raw = this.program.backend.thisParameterOf(this.raw);
    return raw && this.program.symbol(raw).type;
  }

  get result(): Type {
    return (this.#result ??= this.program.type(this.raw.getReturnType()));
  }

  /** What `value is Type` says: the position of the parameter, unless it is `this`, and the type. */
  get predicate(): { readonly position: number | undefined; readonly type: Type } | undefined {
    const { parameterIndex, type } = this.program.backend.checker.getTypePredicateOfSignature(this.raw) ?? {};
    return type && { position: parameterIndex, type: this.program.type(type) };
  }

  /** The parameter that receives the argument at a position. */
  parameterAt(position: number): Sym | undefined {
    const last = this.parameters.at(-1);
    return this.parameters[position] ?? (last?.declarations[0]?.isRest ? last : undefined);
  }

  /** The type that the argument at a position must have: for a rest parameter, that of its element. */
  typeAt(position: number): Type | undefined {
    const parameter = this.parameterAt(position);
    if (!parameter || parameter !== this.parameters.at(-1) || !parameter.declarations[0]?.isRest)
      return parameter?.type;
    const { type } = parameter;
    if (!type.isTuple) return type.numberIndex;
    return type.typeArguments[position - this.parameters.length + 1] ?? type.typeArguments.at(-1);
  }

  /** Whether a method's parameter is declared as a bare type parameter of its class, or a list of those. */
  takesContentAt(position: number): boolean {
    const { kindNames } = this.program;
    const method = this.declaration;
    if (method?.kind !== "method" && method?.kind !== "methodSignature") return false;
    const written = (this.parameterAt(position)?.declarations[0]?.raw as ts.ParameterDeclaration | undefined)
      ?.type;
    const element =
      written && kindNames[written.kind] === "ArrayType"
        ? (written as ts.ArrayTypeNode).elementType
        : written;
    if (!element || kindNames[element.kind] !== "TypeReference") return false;
    const [declared] = this.program.symbolAt((element as ts.TypeReferenceNode).typeName)?.declarations ?? [];
    return declared?.kind === "typeParameter" && declared.raw.parent !== method.raw;
  }
}
