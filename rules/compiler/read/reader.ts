/** The state that the reading of one file shares: its scopes, and the nodes that wait for a parent. */
import type ts from "typescript";
import type { Enums, RawNode } from "../backend.js";
import { hasModifier, isFromComment, kindNamesOf, PRIMITIVE_KEYWORDS, type KindName } from "../kinds.js";
import type * as tree from "../tree.js";

/** Deeper syntax is left out, since everything that walks a tree recurses, the compiler's checker included. */
export const MAX_NESTING = 500;

interface Scope {
  readonly outer: Scope | undefined;
  /** A `var` goes to the nearest scope that has this. */
  readonly hoists: boolean;
  variables: Map<string, tree.Variable> | undefined;
}

interface Mention {
  readonly name: tree.Name;
  readonly scope: Scope;
  readonly from: tree.FunctionNode;
}

type Fields<Kind extends tree.Node["kind"]> = Omit<tree.NodeOf<Kind>, keyof tree.Site | "kind" | "parent">;

/** A file while it is being filled. */
export interface Draft extends tree.SourceFile {
  topLevel: tree.FunctionNode;
  readonly functions: tree.FunctionNode[];
  readonly classes: tree.Class[];
  readonly imports: tree.Import[];
  readonly byKind: Map<tree.Node["kind"], tree.Node[]>;
  readonly accesses: Map<string, (tree.Member | tree.PatternMember)[]>;
  readonly definitions: Map<string, tree.Property[]>;
  readonly declaredKeys: Set<string>;
  readonly typeNames: Map<string, RawNode>;
  readonly declared: Map<RawNode, tree.Node>;
}

/** What every node has. */
class Begun {
  readonly pos: number;
  readonly end: number;
  readonly parent: unknown = this;

  constructor(
    readonly kind: tree.Node["kind"],
    readonly file: tree.SourceFile,
    readonly raw: RawNode,
  ) {
    this.pos = raw.pos;
    this.end = raw.end;
  }
}

export class Reader {
  readonly names: readonly KindName[];
  current!: tree.FunctionNode;
  depth = 0;
  private scope: Scope = { outer: undefined, hoists: true, variables: undefined };
  private readonly mentions: Mention[] = [];
  private readonly written: tree.Name[] = [];
  /** Nodes are made from the inside out. These are the ones that have no parent yet. */
  private readonly orphans: tree.Node[] = [];

  constructor(
    readonly file: Draft,
    readonly enums: Enums,
  ) {
    this.names = kindNamesOf(enums);
  }

  kindOf(raw: RawNode): KindName {
    return this.names[raw.kind]!;
  }

  has(raw: RawNode, modifier: KindName): boolean {
    return hasModifier(this.names, raw, modifier);
  }

  site(raw: RawNode): tree.Site {
    return { file: this.file, pos: raw.pos, end: raw.end, raw };
  }

  /** Makes a node. It adopts the waiting nodes that lie inside it. */
  make<Kind extends tree.Node["kind"]>(kind: Kind, raw: RawNode, fields: Fields<Kind>): tree.NodeOf<Kind> {
    return this.finish(this.begin(kind, raw, fields));
  }

  begin<Kind extends tree.Node["kind"]>(kind: Kind, raw: RawNode, fields: Fields<Kind>): tree.NodeOf<Kind> {
    return Object.assign(new Begun(kind, this.file, raw), fields) as unknown as tree.NodeOf<Kind>;
  }

  finish<Made extends tree.Node>(node: Made, owner = this.current): Made {
    this.adoptInto(node);
    this.orphans.push(node);
    owner.nodes.push(node);
    return node;
  }

  adoptInto(node: tree.Node): void {
    const { orphans } = this;
    for (
      let last = orphans.at(-1);
      last && last.pos >= node.pos && last.end <= node.end;
      last = orphans.at(-1)
    ) {
      last.parent = node;
      orphans.pop();
    }
  }

  type(raw: ts.TypeNode | undefined): tree.TypeNode | undefined {
    if (!raw || isFromComment(raw, this.enums)) return undefined;
    const kind = this.kindOf(raw);
    const reference = kind === "TypeReference" ? (raw as ts.TypeReferenceNode) : undefined;
    const isConst = (reference?.typeName as ts.Identifier | undefined)?.text === "const";
    this.noteKeysIn(raw);
    const form = isConst ? "const" : (TYPE_FORMS[kind] ?? "other");
    const typeArguments = this.types(reference?.typeArguments);
    return { file: this.file, pos: raw.pos, end: raw.end, raw, form, typeArguments };
  }

