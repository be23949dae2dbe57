type Identical<A, B> =
  (<Probe>() => Probe extends A ? 1 : 0) extends <Probe>() => Probe extends B ? 1 : 0 ? true : false;

/**
 * `exactly<T>()(value)` compiles only if `value` has the type `T` itself. Unlike tsd's `expectType`, it is as
 * strict under plain `tsc`.
 */
export declare function exactly<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Identical<Actual, Expected> extends true ? [] : [expected: Expected]
) => void;

export declare function a<T>(): T;
