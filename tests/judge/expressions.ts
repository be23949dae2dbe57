import { anyKind, type Kind, place, readable, type Scope, writable } from "./scope.js";
import { both, twin, type Twin } from "./twin.js";

type Made = Twin | undefined;

/** How many more levels an expression may nest. */
const DEPTH = 2;
const ifDeep = (depth: number, weight: number): number => (depth > 0 ? weight : 0);

function conditional(scope: Scope, depth: number, branch: () => Made): Made {
  const [test, yes, no] = [condition(scope, depth - 1), branch(), branch()];
  return (
    yes &&
    no &&
    twin(`(${test.ts} ? ${yes.ts} : ${no.ts})`, `(if ${test.rs} { ${yes.rs} } else { ${no.rs} })`)
  );
}

const UNWRAP = twin("!", ".unwrap()");

/** Rust's struct update, which moves the other field. */
function update(scope: Scope): Made {
  const book = place(scope, "Book", "owned");
  const field = `${scope.random.pick(["front", "back"])}: newPage()`;
  return book && twin(`own<Book>({ ...${book.ts}, ${field} })`, `(Book { ${field}, ..${book.rs} })`);
}

/** A new list of the elements of another. */
function collected(scope: Scope): Made {
  const [pile, index] = [place(scope, "Pile", "owned"), place(scope, "Index", "owned")];
  const list = scope.random.choose(
    [1, () => both`${pile}${twin(".filter(coin)", ".into_iter().filter(|_| coin())")}`],
    [1, () => both`${pile}${twin(".map((item) => relay(item))", ".into_iter().map(relay)")}`],
    [1, () => both`${twin("[...", "")}${pile}${twin("]", ".into_iter()")}`],
    [1, () => both`${twin("Array.from(", "")}${index}${twin(".values())", ".into_values()")}`],
  );
  return both`${twin("own<Pile>(", "")}${list}${twin(")", ".collect::<Pile>()")}`;
}

