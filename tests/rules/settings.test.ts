import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import ts from "typescript";
import { afterAll, describe, expect, it } from "vitest";
import { classicBackend } from "../../rules/compiler/classic.js";
import { Program } from "../../rules/compiler/program.js";
import { openProject } from "../../rules/contracts/project.js";
import { readSettings } from "../../rules/contracts/settings.js";
import { unmatchedSettings } from "../../rules/contracts/unmatched.js";
import borrowck, { type Declared, type Settings, type Specifier } from "../../rules/index.js";
import { packageFileOf, readPage, settingsConfigOf } from "../docs/pages.js";
import { ASYNC_MUTEX } from "../support/async-mutex.js";
import { asMarks, marksIn } from "../support/marks.js";
import { projectOf } from "../support/project.js";

const BURN = "export declare function burn(value: object): void;";

function installed(folder: string, declarations: string) {
  return {
    [`node_modules/${folder}/package.json`]: `{ "types": "index.d.ts" }`,
    [`node_modules/${folder}/index.d.ts`]: declarations,
  };
}

// A workspace's package, with a second manifest that only sets the module format.
const workspace = mkdtempSync(join(tmpdir(), "borrowck-workspace-"));
mkdirSync(join(workspace, "dist"));
writeFileSync(join(workspace, "package.json"), `{ "name": "linked" }`);
writeFileSync(join(workspace, "dist/package.json"), `{ "type": "module" }`);
writeFileSync(join(workspace, "dist/index.d.ts"), BURN);
afterAll(() => rmSync(workspace, { recursive: true }));

const SOURCES = [
  "./first.js",
  "./second.js",
  "stove",
  "@scope/stove",
  "@scope/untyped",
  "ambient",
  "outer",
  "linked",
];

const MODELLED = `import { Mutex } from "async-mutex";
  declare const log: { note(value: unknown): void };
  export async function f(mutex: Mutex, port: MessagePort, reply: Response, bytes: ArrayBuffer) {
    port.postMessage(reply.status, [bytes]);
    log.note(bytes); // ERROR no-use-after-move
    await mutex.acquire();
    mutex.release();
    const release = await mutex.acquire(); // ERROR no-leaked-resource
    await reply.text();
    release();
  }`;

const LIBRARIES = {
  ...ASYNC_MUTEX,
  // The same under a name that has no model.
  ...Object.fromEntries(
    Object.entries(ASYNC_MUTEX).map((file) => file.map((text) => text.replace("async-mutex", "latch"))),
  ),
  ...installed(
    "ledger",
    readPage("docs/annotating.md").blocks.find((block) => packageFileOf(block)?.includes("ledger"))!.code,
  ),
  "modelled.ts": MODELLED,
  ...installed("stove", BURN),
  ...installed("@scope/stove", BURN),
  ...installed("@types/scope__untyped", BURN),
  ...installed("outer", `export { burn } from "inner";`),
  ...installed("outer/node_modules/inner", BURN),
  ...installed(
    "imaging",
    `export class Picture {
      constructor(width: number, height: number);
      static decode(bytes: Uint8Array): Picture;
      free(): void;
      width(): number;
      into_bytes(): Uint8Array;
    }
    export function load(name: string): Promise<Picture>;
    export function brightness(picture: Picture): number;
    export function overlay(base: Picture, top: Picture): void;`,
  ),
  ...installed(
    "db",
    `export class Client { query(): number; end(): void; hangUp(): void }
    export class Pool { take(): Client; giveBack(client: Client): void; check(client: Client): void; swap(old: Client, like: Client): Client; freeze(): Promise<Disposable> }
    export function submit(order: { job: { client: Client }; witness: Client }): void;
    export function dialBoth(): Promise<{ first: Client; second: Client }>;
    export function park(client: Client, isForGood?: boolean): void;
    export class Wrapper { constructor(client: Client) }
    export function dial(): Client;
    export function ping(client: Client): void;
    export function retire(client: Client): void;
    export function pair(first: Client, second: Client): void;`,
  ),
  "first.ts": BURN,
  "second.ts": BURN,
  "ambient.d.ts": `declare module "ambient" { export function burn(value: object): void; }`,
  "every-burn.ts": SOURCES.map(
    (source, at) =>
      `import { burn as burn${at} } from "${source}"; export function use${at}(v: Date) { burn${at}(v); v.getTime(); }`,
  ).join("\n"),
};

