/**
 * The compiler's tree, as the rest of borrowck sees it. Spellings with one meaning are one node here:
 * `a.b` and `a["b"]`, every form of function, every form of loop. Parentheses, `!` and `satisfies` are gone.
 */
import type { RawNode } from "./backend.js";

/** A stretch of one file. */
export interface Site {
  readonly file: SourceFile;
  /** Where the comments and spaces before it begin; `startOf` skips them. */
  readonly pos: number;
  readonly end: number;
  /** The compiler's own node. Only `compiler/` looks inside it. */
  readonly raw: RawNode;
}

interface Base<Kind extends string> extends Site {
  readonly kind: Kind;
  /** A file's top level is its own parent. */
  parent: Node;
}

export interface SourceFile {
  readonly path: string;
  readonly text: string;
  readonly topLevel: FunctionNode;
  /** The top level first, then in source order. */
  readonly functions: readonly FunctionNode[];
  readonly classes: readonly Class[];
  readonly imports: readonly Import[];
  /** The nodes of all its functions. */
  readonly byKind: ReadonlyMap<Node["kind"], readonly Node[]>;
  /** Every read, write or destructuring of a member, by its key. */
  readonly accesses: ReadonlyMap<string, readonly (Member | PatternMember)[]>;
  /** The members of classes and object literals, by their key. */
  readonly definitions: ReadonlyMap<string, readonly Property[]>;
  /** The keys that its types and exports declare, besides those of `definitions`. */
  readonly declaredKeys: ReadonlySet<string>;
  /** The first mention of each type that it names. */
  readonly typeNames: ReadonlyMap<string, RawNode>;
  /** The functions, classes, members and variables, by the compiler's node that declares each. */
  readonly declared: ReadonlyMap<RawNode, Node>;
}

export interface Import extends Site {
  readonly specifier: Site & { readonly text: string };
  readonly isTypeOnly: boolean;
  /** `imported` is `default` or `*` for those forms. */
  readonly names: readonly {
    readonly local: Name;
    readonly imported: string;
    readonly isTypeOnly: boolean;
  }[];
}

export type Binding = "const" | "let" | "var" | "using" | "await using";

export interface Variable {
  readonly name: string;
  readonly how: Binding | "parameter" | "function" | "class" | "import" | "catch" | "namespace" | "this";
  /** The function, or top level, in each run of which it is new. */
  readonly owner: FunctionNode;
  /** Absent for `this`. */
  readonly declaration: Name | undefined;
  /** Its mentions, apart from the declaration. */
  readonly references: (Name | This)[];
  isReassigned: boolean;
  /** A function other than its owner mentions it. */
  isCaptured: boolean;
  isExported: boolean;
  /** What it holds for as long as it lives: the initialiser of one that is never reassigned. */
  value: Expression | undefined;
}

/** A type as it is written. `Program.typeOf` gives its meaning. */
export interface TypeNode extends Site {
  readonly form: "any" | "never" | "const" | "predicate" | "primitive" | "other";
  readonly typeArguments: readonly TypeNode[];
}

export type Constant = string | number | boolean | null | undefined;

export interface Literal extends Base<"Literal"> {
  readonly value: Constant;
}

export interface RegExpLiteral extends Base<"RegExp"> {
  readonly pattern: string;
}

export interface Name extends Base<"Name"> {
  readonly name: string;
  /** Absent for a global. */
  variable: Variable | undefined;
}

export interface This extends Base<"This"> {
  readonly isSuper: boolean;
  variable: Variable | undefined;
}

/** A key that is known without running anything is in `key`, with `[Symbol.dispose]` as `Symbol.dispose`. */
interface Keyed {
  readonly key: string | undefined;
  /** What is in the brackets, if the key is not known. */
  readonly index: Expression | undefined;
  /** Where the key is written. */
  readonly keySite: Site;
}

export interface Member extends Base<"Member">, Keyed {
  readonly object: Expression;
  readonly isOptional: boolean;
}

