// Statements of one line.
import { closureCall, collectionCall, holderDeclaration, methodCall, parcelPosting } from "./composites.js";
import { call, lent, lentMut, mutable, number, owned, shared } from "./expressions.js";
import { type Access, anyKind, declare, place, readable, type Scope, writable } from "./scope.js";
import { both, type Statement, twin } from "./twin.js";

type Made = Statement | undefined;

const VALUES = { owned, shared, mut: mutable };
const LET = twin("let", "let mut");

function declaration(scope: Scope, access: Access): Made {
  const kind = anyKind(scope);
  const value = VALUES[access](scope, kind);
  if (!value) return undefined;
  const name = declare(scope, kind, access);
  return { ...both`${LET} ${name} = ${value};`!, declares: [name] };
}

export function freshOwner(scope: Scope): Statement {
  const kind = scope.random.pick([
    "Page",
    "Page",
    "Page",
    "Book",
    "Book",
    "Pile",
    "Pile",
    "Shelf",
    "Index",
  ] as const)!;
  const name = declare(scope, kind, "owned");
  return { ...both`${LET} ${name} = new${kind}();`!, declares: [name] };
}

function destructuring(scope: Scope): Made {
  const book = place(scope, "Book", "owned", "shared");
  if (!book) return undefined;
  const { access } = book.root;
  const fields = scope.random.pick([["front"], ["back"], ["front", "back"]])!;
  const declares = fields.map(() => declare(scope, "Page", access));
  const pattern = (mode: string): string =>
    fields.map((field, at) => `${field}: ${mode}${declares[at]}`).join(", ");
  const source = access === "owned" ? book.rs : `&${book.rs}`;
  // `mut` in a pattern would undo Rust's binding by reference, so the names are made assignable afterwards.
  const assignable = declares.map((name) => ` let mut ${name} = ${name};`).join("");
  return {
    ts: `let { ${pattern("")} } = ${book.ts};`,
    rs: `let Book { ${pattern("")}, .. } = ${source};${assignable}`,
    declares,
  };
}

function assignment(scope: Scope): Made {
  const variable = scope.random.pick(
    scope.variables.filter(({ role, access }) => !role || access === "owned"),
  );
  if (!variable) return undefined;
  const { name, kind, access } = variable;
  const isFresh = access === "owned" && scope.random.chance(0.6);
  const line = both`${name} = ${isFresh ? `new${kind}()` : VALUES[access](scope, kind)};`;
  return line && { ...line, rebinds: access === "owned" };
}

function fieldAssignment(scope: Scope): Made {
  const value = scope.random.chance(0.6) ? "newPage()" : owned(scope, "Page");
  return both`${writable(scope, "Book")}.${scope.random.pick(["front", "back"])} = ${value};`;
}

/** JavaScript reads the target before the operand, and Rust's `+=` after it. */
function addition(scope: Scope): Made {
  const page = writable(scope, "Page");
  return page && both`${page}.n ${twin("+=", `= ${page.rs}.n +`)} ${number(scope)};`;
}

function twoPhaseCall(scope: Scope): Made {
  const page = writable(scope, "Page");
  if (!page) return undefined;
  const asMethod = (name: string) => twin(`${name}(${page.ts}, `, `${page.rs}.${name}(`);
  return scope.random.choose(
    [2, () => both`${page}.marks.push(${number(scope)});`],
    [1, () => both`${page}.grow(${number(scope)});`],
    [1, () => both`${asMethod("fill")}${number(scope)});`],
    [1, () => both`${asMethod("copyInto")}${lent(scope, "Page")});`],
  );
}

/** Keeps a loan alive, which is what makes the statements before it conflict. */
export function useOfReference({ random, variables }: Scope): Made {
  const reference = random.pick(
    variables.filter(({ access, role }) => access !== "owned" && role !== "parameter"),
  );
  if (!reference) return undefined;
  if (reference.role === "counter") return both`${reference.name};`;
  return both`${reference.access === "mut" ? "edit" : "read"}${reference.kind}(${reference.name});`;
}

export function simpleStatement(scope: Scope): Statement {
  const { random } = scope;
  return random.choose<Statement>(
    [1, () => freshOwner(scope)],
    [2, () => declaration(scope, "owned")],
    [5, () => declaration(scope, "shared")],
    [4, () => declaration(scope, "mut")],
    [1, () => destructuring(scope)],
    [5, () => assignment(scope)],
    [2, () => fieldAssignment(scope)],
    [9, () => useOfReference(scope)],
    [10, () => both`${call(scope)};`],
    [3, () => holderDeclaration(scope)],
    [4, () => methodCall(scope)],
    [4, () => closureCall(scope)],
    [5, () => collectionCall(scope)],
    [1, () => parcelPosting(scope)],
    [4, () => twoPhaseCall(scope)],
    [1, () => both`${writable(scope, "Page")}.n = ${number(scope)};`],
    [1, () => addition(scope)],
    [2, () => both`log(${readable(scope, "Page")}.n);`],
    [
      0.5,
      () =>
        both`${twin("{ const", "{ let Page")} { n${twin("", ", ..")} } = ${readable(scope, "Page")}; log(n); }`,
    ],
    [1, () => both`${writable(scope, "Pile")}.push(${owned(scope, "Page")});`],
    [0.7, () => both`trade(${lentMut(scope, "Page")}, ${lentMut(scope, "Page")});`],
    [0.7, () => both`weigh(${lent(scope, "Page")}, ${owned(scope, "Page")});`],
  )!;
}

/** A statement that leaves its block. */
export function jump(scope: Scope): Statement {
  const { random, returns } = scope;
  const target = random.pick(scope.targets);
  const label = target === scope.innermost && random.chance(0.7) ? "" : ` ${target?.label}`;
  return random.choose(
    [3, () => target && twin(`break${label};`, `break '${target.label};`)],
    [3, () => (target?.next ? twin(`continue${label};`, `${target.next};`) : undefined)],
    [2, () => (returns === "nothing" ? both`return;` : both`return ${VALUES[returns](scope, "Page")};`)],
    [1, () => twin("throw new Error();", "panic!();")],
  )!;
}