  types(raws: readonly ts.TypeNode[] | undefined): readonly tree.TypeNode[] {
    return raws ? Array.from(raws).flatMap((raw) => this.type(raw) ?? []) : NONE;
  }

  /** Notes the members that a type declares, since a call of one may run any function. */
  noteKeysIn(raw: RawNode): void {
    const pending = [raw];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const kind = this.kindOf(node);
      if (kind === "PropertySignature" || kind === "MethodSignature")
        this.file.declaredKeys.add(((node as ts.PropertySignature).name as ts.Identifier).text);
      if (kind === "TypeReference") this.noteTypeName((node as ts.TypeReferenceNode).typeName);
      else if (kind === "ExpressionWithTypeArguments")
        this.noteTypeName((node as ts.ExpressionWithTypeArguments).expression);
      // A type that extends `Disposable` has its member.
      if (kind === "Identifier" && /^(?:Async)?Disposable$/.test((node as ts.Identifier).text))
        this.file.declaredKeys.add("Symbol.dispose");
      node.forEachChild((child) => void pending.push(child));
    }
  }

  private noteTypeName(name: RawNode): void {
    const { text } = name as Partial<ts.Identifier>;
    if (text && text !== "const" && !this.file.typeNames.has(text)) this.file.typeNames.set(text, name);
  }

  inScope<Result>(hoists: boolean, read: () => Result): Result {
    const outer = this.scope;
    this.scope = { outer, hoists, variables: undefined };
    const result = read();
    this.scope = outer;
    return result;
  }

  declare(raw: ts.Identifier, how: tree.Variable["how"]): tree.Name {
    let { scope } = this;
    while (how === "var" && !scope.hoists) scope = scope.outer!;
    const name = this.make("Name", raw, { name: raw.text, variable: undefined });
    const known = scope.variables?.get(name.name);
    name.variable = known ?? newVariable(name.name, how, this.current, name);
    if (known && how === "var") known.isReassigned = true;
    (scope.variables ??= new Map()).set(name.name, name.variable);
    return name;
  }

  mention(raw: ts.Identifier, text: string): tree.Name {
    const name = this.make("Name", raw, { name: text, variable: undefined });
    this.mentions.push({ name, scope: this.scope, from: this.current });
    return name;
  }

  mentionThis(raw: RawNode, isSuper: boolean): tree.This {
    let owner = this.current;
    while (!owner.self) owner = owner.outer!;
    const node = this.make("This", raw, { isSuper, variable: owner.self });
    refer(owner.self, node, this.current);
    return node;
  }

  noteWrite(target: tree.Pattern): void {
    if (target.kind === "Name") this.written.push(target);
    else if (target.kind === "Cast") this.noteWrite(target.expression);
  }

  noteAccess(access: tree.Member | tree.PatternMember): void {
    if (access.key !== undefined) append(this.file.accesses, access.key, access);
  }

  /** Names are resolved last, because a declaration may follow its uses. */
  resolveNames(): void {
    for (const { name, scope, from } of this.mentions) {
      for (let next: Scope | undefined = scope; next && !name.variable; next = next.outer)
        name.variable = next.variables?.get(name.name);
      if (name.variable) refer(name.variable, name, from);
    }
    for (const { variable } of this.written) if (variable) variable.isReassigned = true;
    for (const { name } of this.mentions) if (name.variable?.isReassigned) name.variable.value = undefined;
  }
}

const NONE: readonly never[] = [];

const TYPE_FORMS: Partial<Record<KindName, tree.TypeNode["form"]>> = {
  AnyKeyword: "any",
  NeverKeyword: "never",
  TypePredicate: "predicate",
  ...Object.fromEntries(PRIMITIVE_KEYWORDS.map((kind) => [kind, "primitive"])),
};

export function newVariable(
  name: string,
  how: tree.Variable["how"],
  owner: tree.FunctionNode,
  declaration: tree.Name | undefined,
): tree.Variable {
  return {
    name,
    how,
    owner,
    declaration,
    references: [],
    isReassigned: false,
    isCaptured: false,
    isExported: false,
    value: undefined,
  };
}

function refer(variable: tree.Variable, mention: tree.Name | tree.This, from: tree.FunctionNode): void {
  variable.references.push(mention);
  for (
    let inner: tree.FunctionNode | undefined = from;
    inner && inner !== variable.owner;
    inner = inner.outer
  ) {
    variable.isCaptured = true;
    if (inner.captures.has(variable)) return;
    inner.captures.set(variable, mention);
  }
}

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
