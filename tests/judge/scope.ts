import type { Random } from "./random.js";
import { twin, type Twin } from "./twin.js";

export type Kind = "Page" | "Book" | "Pile" | "Marks" | "Shelf" | "Index";
export type Access = "owned" | "shared" | "mut";

export interface Variable {
  readonly name: string;
  readonly kind: Kind;
  readonly access: Access;
  /** A parameter keeps its reference. A loop's item is `Owned` by type, so it is only ever lent.
   * What is `held` is reached through another variable, and a `counter` only keeps a loan alive. */
  readonly role?: "parameter" | "item" | "held" | "counter";
}

/** A variable or a field of one. In Rust it is a place expression, so a reference is dereferenced. */
export interface Place extends Twin {
  readonly kind: Kind;
  readonly root: Variable;
}

/** Where `break` and `continue` can lead. */
export interface Target {
  readonly label: string;
  /** Rust's spelling of `continue`; a labelled block has none. */
  readonly next?: string;
}

export interface Scope {
  readonly random: Random;
  readonly counter: { next: number };
  readonly returns: "nothing" | "owned" | "shared";
  readonly variables: Variable[];
  readonly targets: readonly Target[];
  /** The loop that an unlabelled `break` leaves; none inside a `switch`. */
  readonly innermost?: Target;
  readonly depth: number;
}

const FIELDS: Record<Kind, Record<string, Kind>> = {
  Book: { front: "Page", back: "Page" },
  Page: { marks: "Marks" },
  Pile: {},
  Marks: {},
  Shelf: {},
  Index: {},
};
const PREFIXES: Record<Access, string> = { owned: "o", shared: "r", mut: "m" };

export function declare(scope: Scope, kind: Kind, access: Access, role?: Variable["role"]): string {
  const name = PREFIXES[access] + scope.counter.next++;
  scope.variables.push({ name, kind, access, role });
  return name;
}

/** Declares a variable from which `path` leads to a borrowed page or, for a counter, to a number. */
export function declareHolder(scope: Scope, how: "shared" | "mut" | "counter", path: string): string {
  const access = how === "counter" ? "shared" : how;
  const name = PREFIXES[access] + scope.counter.next++;
  scope.variables.push({ name: name + path, kind: "Page", access, role: how === "counter" ? how : "held" });
  return name;
}

export function nested(scope: Scope, changes: Partial<Scope> = {}): Scope {
  return { ...scope, variables: [...scope.variables], depth: scope.depth + 1, ...changes };
}

function placesIn(root: Variable, path = root.name, kind = root.kind): Place[] {
  const rs = path === root.name && root.access !== "owned" ? `(*${path})` : path;
  return [
    { ...twin(path, rs), kind, root },
    ...Object.entries(FIELDS[kind]).flatMap(([field, inner]) => placesIn(root, `${path}.${field}`, inner)),
  ];
}

/** Any place of this kind whose root has one of these accesses. */
export function place(scope: Scope, kind: Kind, ...accesses: Access[]): Place | undefined {
  const roots = scope.variables.filter(({ access, role }) => accesses.includes(access) && role !== "counter");
  return scope.random.pick(roots.flatMap((root) => placesIn(root)).filter((each) => each.kind === kind));
}

export const readable = (scope: Scope, kind: Kind): Place | undefined =>
  // References are favoured: a conflict needs a loan that is used again.
  (scope.random.chance(0.35) && place(scope, kind, "shared", "mut")) ||
  place(scope, kind, "owned", "shared", "mut");

export const writable = (scope: Scope, kind: Kind): Place | undefined => place(scope, kind, "owned", "mut");

export const anyKind = ({ random }: Scope): Kind =>
  random.pick<Kind>(["Page", "Page", "Page", "Page", "Page", "Book", "Pile", "Marks", "Shelf", "Index"])!;
