// Random try blocks over resources, failures and destructors that throw. A plain interpreter of the same program
// says how each must end, and every resource has to be destroyed exactly once.
import { setImmediate } from "node:timers/promises";
import {
  all,
  attempt,
  Cow,
  dropAsync,
  err,
  isErr,
  Mutex,
  Rc,
  step,
  tryBlock,
  tryClone,
  tryCloneAsync,
} from "borrowck";
import fc from "fast-check";
import { expect, test } from "vitest";

/** How often each resource has been destroyed. */
let destructions: number[] = [];

class Resource {
  readonly #id = destructions.push(0) - 1;
  constructor(readonly throws = false) {}
  clone() {
    return new Resource(this.throws);
  }
  [Symbol.dispose]() {
    destructions[this.#id]++;
    if (this.throws) throw new Error("destructor");
  }
}

const WRAPPERS = {
  bare: (resource: Resource) => resource,
  rc: (resource: Resource) => new Rc(new Mutex({ resource })),
  cow: (resource: Resource) => Cow.owned(new Set([resource])),
  err: (resource: Resource) => new Rc(err([resource, resource])),
};

/** Each makes a result that owns one disposable, whose destructor throws if `make`'s do. */
const SOURCES = {
  direct: (make, fails) => (fails ? err(make()) : make()),
  all: (make, fails) =>
    owned(all([make(), fails ? err(make()) : make(), make(), fails ? err(make()) : make()])),
  tryClone: (make, fails) => owned(tryClone(cloneable(make, fails))),
  tryCloneAsync: async (make, fails) => owned(await tryCloneAsync(cloneable(make, fails))),
} satisfies Record<string, (make: () => unknown, fails: boolean) => unknown>;

const owned = (result: unknown) => (isErr(result) ? result : new Rc(result));

/** What was cloned. It outlives the block. */
let originals: unknown[] = [];

function cloneable(make: () => unknown, fails: boolean) {
  const original = [make(), { clone: () => (fails ? err(make()) : make()) }];
  originals.push(original);
  return original;
}

type Statement =
  | {
      kind: "using";
      source: keyof typeof SOURCES;
      wrapper: keyof typeof WRAPPERS;
      fails: boolean;
      throws: boolean;
      late: boolean;
    }
  | { kind: "throw" }
  | { kind: "finally"; body: Statement[]; cleanup: Statement[] };

const rarely = fc.nat(5).map((n) => n === 5);
const keyOf = (table: object) => fc.constantFrom(...Object.keys(table));
const { program } = fc.letrec((tie) => ({
  program: fc.array(tie("statement"), { maxLength: 3 }),
  statement: fc.oneof(
    { maxDepth: 3 },
    {
      weight: 8,
      arbitrary: fc.record({
        kind: fc.constant("using"),
        source: keyOf(SOURCES),
        wrapper: keyOf(WRAPPERS),
        fails: rarely,
        throws: rarely,
        late: rarely,
      }),
    },
    { weight: 1, arbitrary: fc.constant({ kind: "throw" }) },
    {
      weight: 3,
      arbitrary: fc.record({ kind: fc.constant("finally"), body: tie("program"), cleanup: tie("program") }),
    },
  ),
}));

const block = (statements: Statement[]) => step(tryBlock(() => run(statements)));

function* run([statement, ...rest]: Statement[]) {
  switch (statement?.kind) {
    case undefined:
      return;
    case "throw":
      throw new Error("body");
    case "using": {
      const { source, wrapper, fails, throws, late } = statement;
      const result = SOURCES[source](() => WRAPPERS[wrapper](new Resource(throws)), fails);
      using held = yield* step(late ? Promise.resolve(result) : result);
      expect(isErr(held)).toBe(false);
      return yield* block(rest);
    }
    case "finally":
      try {
        yield* block(statement.body);
      } finally {
        yield* block(statement.cleanup);
      }
  }
  yield* block(rest);
}

type Ending = "value" | "failure" | "throw";

function predict([statement, ...rest]: Statement[], seen: { promise: boolean }): Ending {
  let ending: Ending;
  switch (statement?.kind) {
    case undefined:
      return "value";
    case "throw":
      return "throw";
    case "using":
      seen.promise ||= statement.late || statement.source === "tryCloneAsync";
      if (statement.fails) return "failure";
      ending = predict(rest, seen);
      return statement.throws ? "throw" : ending;
    case "finally": {
      const [body, cleanup] = [predict(statement.body, seen), predict(statement.cleanup, seen)];
      ending = cleanup === "value" ? body : cleanup;
    }
  }
  return ending === "value" ? predict(rest, seen) : ending;
}

test("a block ends as the model says, and destroys everything once", async () => {
  const endings = new Set<string>();
  const property = fc.asyncProperty(program, async (statements: Statement[]) => {
    [destructions, originals] = [[], []];
    const seen = { promise: false };
    const expected = predict(statements, seen);
    const started = attempt(() => [tryBlock(() => run(statements))]);
    const wasPromise = !isErr(started) && started[0] instanceof Promise;
    const ended = isErr(started) ? started : await attempt(async () => [await started[0]]);
    const ending = isErr(ended) ? "throw" : isErr(ended[0]) ? "failure" : "value";
    expect([ending, wasPromise]).toEqual([expected, seen.promise]);
    endings.add(`${ending} ${wasPromise}`);
    await dropAsync([ended, originals]).catch(() => {});
    await setImmediate();
    expect(destructions).toEqual(destructions.map(() => 1));
  });
  await fc.assert(property, { seed: 6, numRuns: 1000 });
  expect(endings.size).toBe(6);
});
