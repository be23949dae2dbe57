// The compiler assigns nothing to a conditional type that waits for a type parameter, and reads little from
// one. It treats a waiting indexed access better: as the member that the index's constraint names. These
// helpers use that to give a computed type a simple meaning inside generic code.

/**
 * The index of `Staged`. While `T` is a type parameter its constraint is `"generic"`, because a
 * constraint ignores an `any` branch. Once `T` is known it is `any`, which selects the index signature.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Case<T> = [T] extends [unknown] ? any : "generic";

/** Acts as `Generic` while `T` is a type parameter, and becomes `Known` once it is not. */
export type Staged<T, Generic, Known> = { generic: Generic; [known: number]: Known }[Case<T>];

/**
 * Always `unknown`. Intersected with a computed type, it lets `T` be inferred from an argument, and keeps
 * the alias's name in hovers and errors.
 */
export type Named<T> = [T] extends [unknown] ? unknown : T;

/** Always `Accepted`; but `T` is inferred by matching the whole argument with `Pattern`. */
export type InferredAs<T, Pattern, Accepted> = [T] extends [unknown] ? Accepted : Pattern;

/** As the type of `this`, it limits an overload to calls where `T` does not wait for a type parameter. */
export type WhenKnown<T> = Staged<T, never, unknown>;

/** Type identity. The outer test makes it wait for known types: comparing generic ones is slow. */
export type IsSame<A, B> = [A, B] extends [unknown, unknown]
  ? (<Probe>() => Probe extends A ? 1 : 0) extends <Probe>() => Probe extends B ? 1 : 0
    ? true
    : false
  : never;

export type Primitive = string | number | bigint | boolean | symbol | null | undefined | void;

// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type Callable = Function;
