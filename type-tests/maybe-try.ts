import {
  all,
  andThen,
  attempt,
  err,
  isErr,
  isOk,
  map,
  mapErr,
  match,
  orElse,
  unwrap,
  unwrapOr,
} from "borrowck";
import type { Borrowed, Err, ErrorOf, MappedError, MaybeTry, Owned, SuccessOf } from "borrowck";
import { expectAssignable, expectType } from "tsd";
import { a, exactly } from "./exact.js";

interface Io {
  errno: number;
}
interface Parse {
  line: number;
}
declare const read: MaybeTry<string, Io>;
declare const mixed: string | Err<Io> | Err<Parse>;
declare function parse(text: string): MaybeTry<number, Parse>;

export function infallibleIsThePlainValue(): void {
  exactly<never>()(a<Err<never>>());
  expectType<number>(a<MaybeTry<number>>());
  exactly<number>()(map("text", (text) => text.length));
  exactly<number>()(mapErr(a<number>(), () => "never happens"));
  exactly<number[]>()(all(a<number[]>()));
  exactly<string>()(a<SuccessOf<typeof mixed>>());
  exactly<Io | Parse>()(a<ErrorOf<typeof mixed>>());
  expectAssignable<MaybeTry<number, "odd">>(err("odd"));
  expectAssignable<MaybeTry<string, Io | Parse>>(mixed);
  // @ts-expect-error this one cannot fail
  expectAssignable<MaybeTry<number>>(err("odd"));
  // @ts-expect-error a field named error does not make a failure
  expectAssignable<Err<string>>({ error: "odd" });
  // @ts-expect-error it has to be tested first
  expectAssignable<string>(read);
}

export function narrowing(anything: unknown, plain: Io, view: Borrowed<MaybeTry<number, Io>>): void {
  if (isErr(read)) exactly<Err<Io>>()(read);
  else exactly<string>()(read);
  if (isErr(mixed)) exactly<Io | Parse>()(mixed.error);
  else exactly<string>()(mixed);
  if (isErr(anything)) exactly<unknown>()(anything.error);
  if (isErr(plain)) exactly<never>()(plain);
  else exactly<Io>()(plain);
  if (isErr(view)) exactly<number>()(view.error.errno);
  else exactly<number>()(view);
  exactly<Err<Io>[]>()([read].filter((result) => isErr(result)));
}

export async function helpers(): Promise<void> {
  exactly<string>()(unwrap(mixed));
  exactly<Owned<Io>>()(unwrap(a<MaybeTry<Owned<Io>, Parse>>()));
  exactly<string | null>()(unwrapOr(read, null));
  exactly<MaybeTry<number, Io | Parse>>()(map(mixed, (text) => text.length));
  exactly<MaybeTry<string, number>>()(mapErr(read, (error) => error.errno));
  exactly<MaybeTry<number, Io | Parse>>()(andThen(read, parse));
  exactly<MaybeTry<number, Io | Parse>>()(andThen(read, (text) => (text ? text.length : err(a<Parse>()))));
  exactly<MaybeTry<[string, number], Io | Parse>>()(all([read, parse("")]));
  exactly<MaybeTry<number[], Parse>>()(all(["1"].map(parse)));
  exactly<MaybeTry<string[], Io>>()(all(new Set([read])));
  exactly<MaybeTry<number, unknown>>()(attempt(() => Number("1")));
  exactly<MaybeTry<number, unknown>>()(await attempt(async () => Number("1")));
  exactly<Err<unknown>>()(attempt(() => a<never>()));
  expectAssignable<string[]>([read].map((result) => unwrap(result)));
}

export function genericCode<T, U, E, F>(
  result: MaybeTry<T, E>,
  step: (value: T) => MaybeTry<U, F>,
): MaybeTry<U, E | F | Io> {
  expectAssignable<T>(unwrap(result));
  expectAssignable<T>(unwrapOr(result, a<T>()));
  expectAssignable<MaybeTry<T[], E>>(map(result, (value) => [value]));
  expectAssignable<MaybeTry<T, E[]>>(mapErr(result, (error) => [error]));
  expectAssignable<MaybeTry<U, E | F>>(andThen(result, step));
  expectAssignable<MaybeTry<T[], E>>(all([result, result]));
  expectAssignable<MaybeTry<T, unknown>>(attempt(() => a<T>()));
  expectAssignable<MaybeTry<T, E>>(err(a<E>()));
  if (Math.random()) return err(a<Io>());
  if (isErr(result)) {
    expectAssignable<E>(result.error);
    return result;
  }
  return step(result);
}

export function handlingBothOutcomes<T, E>(generic: MaybeTry<T, E>): void {
  if (isOk(mixed)) exactly<string>()(mixed);
  else exactly<Io | Parse>()(mixed.error);
  if (isOk(generic)) expectAssignable<T>(generic);
  else expectAssignable<E>(generic.error);
  exactly<string[]>()([read].filter((result) => isOk(result)));
  exactly<number | boolean>()(
    match(
      read,
      (text) => text.length,
      (error) => error.errno > 0,
    ),
  );
  exactly<string | number | Err<Parse>>()(orElse(read, () => parse("")));
  exactly<string>()(orElse(a<string>(), () => parse("")));
  expectAssignable<T[] | E[]>(
    match(
      generic,
      (value) => [value],
      (error) => [error],
    ),
  );
  expectAssignable<MaybeTry<T | number, Parse>>(orElse(generic, () => parse("")));
  exactly<Promise<MaybeTry<number, unknown>>>()(attempt(() => a<PromiseLike<number>>()));
}

function inferred<T, E = never>(result: MaybeTry<T, E>) {
  return mapErr(result, String);
}
function written<T, E = never>(result: MaybeTry<T, E>): MaybeTry<T, MappedError<E, string>> {
  return mapErr(result, String);
}

export function aGenericMapErrKeepsTheEffect(): void {
  exactly<number>()(inferred(a<number>()));
  exactly<number>()(written(a<number>()));
  exactly<MaybeTry<string, string>>()(inferred(read));
  exactly<MaybeTry<string, string>>()(written(read));
}

export async function aFailureIsDisposable(): Promise<void> {
  using now = a<MaybeTry<Disposable, Io>>();
  await using later = a<MaybeTry<AsyncDisposable, Io>>();
  void [now, later];
}

declare function retry<T, E>(action: () => MaybeTry<T, E>): [T, E];
exactly<[number, Parse]>()(retry(() => parse("")));