/** A call, a `new` or a tagged template. */
export interface Call extends Base<"Call"> {
  readonly callee: Expression;
  readonly arguments: readonly (Expression | Spread)[];
  readonly typeArguments: readonly TypeNode[];
  readonly isNew: boolean;
  readonly isOptional: boolean;
}

/** The whole of an expression with `?.` in it, which is skipped when one finds nothing. */
export interface Chain extends Base<"Chain"> {
  readonly expression: Expression;
}

export interface Cast extends Base<"Cast"> {
  readonly expression: Expression;
  readonly type: TypeNode;
}

export interface Spread extends Base<"Spread"> {
  readonly expression: Expression;
}

/** A member of an object literal or of a class. */
export interface Property extends Base<"Property">, Keyed {
  readonly form: "value" | "shorthand" | "method" | "getter" | "setter";
  /** Absent for a field with no initialiser and a method with no body. */
  readonly value: Expression | undefined;
  readonly type: TypeNode | undefined;
  readonly isStatic: boolean;
}

export interface ObjectLiteral extends Base<"Object"> {
  readonly members: readonly (Property | Spread)[];
}

export interface ArrayLiteral extends Base<"Array"> {
  /** A hole is `undefined`. */
  readonly elements: readonly (Expression | Spread | undefined)[];
}

export interface Unary extends Base<"Unary"> {
  readonly operator: "!" | "-" | "+" | "~" | "typeof" | "void" | "delete";
  readonly operand: Expression;
}

export interface Update extends Base<"Update"> {
  readonly target: Expression;
  readonly by: 1 | -1;
  readonly isPrefix: boolean;
}

