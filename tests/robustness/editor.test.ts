import { afterAll, describe, expect, it } from "vitest";
import { asMarks } from "../support/marks.js";
import { editorIn, projectOnDisk } from "./disk-project.js";

/** `user` never changes. It is right with the `harmless` module, and breaks `rule` with the `harmful` one. */
const CHANGES = [
  {
    change: "a function gains @consumes",
    harmless: `export declare function give(list: number[]): void;`,
    harmful: `/** @consumes list */ export declare function give(list: number[]): void;`,
    user: `export function f(list: number[]) { other.give(list); return list.length; }`,
    rule: "no-use-after-move",
  },
  {
    change: "a helper's helper starts to read the body",
    harmless: `const peek = async (r: Response) => r.status; export const load = (r: Response) => peek(r);`,
    harmful: `const peek = async (r: Response) => r.json(); export const load = (r: Response) => peek(r);`,
    user: `export async function f(reply: Response) { await other.load(reply); await reply.text(); }`,
    rule: "no-use-after-move",
  },
  {
    change: "a parameter becomes Owned",
    harmless: `export declare function give(list: b.Borrowed<number[]>): void;`,
    harmful: `export declare function give(list: b.Owned<number[]>): void;`,
    user: `export function f(list: b.Owned<number[]>) { other.give(list); other.give(list); }`,
    rule: "no-use-after-move",
  },
  {
    change: "an alias becomes Response",
    harmless: `export type Reply = { json(): Promise<unknown> };`,
    harmful: `export type Reply = Response;`,
    user: `export async function f(reply: other.Reply) { await reply.json(); await reply.json(); }`,
    rule: "no-use-after-move",
  },
  {
    change: "a class becomes a resource",
    harmless: `export class Port { size = 1; close() {} }`,
    harmful: `/** @resource */ export class Port { size = 1; [Symbol.dispose]() {} }`,
    user: `export function f() { const port = new other.Port(); return port.size; }`,
    rule: "no-leaked-resource",
  },
  {
    change: "a function stops sharing its result",
    harmless: `const only = new b.Rc(1); export function names() { return only; }`,
    harmful: `export function names() { return new b.Rc(1); }`,
    user: `export function f() { const names = other.names(); return names.strongCount; }`,
    rule: "no-leaked-resource",
  },
  {
    change: "a method starts to write",
    harmless: `export class Tally { count = 0; read() { return this.count; } }`,
    harmful: `export class Tally { count = 0; read() { return this.count++; } }`,
    user: `export function f(tally: b.Borrowed<other.Tally>) { return tally.read(); }`,
    rule: "no-shared-mutation",
  },
  {
    change: "a message gains a function",
    harmless: `export interface Job { id: number }`,
    harmful: `export interface Job { id: number; run: () => void }`,
    user: `export function f(port: MessagePort, job: other.Job) { port.postMessage(job); }`,
    rule: "no-unsendable",
  },
  {
    change: "a function becomes fallible",
    harmless: `export declare function save(): number;`,
    harmful: `export declare function save(): b.MaybeTry<number, Error>;`,
    user: `export function f() { other.save(); }`,
    rule: "no-unhandled-err",
  },
];

const LIBRARY = `import * as b from "borrowck";`;
const project = projectOnDisk({ "user.ts": "", "other.ts": "" });
const lint = editorIn(project.folder);

afterAll(() => project[Symbol.dispose]());

describe("in a long-lived project service, findings follow another file", () => {
  it.each(CHANGES)("when $change, and back", async ({ harmless, harmful, user, rule }) => {
    const findingsWith = async (other: string) => {
      await lint("other.ts", `${LIBRARY}\n${other}`);
      return asMarks(await lint("user.ts", `${LIBRARY} import * as other from "./other.js";\n${user}`));
    };
    expect(await findingsWith(harmless)).toEqual([]);
    expect(await findingsWith(harmful)).toEqual([`2 ${rule}`]);
    expect(await findingsWith(harmless)).toEqual([]);
  });
});
