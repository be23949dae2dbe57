// Runs each function of fixtures/pg.ts against a real server. It must go wrong in just the way that is marked.
import pg from "pg";
import { afterAll, afterEach, expect, it, vi } from "vitest";
import { marksIn } from "../support/marks.js";
import * as examples from "./fixtures/pg.js";
import { startPostgres } from "./postgres.js";
import { FIXTURES } from "./programs.js";

const STATEMENTS = ["select 1", "select 1 / 0", "set timezone to 'UTC'"];

const server = startPostgres();
afterAll(server.stop);
afterEach(() => vi.restoreAllMocks());

const texts = FIXTURES.find(({ name }) => name === "pg.ts")!.text.split(/^(?=export )/m);

function rulesMarkedIn(name: string) {
  const text = texts.find((each) => each.includes(`function ${name}(`))!;
  return marksIn(text).map((mark) => mark.split(" ")[1]);
}

/** The rules that a run breaks, going by what the pool and its clients do. */
async function rulesBrokenBy(example: (pool: pg.Pool, sql: string) => Promise<unknown>, sql: string) {
  const broken = new Set<string>();
  const pool = new pg.Pool(server.config);
  const [idle, busy, open] = [new Set<unknown>(), new Set<unknown>(), new Set<pg.Client>()];
  const pooled = new Set<unknown>();
  pool.on("acquire", (client) => void (idle.delete(client), pooled.add(client)));
  pool.on("release", (_, client) => {
    idle.add(client);
    if (busy.has(client)) broken.add("no-dangling-borrow");
  });

  const { connect, query } = pg.Client.prototype;
  const pending: Promise<unknown>[] = [];
  vi.spyOn(pg.Client.prototype, "connect").mockImplementation(function (this: pg.Client, ...given) {
    open.add(this.once("end", () => open.delete(this)));
    return Reflect.apply(connect, this, given);
  });
  vi.spyOn(pg.Client.prototype, "query").mockImplementation(function (this: pg.Client, ...given) {
    if (idle.has(this)) broken.add("no-use-after-move");
    const result: Promise<unknown> | undefined = Reflect.apply(query, this, given);
    const done = () => busy.delete(this);
    if (result) {
      busy.add(this);
      pending.push(result.then(done, done));
    }
    return result as never;
  });

  await example(pool, sql).catch(({ message }: Error) => {
    if (/already been released|after calling end/.test(message)) broken.add("no-use-after-move");
    else expect(message).toBe("division by zero");
  });
  await Promise.all(pending);

  const isLeaked = pool.totalCount > pool.idleCount || [...open].some((client) => !pooled.has(client));
  if (isLeaked) broken.add("no-leaked-resource");
  await Promise.all([...open].map((client) => client.end()));
  vi.restoreAllMocks();
  return broken;
}

it.each(Object.entries(examples))("%s does what its marks say", async (name, example) => {
  const broken = new Set<string>();
  for (const sql of STATEMENTS) for (const rule of await rulesBrokenBy(example, sql)) broken.add(rule);
  expect([...broken]).toEqual(rulesMarkedIn(name));
});