export interface Binary extends Base<"Binary"> {
  /** As it is written. The comma is one too. */
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Logical extends Base<"Logical"> {
  readonly operator: "&&" | "||" | "??";
  readonly left: Expression;
  readonly right: Expression;
}

export interface Conditional extends Base<"Conditional"> {
  readonly test: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}

export interface Assign extends Base<"Assign"> {
  /** The `+` of `+=` or the `??` of `??=`; empty for `=`. */
  readonly operator: string;
  readonly target: Pattern;
  readonly value: Expression;
}

export interface Await extends Base<"Await"> {
  readonly expression: Expression;
}

export interface Yield extends Base<"Yield"> {
  readonly expression: Expression | undefined;
  readonly delegates: boolean;
}

/** A value that is made of its operands in a way that we do not follow. */
export interface Opaque extends Base<"Opaque"> {
  /** A `template` only reads them. JSX and `import()` hand them to `unseen` code. */
  readonly form: "template" | "unseen";
  readonly operands: readonly Expression[];
}

export interface Parameter extends Base<"Parameter"> {
  readonly target: Pattern;
  readonly type: TypeNode | undefined;
  readonly fallback: Expression | undefined;
  readonly isRest: boolean;
  readonly isOptional: boolean;
  /** It declares a field too, as `private readonly size: number` does. */
  readonly isField: boolean;
}

/** Code that runs as a unit. */
export interface FunctionNode extends Base<"Function"> {
  /** Every class has a `constructor`, written or not, and its `statics` if it has static fields or blocks. */
  readonly role: "topLevel" | "function" | "arrow" | "method" | "constructor" | "statics";
  /** The name that it is declared with or given to. */
  name: string | undefined;
  readonly outer: FunctionNode | undefined;
  /** Without a `this` parameter. */
  parameters: readonly Parameter[];
  /** An arrow's expression stands in a `Return`. */
  body: readonly Statement[];
  /** The fields that a constructor, or the statics, initialise. */
  readonly fields: Property[];
  returnType: TypeNode | undefined;
  thisType: TypeNode | undefined;
  /** An arrow has none of its own. */
  self: Variable | undefined;
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
  /** A constructor that is not written. */
  readonly isImplicit: boolean;
  /** Its syntax nests too deeply, and the deepest part is left out. */
  isTooDeep: boolean;
  /** Its own nodes, each after those inside it. Those of the functions in it are in their own lists. */
  readonly nodes: Node[];
  /** The variables of other functions that it, or a function in it, mentions, each with its first mention. */
  readonly captures: Map<Variable, Name | This>;
}

export interface Class extends Base<"Class"> {
  readonly name: string | undefined;
  readonly base: Expression | undefined;
  readonly members: readonly Property[];
  readonly construct: FunctionNode;
  readonly statics: FunctionNode | undefined;
  readonly isAbstract: boolean;
  /** It is declared with `declare`, so its code is elsewhere. */
  readonly isAmbient: boolean;
}

export type Expression =
  | Literal
  | RegExpLiteral
  | Name
  | This
  | Member
  | Call
  | Chain
  | Cast
  | ObjectLiteral
  | ArrayLiteral
  | Unary
  | Update
  | Binary
  | Logical
  | Conditional
  | Assign
  | Await
  | Yield
  | Opaque
  | FunctionNode
  | Class;

/** One target of a destructuring. In an array's, the key is the position, and that of a rest is where it starts. */
export interface PatternMember extends Base<"PatternMember">, Keyed {
  readonly target: Pattern;
  readonly fallback: Expression | undefined;
  readonly isRest: boolean;
}

export interface Destructuring extends Base<"Destructuring"> {
  readonly of: "object" | "array";
  readonly members: readonly PatternMember[];
}

export type Pattern = Destructuring | Expression;

/** One variable or pattern of a declaration. A function or class declaration is one too. */
export interface Declare extends Base<"Declare"> {
  readonly how: Binding | "function" | "class";
  readonly target: Pattern;
  readonly type: TypeNode | undefined;
  readonly value: Expression | undefined;
  /** The statement from its keyword on, if this is all that it declares. */
  readonly list: Site | undefined;
}

export interface Evaluate extends Base<"Evaluate"> {
  readonly expression: Expression;
  /** The value is a module's default export. */
  readonly isExported: boolean;
}

export interface Block extends Base<"Block"> {
  readonly body: readonly Statement[];
}

/** A whole chain of `else if`. */
export interface If extends Base<"If"> {
  readonly arms: readonly { readonly test: Expression; readonly body: Statement }[];
  readonly otherwise: Statement | undefined;
}

export interface Case extends Base<"Case"> {
  readonly test: Expression | undefined;
  readonly body: readonly Statement[];
}

export interface Switch extends Base<"Switch"> {
  readonly subject: Expression;
  readonly cases: readonly Case[];
}

export interface Try extends Base<"Try"> {
  readonly body: Block;
  readonly caught: Pattern | undefined;
  readonly handler: Block | undefined;
  readonly finaliser: Block | undefined;
}

/** `while`, `do` or `for(;;)`. */
export interface Loop extends Base<"Loop"> {
  readonly setup: readonly Statement[];
  readonly test: Expression | undefined;
  readonly step: Expression | undefined;
  readonly body: Statement;
  readonly testsFirst: boolean;
}

export interface ForEach extends Base<"ForEach"> {
  readonly over: "keys" | "values" | "awaited values";
  /** Absent if the loop assigns to something that exists. */
  readonly how: Binding | undefined;
  readonly target: Pattern;
  readonly source: Expression;
  readonly body: Statement;
}

export interface Labelled extends Base<"Labelled"> {
  readonly label: string;
  readonly body: Statement;
}

export interface Jump extends Base<"Jump"> {
  readonly how: "break" | "continue";
  readonly label: string | undefined;
}

export interface Return extends Base<"Return"> {
  readonly value: Expression | undefined;
  /** It is an arrow's expression. */
  readonly isImplicit: boolean;
}

export interface Throw extends Base<"Throw"> {
  readonly value: Expression;
}

export type Statement =
  Declare | Evaluate | Block | If | Switch | Try | Loop | ForEach | Labelled | Jump | Return | Throw;

export type Node =
  Expression | Statement | Spread | Property | Parameter | Destructuring | PatternMember | Case;

export type NodeOf<Kind extends Node["kind"]> = Extract<Node, { kind: Kind }>;