/** A borrow of an element, by a method or an index. */
function element(scope: Scope, access: "shared" | "mut"): Made {
  const from = access === "mut" ? writable : readable;
  const [maker, suffix] = access === "mut" ? ["borrowMut", "_mut"] : ["borrow", ""];
  const found = scope.random.choose(
    [1, () => both`${from(scope, "Pile")}${twin("[dice()]", `.get${suffix}(dice())`)}`],
    [1, () => both`${from(scope, "Pile")}${twin(".at(-1)", `.last${suffix}()`)}`],
    [1, () => both`${from(scope, "Pile")}${twin(".find(coin)", `.iter${suffix}().find(|_| coin())`)}`],
    [2, () => both`${from(scope, "Index")}${twin(".get(dice())", `.get${suffix}(&dice())`)}`],
  );
  return both`${twin(`${maker}(`, "")}${found}${twin("!)", ".unwrap()")}`;
}

/** A value that moves. */
export function owned(scope: Scope, kind: Kind, depth = DEPTH): Made {
  if (kind === "Marks") return undefined;
  const page = (): Made => owned(scope, "Page", depth - 1);
  return scope.random.choose(
    [6, () => place(scope, kind, "owned")],
    [2, () => both`new${kind}()`],
    [ifDeep(depth, 1), () => conditional(scope, depth, () => owned(scope, kind, depth - 1))],
    [ifDeep(depth, kind === "Page" ? 1 : 0), () => both`relay(${page()})`],
    [ifDeep(depth, kind === "Book" ? 1 : 0), () => both`bind(${page()}, ${page()})`],
    [ifDeep(depth, kind === "Page" ? 1 : 0), () => both`${place(scope, "Shelf", "owned")}.intoPage()`],
    [ifDeep(depth, kind === "Page" ? 1 : 0), () => both`${writable(scope, "Pile")}.pop()${UNWRAP}`],
    [ifDeep(depth, kind === "Book" ? 1 : 0), () => update(scope)],
    [ifDeep(depth, kind === "Pile" ? 3 : 0), () => collected(scope)],
    [
      ifDeep(depth, kind === "Book" ? 1 : 0),
      () => both`${twin("own<Book>(", "(Book ")}{ front: ${page()}, back: ${page()} })`,
    ],
  );
}

/** An expression of type `Borrowed`. */
export function shared(scope: Scope, kind: Kind, depth = DEPTH): Made {
  const calls = ifDeep(depth, kind === "Page" ? 1 : 0);
  const page = (): Made => lent(scope, "Page", depth - 1);
  return scope.random.choose(
    [6, () => both`${twin("borrow(", "(&")}${readable(scope, kind)})`],
    [
      2,
      () => {
        const view = place(scope, kind, "shared");
        return view?.root.role === "item" ? undefined : both`${twin("", "&")}${view}`;
      },
    ],
    [ifDeep(depth, 1), () => conditional(scope, depth, () => shared(scope, kind, depth - 1))],
    [calls, () => both`same(${page()})`],
    [calls, () => both`longer(${page()}, ${page()})`],
    [calls, () => both`frontOf(${lent(scope, "Book", depth - 1)})`],
    [2 * calls, () => element(scope, "shared")],
    [calls, () => both`${readable(scope, "Shelf")}.first()`],
    [calls, () => both`${readable(scope, "Shelf")}.${twin("last", "last()")}`],
    [calls / 2, () => both`settle(${lentMut(scope, "Page", depth - 1)})`],
  );
}

/** An expression of type `BorrowedMut`. Copying such a variable reborrows it. */
export function mutable(scope: Scope, kind: Kind, depth = DEPTH): Made {
  const calls = ifDeep(depth, kind === "Page" ? 1 : 0);
  const variables = scope.variables.filter((each) => each.access === "mut" && each.kind === kind);
  return scope.random.choose(
    [6, () => both`${twin("borrowMut(", "(&mut ")}${writable(scope, kind)})`],
    [1, () => both`${twin("", "&mut *")}${scope.random.pick(variables)?.name}`],
    [ifDeep(depth, 1), () => conditional(scope, depth, () => mutable(scope, kind, depth - 1))],
    [calls, () => both`sameMut(${lentMut(scope, "Page", depth - 1)})`],
    [2 * calls, () => element(scope, "mut")],
    [calls, () => both`${writable(scope, "Shelf")}.firstMut()`],
    [calls, () => both`backOf(${lentMut(scope, "Book", depth - 1)})`],
  );
}

/** An argument for a `Borrowed` parameter. */
export function lent(scope: Scope, kind: Kind, depth = DEPTH): Made {
  return scope.random.choose(
    [6, () => both`${twin("", "&")}${readable(scope, kind)}`],
    [ifDeep(depth, 1), () => shared(scope, kind, depth)],
  );
}

/** An argument for a `BorrowedMut` parameter. */
export function lentMut(scope: Scope, kind: Kind, depth = DEPTH): Made {
  return scope.random.choose(
    [6, () => both`${twin("", "&mut ")}${writable(scope, kind)}`],
    [ifDeep(depth, 1), () => mutable(scope, kind, depth)],
  );
}

/** A call that reads, writes or consumes something, and returns a number. */
export function call(scope: Scope, depth = DEPTH): Made {
  const kind = anyKind(scope);
  return scope.random.choose(
    [5, () => both`read${kind}(${lent(scope, kind, depth)})`],
    [3, () => both`edit${kind}(${lentMut(scope, kind, depth)})`],
    [2, () => both`eat${kind}(${owned(scope, kind, depth)})`],
  );
}

export function number(scope: Scope, depth = DEPTH): Twin {
  return scope.random.choose(
    [3, () => both`dice()`],
    [3, () => both`${readable(scope, "Page")}.n`],
    [1, () => both`${readable(scope, "Marks")}.${twin("length", "len()")}`],
    [2, () => call(scope, depth - 1)],
  )!;
}

export function condition(scope: Scope, depth = DEPTH): Twin {
  const operand = (): Twin => condition(scope, depth - 1);
  return scope.random.choose(
    [6, () => both`coin()`],
    [2, () => both`${number(scope, depth)} > 1`],
    [ifDeep(depth, 2), () => both`(${operand()} ${scope.random.pick(["&&", "||"])} ${operand()})`],
    [ifDeep(depth, 0.5), () => both`!(${operand()})`],
  )!;
}