const [WASM, POOL] = (await Promise.all(readPage("docs/annotating.md").blocks.map(settingsConfigOf))).flatMap(
  (config) => (config ? [config.settings!.borrowck as Settings] : []),
);
function mutexOf(name: string): Settings {
  const type = { from: "package", package: name, name: ["Mutex", "MutexInterface"] } as const;
  return { acquires: [{ type, method: "acquire" }], releases: [{ type, method: "release" }] };
}
const DB = `import { Client, dial, pair, ping, Pool, retire, Wrapper } from "db";\n`;

const CASES: Record<string, [Settings, string]> = {
  "consumes: a function's first argument, or the one that is named": [
    { consumes: [{ function: "retire" }, { function: "pair", argument: 1 }] },
    `${DB} import * as db from "db";
    export function f(a: Client, b: Client, c: Client) {
      pair(a, b);
      b.query(); // ERROR no-use-after-move
      retire(a);
      a.query(); // ERROR no-use-after-move
      db.retire(c);
      c.query(); // ERROR no-use-after-move
    }`,
  ],
  "consumes: a constructor's argument": [
    { consumes: [{ function: "Wrapper" }] },
    `${DB} export function f(a: Client) {
      new Wrapper(a);
      a.query(); // ERROR no-use-after-move
    }`,
  ],
  "consumes: a method's receiver or argument, in subtypes too": [
    {
      consumes: [
        { type: "Client", method: ["end", "hangUp"], argument: "this" },
        { type: "Pool", method: "giveBack", argument: 0 },
      ],
    },
    `${DB} class Traced extends Client {}
    export function f(pool: Pool, a: Client | undefined, b: Traced, c: Client, other: { end(): void }) {
      a?.end();
      a?.end(); // ERROR no-use-after-move
      b.hangUp();
      b.query(); // ERROR no-use-after-move
      pool.giveBack(c);
      pool.take();
      c.query(); // ERROR no-use-after-move
      other.end();
      other.end();
    }`,
  ],
  "consumes: a method of the platform": [
    { consumes: [{ type: { from: "lib", name: "Worker" }, method: "terminate" }] },
    `namespace mine { export declare class Worker { terminate(): void } }
    export function f(worker: Worker, other: mine.Worker) {
      worker.terminate();
      worker.postMessage(1); // ERROR no-use-after-move
      other.terminate();
      other.terminate();
    }`,
  ],
  "releases: twice is harmless, and any other use is not": [
    { releases: [{ type: "Client", method: "hangUp" }, { function: "retire" }] },
    `${DB} export function f(a: Client, b: Client) {
      a.hangUp();
      a.hangUp();
      a.query(); // ERROR no-use-after-move
      retire(b);
      b.query(); // ERROR no-use-after-move
    }`,
  ],
  "acquires: a function's result": [
    { acquires: [{ function: "dial" }], releases: [{ type: "Client", method: "hangUp" }] },
    `${DB} export function f() {
      dial().query(); // ERROR no-leaked-resource
      dial().hangUp();
      new Client().query();
    }`,
  ],
  "acquires: a method's result, which another method takes back": [
    {
      acquires: [{ type: "Pool", method: "take" }],
      releases: [{ type: "Pool", method: "giveBack", argument: 0 }],
    },
    `${DB} export function f(pool: Pool, skips: boolean) {
      const client = pool.take(); // ERROR no-leaked-resource
      if (skips) return;
      pool.giveBack(client);
    }
    export function g(pool: Pool) {
      const client = pool.take();
      pool.giveBack(client);
      client.query(); // ERROR no-use-after-move
    }`,
  ],
  "borrows: the caller still has to release it": [
    {
      acquires: [{ type: "Client" }],
      borrows: [{ function: "ping" }, { type: "Pool", method: "check", argument: 0 }],
    },
    `${DB} export function f(pool: Pool) {
      ping(dial()); // ERROR no-leaked-resource
      pool.check(new Client()); // ERROR no-leaked-resource
      retire(dial());
    }`,
  ],
  "if and unless: on the value of an argument": [
    {
      acquires: [{ function: "dial" }],
      consumes: [{ function: "park", if: { argument: 1, is: true } }],
      releases: [{ function: "pair", unless: { argument: 1 } }],
    },
    `import { dial, pair, park, type Client } from "db";
    export function f(client: Client) {
      park(client);
      park(client, false);
      pair(client, client);
      park(client, true);
      client.query(); // ERROR no-use-after-move
      park(dial(), false); // ERROR no-leaked-resource
    }`,
  ],
  "transfers and readsBody": [
    { transfers: [{ function: "burn" }], readsBody: [{ function: "drain" }] },
    `import { burn } from "stove";
    declare function drain(reply: Response): Promise<void>;
    export async function f(bytes: ArrayBuffer, reply: Response) {
      burn(bytes);
      await drain(reply);
      console.log(bytes.detached, reply.status);
      bytes.slice(0); // ERROR no-use-after-move
      await reply.text(); // ERROR no-use-after-move
    }`,
  ],
  "member: of an argument, and of a result": [
    {
      consumes: [{ function: "submit", member: "job.client" }],
      acquires: [{ function: "dialBoth", member: "second" }],
    },
    `${DB} import { dialBoth, submit } from "db";
    export function f(a: Client, b: Client) {
      submit({ job: { client: a }, witness: b });
      b.query();
      a.query(); // ERROR no-use-after-move
    }
    export async function g() {
      (await dialBoth()).first.end(); // ERROR no-leaked-resource
      (await dialBoth()).second.end();
    }`,
  ],
  "overload: by the number of arguments": [
    { consumes: [{ function: "park", overload: { arguments: 2 } }] },
    `${DB} import { park } from "db";
    export function f(a: Client) {
      park(a);
      park(a, true);
      a.query(); // ERROR no-use-after-move
    }`,
  ],
  "locks and waits": [
    {
      locks: [{ type: "Pool", method: "freeze" }],
      waits: [{ type: "Pool", method: "freeze" }],
    },
    `${DB} export async function f(pool: Pool) {
      {
        using first = await pool.freeze();
      }
      using second = await pool.freeze();
      using third = await pool.freeze(); // ERROR no-deadlock
    }`,
  ],
  "entries for one call add up": [
    {
      acquires: [{ type: "Pool", method: "swap" }],
      consumes: [{ type: "Pool", method: "swap", argument: 0 }],
      borrows: [{ type: "Pool", method: "swap", argument: 1 }],
    },
    `${DB} export function f(pool: Pool, a: Client, b: Client) {
      pool.swap(a, b); // ERROR no-leaked-resource
      b.query();
      a.query(); // ERROR no-use-after-move
    }`,
  ],
  "the manual's pool": [
    POOL!,
    `import type { Link, Pool } from "ledger";
    export function f(pool: Pool, skips: boolean) {
      pool.take((error, link) => { // ERROR no-leaked-resource
        if (!error && !skips) link.giveBack();
      });
    }
    export async function g(pool: Pool) {
      let kept!: Link;
      await pool.batch(async (link) => void (kept = link));
      kept.timeout(1); // ERROR no-use-after-move
    }
    export function h(link: Link) {
      const { rows } = link;
      link.timeout(1).giveBack();
      console.log(link.id);
      return rows.count(); // ERROR no-use-after-move
    }`,
  ],
  "the manual's native class": [
    WASM!,
    `import { brightness, load, Picture } from "imaging";
    export async function f(bytes: Uint8Array) {
      Picture.decode(bytes).width(); // ERROR no-leaked-resource
      brightness(await load("a")); // ERROR no-leaked-resource
    }
    export function g(picture: Picture) {
      picture.free();
      picture.free(); // ERROR no-use-after-move
    }
    export function h() {
      const picture = new Picture(1, 1);
      try {
        return brightness(picture);
      } finally {
        picture.free();
      }
    }`,
  ],
  "an object that takes back what it handed out": [
    mutexOf("latch"),
    `import { Mutex, withTimeout } from "latch";
    export class Store {
      private readonly mutex = new Mutex();
      async early(skips: boolean) {
        const release = await this.mutex.acquire(); // ERROR no-leaked-resource
        if (skips) return;
        release();
      }
      async twice() {
        await this.mutex.acquire();
        this.mutex.release();
        await this.mutex.acquire();
        this.mutex.release();
        return this.mutex.isLocked();
      }
      async wrapped() {
        const timed = withTimeout(this.mutex, 5);
        await timed.acquire(); // ERROR no-leaked-resource
      }
      async handedOn() {
        return await this.mutex.acquire();
      }
      chained(work: () => Promise<void>) {
        return this.mutex.acquire().then((release) => work().finally(release));
      }
    }`,
  ],
};

