import type ts from "typescript";
import type { RawDeclaration, RawNode } from "./backend.js";
import { hasModifier, keyOf, PRIMITIVE_KEYWORDS, type KindName } from "./kinds.js";
import { packageOfPath, type Origin } from "./origin.js";
import type { Program } from "./program.js";
import type { Sym } from "./symbol.js";
import { tagsAt, type Tag } from "./tags.js";
import type { FunctionNode, Node } from "./tree.js";
import type { Type } from "./type.js";

const KINDS = {
  FunctionDeclaration: "function",
  FunctionExpression: "function",
  ArrowFunction: "function",
  FunctionType: "signature",
  CallSignature: "signature",
  ConstructorType: "signature",
  ConstructSignature: "signature",
  Constructor: "constructor",
  MethodDeclaration: "method",
  MethodSignature: "methodSignature",
  GetAccessor: "getter",
  SetAccessor: "setter",
  PropertyDeclaration: "property",
  PropertySignature: "property",
  PropertyAssignment: "property",
  ShorthandPropertyAssignment: "property",
  Parameter: "parameter",
  VariableDeclaration: "variable",
  BindingElement: "variable",
  ClassDeclaration: "class",
  ClassExpression: "class",
  InterfaceDeclaration: "interface",
  TypeAliasDeclaration: "typeAlias",
  TypeLiteral: "typeLiteral",
  ObjectLiteralExpression: "objectLiteral",
  TypeParameter: "typeParameter",
  ModuleDeclaration: "module",
  EnumMember: "enumMember",
  SourceFile: "file",
} as const satisfies Partial<Record<KindName, string>>;

export type DeclarationKind = (typeof KINDS)[keyof typeof KINDS] | "other";

const OWNERS: readonly DeclarationKind[] = ["class", "interface", "module", "typeLiteral", "objectLiteral"];
const CALLABLE: readonly DeclarationKind[] = ["function", "signature", "method", "methodSignature"];
const NO_TAGS: readonly Tag[] = [];

/** Where something is declared, in any file. Equal declarations are one object. */
export class Declaration {
  readonly kind: DeclarationKind;
  #tags: readonly Tag[] | undefined;
  #node: RawNode | undefined;

  constructor(
    private readonly program: Program,
    private readonly handle: RawDeclaration,
  ) {
    this.kind = kindOf(program, handle.kind);
  }

