import {
  attempt,
  err,
  type Err,
  type MaybeTry,
  type Mutex,
  type Owned,
  step,
  tryBlock,
  type WouldBlock,
} from "borrowck";
import { expectAssignable } from "tsd";
import { a, exactly } from "./exact.js";

declare function parse(): MaybeTry<number, "nan">;
declare function open(): MaybeTry<Owned<{ fd: number }>, Error>;
declare function download(): Promise<MaybeTry<string, "offline">>;

function both<First, Second>(first: First, second: Second) {
  return tryBlock(function* () {
    return [yield* step(first), yield* step(second)] as const;
  });
}

function amongOthers<Result>(result: Result) {
  return tryBlock(function* () {
    yield* step(1);
    yield* step(parse());
    return yield* step(result);
  });
}

type Eventually<T> = T | Promise<T>;

export function theTypeFollowsTheSteps(): void {
  exactly<readonly [number, string]>()(both(a<number>(), a<string>()));
  exactly<MaybeTry<readonly [number, string], "nan">>()(both(parse(), a<string>()));
  exactly<readonly [number, Owned<{ fd: number }>] | Err<"nan"> | Err<Error>>()(both(parse(), open()));
  exactly<Eventually<readonly [number, string]>>()(both(a<number>(), a<PromiseLike<string>>()));
  exactly<Eventually<readonly [number, number]>>()(both(a<number>(), a<Eventually<number>>()));
  exactly<Eventually<readonly [number, string] | Err<"nan"> | Err<"offline">>>()(both(parse(), download()));
  exactly<MaybeTry<readonly [unknown, number], unknown>>()(
    both(
      attempt((): unknown => 1),
      a<number>(),
    ),
  );
}

export function aTypeParameterIsNotLostAmongOtherSteps(): void {
  exactly<string | Err<"nan">>()(amongOthers(a<string>()));
  exactly<Eventually<string | Err<"nan"> | Err<"offline">>>()(amongOthers(download()));
}

export async function bodies(mutex: Mutex<number>): Promise<void> {
  exactly<MaybeTry<void, WouldBlock>>()(
    tryBlock(function* () {
      using guard = yield* step(mutex.tryLock());
      guard.value++;
    }),
  );
  exactly<number | Err<"nan"> | Err<RangeError>>()(
    tryBlock(function* () {
      const n = yield* step(parse());
      return n < 0 ? err(new RangeError()) : n;
    }),
  );
  exactly<Promise<number | Err<"nan"> | Err<"offline">>>()(
    tryBlock(async function* () {
      await a<Promise<void>>();
      return (yield* step(parse())) + (yield* step(download())).length;
    }),
  );
  exactly<Promise<number>>()(
    tryBlock(async function* () {
      return yield* step(a<number>());
    }),
  );
  // @ts-expect-error the star is missing
  tryBlock(function* () {
    yield step(parse());
  });
  // @ts-expect-error it is no generator
  tryBlock(() => 1);
}

export function genericCode<T, E, F>(item: MaybeTry<T, E>, count: MaybeTry<number, F>): MaybeTry<T[], E | F> {
  expectAssignable<MaybeTry<number, F>>(
    tryBlock(function* () {
      return (yield* step(count)) + 1;
    }),
  );
  // @ts-expect-error it can fail
  const unchecked: T = tryBlock(function* () {
    return yield* step(item);
  });
  // @ts-expect-error it may have to wait
  const early: MaybeTry<T, E | "offline"> = tryBlock(function* () {
    yield* step(download());
    return yield* step(item);
  });
  void [unchecked, early];
  return tryBlock(function* () {
    const value: T = yield* step(item);
    return Array.from({ length: yield* step(count) }, () => value);
  });
}

export async function genericPromises<T, E>(later: Promise<MaybeTry<T, E>>): Promise<MaybeTry<T[], E>> {
  return await tryBlock(function* () {
    return [yield* step(later)];
  });
}