const cases = Object.entries(CASES).map(([title, [settings, code]], at) => ({
  title,
  settings,
  code,
  name: `case-${at}.ts`,
}));
const project = projectOf(
  { ...LIBRARIES, ...Object.fromEntries(cases.map(({ name, code }) => [name, code])) },
  { paths: { linked: [join(workspace, "dist/index.d.ts")] } },
);
const lint = (name: string, settings: unknown) =>
  project.lint(name, { ...borrowck.configs.recommended, settings: { borrowck: settings } });

describe.each(cases)("$title", ({ name, settings, code }) => {
  it("is reported on the marked lines only", () => {
    expect(project.compilerErrors(name)).toEqual([]);
    expect(asMarks(lint(name, settings))).toEqual(marksIn(code));
  });

  it("is silent without the settings", () => expect(lint(name, {})).toEqual([]));
});

describe("a model", () => {
  it.each<[string, Settings]>([
    ["without settings", {}],
    ["under settings that repeat it", mutexOf("async-mutex")],
    [
      "under an entry about another operand",
      { borrows: [{ type: "MessagePort", method: "postMessage", argument: 0 }] },
    ],
  ])("holds %s", (_, settings) => expect(asMarks(lint("modelled.ts", settings))).toEqual(marksIn(MODELLED)));

  it("gives way on the operand that an entry names", () => {
    const settings = { borrows: [{ type: "MessagePort", method: "postMessage", argument: 1 }] };
    expect(asMarks(lint("modelled.ts", settings))).toEqual(["8 no-leaked-resource"]);
  });
});

