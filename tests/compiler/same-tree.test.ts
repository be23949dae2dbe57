import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import { classicBackend } from "../../rules/compiler/classic.js";
import { commentsIn } from "../../rules/compiler/comments.js";
import { Program } from "../../rules/compiler/program.js";
import type { SourceFile } from "../../rules/compiler/tree.js";
import { nativeProjectOf } from "../support/native.js";
import { projectOf, ROOT } from "../support/project.js";

const AWKWARD = {
  "jsdoc.js": `
    /** @import { Owned } from "borrowck" */
    /** @typedef {{ size: number }} Box */
    /** @overload @param {string} box @returns {number} */
    /** @template T @this {Box} @param {Box} box @param {T} [more] @returns {number} */
    export function sizeOf(box, more) {
      /** @type {Box} */
      const same = /** @type {Box} */ (box);
      return /** @satisfies {number} */ (same.size);
    }
    /** @extends {Array<number>} @implements {Box} */
    export class Sizes extends Array {
      /** @private @readonly @type {number} */ size = 1;
      /** @overload @param {string} a */
      /** @param {any} a */
      constructor(a) { super(); /** @type {number} */ this.more = 2; }
    }`,
  "text.tsx": `#!/usr/bin/env node
    const 名前 = "😀 // no comment", [, second = 1, ...rest] = [/\\/*/, \`/* \${名前 /* one */} */\`]; // two
    export const view = <p title="//">// text {/* three */ second?.valueOf()!.toString()}</p>;
    export namespace outer.inner { export const a = rest.length; }`,
};

const samples = ["tests/fixtures", "tests/robustness/fixtures"].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => /(?<!\.d)\.(?:tsx?|js)$/.test(name) && !name.includes("node_modules"))
    .map((name) => [name, readFileSync(join(ROOT, folder, name), "utf8")] as const),
);
const files = { ...AWKWARD, ...Object.fromEntries(samples) };
const native = nativeProjectOf(files);
const classic = new Program(classicBackend(ts, projectOf(files).program));

/** One line for each node, with the nodes and variables that it points to as their places. */
function rowsOf({ functions, imports, declaredKeys, typeNames }: SourceFile) {
  const row = (whole: object) =>
    JSON.stringify(whole, (key, value) => {
      if (key === "raw" || key === "file") return undefined;
      if (value instanceof Map || value instanceof Set) return [...value];
      if (key === "" || !value || typeof value !== "object") return value;
      if ("references" in value) return `${value.how} ${value.name} ${value.declaration?.pos}`;
      return "kind" in value ? `${value.kind} ${value.pos} ${value.end}` : value;
    });
  const nodes = functions.flatMap((each) => [each, ...each.nodes]);
  return [...nodes, ...imports, [...declaredKeys].sort(), [...typeNames.keys()].sort()].map(row);
}

it.each(Object.keys(files))("both compilers give one tree for %s", (name) => {
  const path = native.pathOf(name);
  expect(rowsOf(native.program.file(path)!)).toEqual(rowsOf(classic.file(path)!));
});

it.each([
  ["6", classic],
  ["7", native.program],
])("TypeScript %s tells comments from text that looks like one", (_, program) => {
  const comments = commentsIn(program, program.file(native.pathOf("text.tsx"))!);
  expect(comments.map(({ text }) => text)).toEqual(["/* one */", "// two", "/* three */"]);
});
