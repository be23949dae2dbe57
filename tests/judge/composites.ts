// Statements of one line about structs that hold borrows, methods, closures and collections.
import { call, lent, lentMut, mutable, number, owned, shared } from "./expressions.js";
import { declareHolder, place, readable, type Scope, writable } from "./scope.js";
import { both, type Statement, twin, type Twin } from "./twin.js";

type Made = Statement | undefined;

const LET = twin("let", "let mut");
const CLOSURE = twin("() =>", "||");

/** A variable that is no borrow itself, but has one in it. */
export function holderDeclaration(scope: Scope): Made {
  const declared = (value: Twin | undefined, access: "shared" | "mut" | "counter", path: string): Made => {
    if (!value) return undefined;
    const name = declareHolder(scope, access, path);
    return { ...both`${LET} ${name} = ${value};`!, declares: [name] };
  };
  return scope.random.choose(
    [2, () => declared(both`${twin("", "Quote ")}{ page: ${shared(scope, "Page")} }`, "shared", ".page")],
    [2, () => declared(both`quoteOf(${lent(scope, "Page")})`, "shared", ".page")],
    [2, () => declared(both`${twin("", "Pen ")}{ page: ${mutable(scope, "Page")} }`, "mut", ".page")],
    [2, () => declared(both`penOf(${lentMut(scope, "Page")})`, "mut", ".page")],
    [1, () => declared(both`viewerOf(${lent(scope, "Page")})`, "shared", "()")],
    [2, () => declared(both`counterOf(${lent(scope, "Page")})`, "counter", "()")],
  );
}

export function methodCall(scope: Scope): Made {
  return scope.random.choose(
    [2, () => both`log(${readable(scope, "Shelf")}.count());`],
    [2, () => both`${writable(scope, "Shelf")}.add(${owned(scope, "Page")});`],
    [2, () => both`${writable(scope, "Shelf")}.cite(${lent(scope, "Page")});`],
  );
}

/** Rust's closures borrow when they are made, and these when they run, so each is run on the line that makes it. */
export function closureCall(scope: Scope): Made {
  const closure = both`${CLOSURE} ${call(scope, 0)}`;
  return scope.random.choose(
    [2, () => both`once(${closure});`],
    [2, () => both`often(${closure});`],
    [3, () => both`whileReading(${lent(scope, "Page", 0)}, ${closure});`],
    [3, () => both`${place(scope, "Shelf", "owned", "mut")}.each(${closure});`],
    [1, () => both`{ ${LET} run = ${closure}; run(); }`],
    [1, () => both`{ ${LET} run = ${closure}; run(); run(); }`],
  );
}

function walk(scope: Scope): Made {
  const forEach = (iterator: string, body: Twin | undefined): Twin | undefined =>
    body && twin(`.forEach((item) => ${body.ts});`, `.${iterator}().for_each(|item| { ${body.rs}; });`);
  const pile = place(scope, "Pile", "owned");
  return scope.random.choose(
    [
      2,
      () =>
        both`${place(scope, "Pile", "owned", "mut")}${forEach("iter", both`readPage(item) + ${call(scope, 0)}`)}`,
    ],
    [1, () => both`${writable(scope, "Pile")}${forEach("iter_mut", both`editPage(item)`)}`],
    [1, () => both`${pile}${forEach("into_iter", both`eatPage(item)`)}`],
    [1, () => both`${pile}${twin(".forEach(eatPage);", ".into_iter().map(eatPage).count();")}`],
  );
}

export function collectionCall(scope: Scope): Made {
  const index = writable(scope, "Index");
  return scope.random.choose(
    [5, () => walk(scope)],
    [2, () => both`${index}.${twin("set", "insert")}(dice(), ${owned(scope, "Page")});`],
    [1, () => both`${index}.${twin("delete(dice())", "remove(&dice())")};`],
    // Here a map may be cleared after its values were taken, so it is read first.
    [1, () => both`log(${index}.${twin("size", "len()")}); ${index}.clear();`],
    [1, () => both`${writable(scope, "Pile")}.reverse();`],
    [1, () => both`log(${readable(scope, "Index")}.${twin("size", "len()")} + ${number(scope, 0)});`],
  );
}

/** An object with no marker, and an owned value in it. */
export function parcelPosting(scope: Scope): Made {
  const parcel = both`${twin("", "Parcel ")}{ page: ${owned(scope, "Page")} }`;
  return scope.random.choose(
    [2, () => both`post(${parcel});`],
    [2, () => both`{ let parcel = ${parcel}; post(parcel); }`],
    [1, () => both`{ let parcel = ${parcel}; post(parcel); post(parcel); }`],
  );
}