describe("a name that nothing declares", () => {
  const program = new Program(classicBackend(ts, project.program));
  const unmatched = (settings: Settings) => unmatchedSettings(openProject(program, readSettings(settings)));

  it.each(cases)("is not found in: $title", ({ settings }) => expect(unmatched(settings)).toEqual([]));

  it.each<[Declared, string]>([
    [{ function: "retier" }, "retier"],
    [{ type: "Pol", method: "take" }, "Pol"],
    [{ type: "Pool", method: ["take", "tak"] }, "Pool.tak"],
    [{ function: { from: "package", package: "bd", name: "retire" } }, "bd: retire"],
    [{ function: { from: "file", name: ["burn", "retire"] } }, "retire"],
  ])("is found in %j", (entry, name) => {
    expect(unmatched({ consumes: [entry] })).toEqual([`\`${name}\` under \`consumes\``]);
  });
});

describe("a specifier", () => {
  const fromPackage = (name: string): Specifier => ({ from: "package", name: "burn", package: name });

  it("has something to choose from", () => expect(project.compilerErrors("every-burn.ts")).toEqual([]));

  it.each<[Specifier, string[]]>([
    ["burn", SOURCES],
    ["other", []],
    [{ from: "file", name: "burn" }, ["./first.js", "./second.js", "ambient", "linked"]],
    [{ from: "file", name: ["other", "burn"], path: "second.ts" }, ["./second.js"]],
    [{ from: "lib", name: "burn" }, []],
    [fromPackage("stove"), ["stove"]],
    [fromPackage("@scope/stove"), ["@scope/stove"]],
    [fromPackage("@scope/untyped"), ["@scope/untyped"]],
    [fromPackage("ambient"), ["ambient"]],
    [fromPackage("inner"), ["outer"]],
    [fromPackage("outer"), []],
    [fromPackage("linked"), ["linked"]],
  ])("%j matches what is imported from %j", (specifier, sources) => {
    const reports = lint("every-burn.ts", { consumes: [{ function: specifier }] });
    expect(reports.map(({ line }) => SOURCES[line - 1])).toEqual(sources);
  });
});