  get raw(): RawNode {
    return (this.#node ??= this.handle.node());
  }

  get path(): string {
    return this.handle.path;
  }

  get origin(): Origin {
    return this.program.originOf(this.path);
  }

  /** The installed package that it belongs to, with `@types/pg` as `pg`. */
  get package(): string | undefined {
    return packageOfPath(this.path);
  }

  /** For a default export too, whose symbol is named `default`. */
  get name(): string | undefined {
    const { name } = this.raw as ts.NamedDeclaration;
    return name && keyOf(this.program.kindNames, name);
  }

  /** The nearest class, interface, module or literal around it. */
  get owner(): Declaration | undefined {
    for (let outer = this.raw.parent; outer; outer = outer.parent) {
      if (OWNERS.includes(kindOf(this.program, outer.kind))) return this.program.declarationAt(outer);
    }
    return undefined;
  }

  /** What a function, a signature or a literal is the value or the type of: `f` for `const f = () => {}`. */
  get holder(): Declaration | undefined {
    let outer = this.raw.parent;
    while (outer && /^(?:Intersection|Parenthesized)Type$/.test(this.program.kindNames[outer.kind]!))
      outer = outer.parent;
    const holds =
      outer && ["variable", "property", "parameter", "typeAlias"].includes(kindOf(this.program, outer.kind));
    return holds ? this.program.declarationAt(outer) : undefined;
  }

  get symbol(): Sym | undefined {
    const { name } = this.raw as ts.NamedDeclaration;
    return name && this.program.symbolAt(name);
  }

  /** The types that a class extends or implements. */
  get heritage(): readonly Type[] {
    const clauses = Array.from((this.raw as ts.ClassDeclaration).heritageClauses ?? []);
    const written = clauses.flatMap(({ types }) => Array.from(types));
    return this.program.backend.typesAt(written).map(this.program.type);
  }

  /** False for what is no class or interface, and for one of the project's that names no other. */
  get mayExtend(): boolean {
    const isType = this.kind === "class" || this.kind === "interface";
    return isType && (this.origin !== "project" || !!(this.raw as ts.ClassDeclaration).heritageClauses);
  }

  get isStatic(): boolean {
    return hasModifier(this.program.kindNames, this.raw, "StaticKeyword");
  }

  get isAbstract(): boolean {
    return hasModifier(this.program.kindNames, this.raw, "AbstractKeyword");
  }

  get isRest(): boolean {
    return this.kind === "parameter" && !!(this.raw as ts.ParameterDeclaration).dotDotDotToken;
  }

  /** What its written result says of whether a call comes back. Undefined if it is no function. */
  get writtenEnding(): "asserts" | "never" | "Promise<never>" | "returns" | undefined {
    const names = this.program.kindNames;
    const { type, initializer } = this.raw as ts.VariableDeclaration;
    const callable = [this.raw, type, initializer].find(
      (raw) => raw && CALLABLE.includes(kindOf(this.program, raw.kind)),
    );
    const result = (callable as ts.SignatureDeclaration | undefined)?.type;
    const kind = result && names[result.kind];
    if (kind === "NeverKeyword") return "never";
    if (kind === "TypePredicate") {
      const { assertsModifier, type: asserted } = result as ts.TypePredicateNode;
      if (assertsModifier && !asserted) return "asserts";
    } else if (kind === "TypeReference") {
      const { typeName, typeArguments } = result as ts.TypeReferenceNode;
      const isNever = names[typeArguments?.[0]?.kind ?? -1] === "NeverKeyword";
      if (isNever && keyOf(names, typeName) === "Promise") return "Promise<never>";
    }
    return callable && "returns";
  }

  /** Whether it is a function whose syntax alone shows that it gives no object. */
  get givesPrimitive(): boolean {
    if (!CALLABLE.includes(this.kind)) return false;
    const { type } = this.raw as ts.SignatureDeclaration;
    if (type) return PRIMITIVE_KEYWORDS.includes(this.program.kindNames[type.kind]!);
    const own = this.implementation;
    return (
      !!own &&
      !own.isAsync &&
      !own.isGenerator &&
      !own.nodes.some((node) => node.kind === "Return" && node.value)
    );
  }

  /** The tags in its doc comment. That of `const f = () => {}` is on the statement. */
  get tags(): readonly Tag[] {
    if (this.#tags || !this.program.isTagged(this.path)) return this.#tags ?? NO_TAGS;
    const isValue = this.kind === "function" || this.kind === "signature";
    const { raw } = (isValue && this.holder) || this;
    const { pos } = this.program.kindNames[raw.kind] === "VariableDeclaration" ? raw.parent.parent : raw;
    return (this.#tags = pos < 0 ? NO_TAGS : tagsAt(raw.getSourceFile().text, pos));
  }

  /** Its node in the tree; none in a declaration file. */
  get node(): Node | undefined {
    return this.program.file(this.path)?.declared.get(this.raw);
  }

  /** The function that it is, or is initialised with. */
  get implementation(): FunctionNode | undefined {
    const { node } = this;
    if (node?.kind === "Class") return node.isAmbient ? undefined : node.construct;
    const value = node?.kind === "Property" || node?.kind === "Declare" ? node.value : node;
    return value?.kind === "Function" ? value : undefined;
  }
}

function kindOf({ kindNames }: Program, kind: number): DeclarationKind {
  return (KINDS as Partial<Record<KindName, DeclarationKind>>)[kindNames[kind]!] ?? "other";
}
