// The ways in which the checker is spared a question must not change an answer.
import { describe, expect, it, vi } from "vitest";
import { engineOf } from "../../rules/analyse/summaries/summaries.js";
import { checkFile } from "../../rules/hosts/command/file.js";
import { lintMessageOf } from "../../rules/report/json.js";
import { FIXTURE_FOLDERS, FIXTURE_OPTIONS, readFixtures, scriptsAmong } from "../support/fixtures.js";
import { projectOf, ROOT } from "../support/project.js";

const filesOf = (folder: string) =>
  Object.fromEntries(Object.entries(readFixtures(folder)).map(([name, text]) => [`${folder}/${name}`, text]));

/** Without filters the library's own code is analysed in full, so the folders that can share a project do. */
const sharing = FIXTURE_FOLDERS.filter((folder) => !FIXTURE_OPTIONS[folder]);
const shared = projectOf(Object.assign({}, ...sharing.map(filesOf))).opened({ filters: false });

it.each(FIXTURE_FOLDERS)("turning the filters off changes no finding in %s", (folder) => {
  const files = filesOf(folder);
  const compiled = projectOf(files, FIXTURE_OPTIONS[folder]);
  const findingsIn = ({ project, fileOf }: typeof shared) =>
    scriptsAmong(files).flatMap((name) =>
      checkFile(project, fileOf(name), "strict", [], ROOT)
        .messages.map(lintMessageOf)
        .map(({ line, column, message }) => `${name}:${line}:${column} ${message}`),
    );
  const filtered = findingsIn(compiled.opened());
  expect(filtered).not.toEqual([]);
  expect(findingsIn(sharing.includes(folder) ? shared : compiled.opened({ filters: false }))).toEqual(
    filtered,
  );
});

const POOL = `
class Session {
  constructor();
  constructor(name: string);
  constructor(readonly name = "") {}
  send(): void {}
  [Symbol.dispose](): void {}
}
const idle: Session[] = [];
function connect() { return new Session("new"); }
function reconnect() { return connect(); }
function reuse() { const session = new Session(); idle.push(session); return session; }
export function work() {
  new Session("a").send(); // leaks
  connect().send(); // leaks
  reconnect().send(); // leaks
  reuse().send();
}`;

describe.each([
  ["nothing is tagged", {}],
  ["another file has tags", { "tagged.ts": "/** @consumes value */ export function eat(value: object) {}" }],
])("where %s", (_, others) => {
  it("a function with an inferred result makes a resource only if it keeps none of it", () => {
    const leaks = POOL.split("\n").flatMap((code, at) => (code.endsWith("// leaks") ? [at + 1] : []));
    const messages = projectOf({ "pool.ts": POOL, ...others }).lint("pool.ts");
    expect(messages).toMatchObject(leaks.map((line) => ({ line, ruleId: "borrowck/no-leaked-resource" })));
  });
});

it("asks nothing about a package's method whose name no model, tag or setting has", () => {
  const project = projectOf({
    "node_modules/router/index.d.ts": "export declare const reply: { bounce(url: string): void };",
    "server.ts": `import { reply } from "router";
      export function serve() { reply.bounce("/"); reply.bounce("/"); }`,
  });
  const checker = project.program.getTypeChecker();
  const questions = [vi.spyOn(checker, "getTypeOfSymbol"), vi.spyOn(checker, "getTypeAtLocation")];
  expect(project.lint("server.ts")).toEqual([]);
  for (const question of questions) expect(question.mock.calls.length).toBe(0);
});

describe("a call on the branch that does not transfer", () => {
  const SENDER = `function parse(bytes: ArrayBuffer) { return new Uint8Array(bytes)[0]; }
    function send(bytes: ArrayBuffer, worker?: Worker) {
      if (worker) worker.postMessage(bytes, [bytes]);
      else parse(bytes);
    }`;

  function check(caller: string) {
    const { project, fileOf } = projectOf({ "a.ts": `${SENDER}\n${caller}` }).opened();
    const asked = vi.spyOn(engineOf(project), "summaryOf");
    const { messages } = checkFile(project, fileOf("a.ts"), "recommended", [], ROOT);
    return { findings: messages.length, followed: asked.mock.calls.some(([{ name }]) => name === "parse") };
  }

  it("is not followed for a single call", () => {
    const caller = "export const once = (bytes: ArrayBuffer, worker?: Worker) => send(bytes, worker);";
    expect(check(caller)).toEqual({ findings: 0, followed: false });
  });

  it("is followed once another call may have transferred", () => {
    const caller =
      "export function twice(bytes: ArrayBuffer, worker: Worker) { send(bytes, worker); send(bytes); }";
    expect(check(caller)).toEqual({ findings: 1, followed: true });
  });
});

it("still takes a spread of no arguments for a read of the body", () => {
  const text = `export async function twice(reply: Response, ...none: []) {
    await reply.json(...none);
    await reply.text();
  }`;
  expect(projectOf({ "a.ts": text }).lint("a.ts")).toMatchObject([
    { line: 3, ruleId: "borrowck/no-use-after-move" },
  ]);
});

it("knows a stream consumer that another module passes on", () => {
  const project = projectOf({
    "streams.ts": `export { json } from "node:stream/consumers";`,
    "a.ts": `import { json } from "./streams.js";
      export async function twice(stream: import("node:stream/web").ReadableStream) {
        await json(stream);
        await json(stream);
      }`,
  });
  expect(project.lint("a.ts")).toMatchObject([{ line: 4, ruleId: "borrowck/no-use-after-move" }]);
});