describe("a mistake", () => {
  const entry = (value: unknown) => ({ consumes: [{ function: "fine" }, value] });
  const named = (value: unknown) => entry({ function: value });

  it.each<[unknown, string]>([
    [true, " must be an object"],
    [[], " must be an object"],
    [null, " must be an object"],
    [{ consume: [] }, ".consume is not a known key"],
    [{ borrows: { function: "f" } }, ".borrows must be an array"],
    [entry("f"), ".consumes[1] must be an object"],
    [entry({}), ".consumes[1] must have either"],
    [entry({ function: "f", type: "T" }), ".consumes[1] must have either"],
    [entry({ type: "T", methods: ["m"] }), ".consumes[1].methods is not a known key"],
    [entry({ type: "T" }), ".consumes[1].method is missing"],
    [entry({ type: "T", method: [] }), ".consumes[1].method must be a name"],
    [entry({ type: "", method: "m" }), ".consumes[1].type must be a name"],
    [entry({ function: "f", method: "m" }), ".consumes[1].method needs `type`"],
    [entry({ function: "f", argument: "this" }), ".consumes[1].argument must be a position"],
    [entry({ function: "f", argument: -1 }), ".consumes[1].argument must be a position"],
    [entry({ function: "f", argument: 0.5 }), ".consumes[1].argument must be a position"],
    [{ acquires: [{ function: "f", argument: 0 }] }, ".acquires[0].argument is not a known key"],
    [entry({ function: "f", member: "a..b" }), ".consumes[1].member must be a name"],
    [entry({ function: "f", parameter: 0 }), ".consumes[1].parameter is not a known key"],
    [
      entry({ function: "f", overload: { arguments: "2" } }),
      ".consumes[1].overload.arguments must be a count",
    ],
    [entry({ function: "f", overload: { callback: 1 } }), ".consumes[1].overload.callback must be true"],
    [{ owes: [{ function: "f", parameter: "client" }] }, ".owes[0].parameter must be a position"],
    [{ owes: [{ type: "T", method: "m", argument: "this" }] }, ".owes[0].argument must be the position"],
    [entry({ function: "f", if: {} }), ".consumes[1].if.argument must be a position"],
    [entry({ function: "f", unless: { argument: 0, is: [] } }), ".consumes[1].unless.is must be a string"],
    [{ acquires: [{ type: "T", if: { argument: 0 } }] }, ".acquires[0].if needs a call"],
    [{ borrows: [{ function: "f", if: { argument: 0 } }] }, ".borrows[0].if is not a known key"],
    [{ survives: [{ function: "f" }] }, ".survives[0].function is not a known key"],
    [{ lends: [{ function: "f", property: "p" }] }, ".lends[0].property needs `type`"],
    [named(["f", "g"]), ".consumes[1].function must be a name, or an object"],
    [named({ name: "f" }), ".consumes[1].function.from must be"],
    [named({ from: "toString", name: "f" }), ".consumes[1].function.from must be"],
    [named({ from: "lib" }), ".consumes[1].function.name must be a name"],
    [named({ from: "lib", name: ["f", 1] }), ".consumes[1].function.name must be a name"],
    [named({ from: "lib", name: "f", path: "a.ts" }), ".consumes[1].function.path is not a known key"],
    [named({ from: "file", name: "f", path: 1 }), ".consumes[1].function.path must be a string"],
    [named({ from: "package", name: "f" }), ".consumes[1].function.package must be the name"],
    [named({ from: "package", name: "f", package: "" }), ".consumes[1].function.package must be the name"],
  ])("in %j is named", (settings, message) => {
    expect(() => lint("first.ts", settings)).toThrow(`settings.borrowck${message}`);
  });
});
