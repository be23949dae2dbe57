/**
 * Any package that wasm-bindgen has generated. Its declarations do not tell `T` from `&T`, but its glue does:
 *
 *     export function compile(query, options) {
 *         _assertClass(options, Options);           a Rust value
 *         ptr1 = options.__destroy_into_raw();      taken by value
 */
import { RESULT, type Effect, type Root } from "../../contracts/contract.js";
import { DISPOSERS, MOVED, type Resource, type SpentState } from "../../contracts/states.js";
import { acquires, makes, spends, uses, type Library, type Model } from "../model.js";

/** The glue is not minified: a class or a function starts a line, and a member is indented once. */
const CLASS = /^(?:export |(?:module\.)?exports\.\w+ = )?class (\w+)/;
const FUNCTION = /^(?:(?:export )?function (\w+)|(?:module\.)?exports\.(\w+) = function)\s*\(([^)]*)\)/;
const MEMBER = /^ {4}(?:static )?(\w+)\(([^)]*)\) \{$/;
const END = /^(?: {4})?\};?$/;

/** An argument is taken by value on every call, where a method that takes `self` is meant to be the last. */
const PASSED: SpentState = { ...MOVED, isPerCall: true };

interface Glue {
  readonly owner: string | undefined;
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: string;
}

/** Undefined if the text is not such glue. */
export function libraryOfGlue(text: string): Library | undefined {
  if (!text.includes("__destroy_into_raw")) return undefined;
  const functions = functionsIn(text.split(/\r?\n/));
  const resources = functions
    .filter(({ name }) => name === "__destroy_into_raw")
    .map(({ owner = "" }): Resource => ({
      name: owner,
      releasers: ["free"],
      afterRelease: MOVED,
      // A finalizer frees what the program forgets.
      optional: text.includes(`${owner}Finalization.register(`),
    }));
  return { resources, models: functions.flatMap((each) => modelOf(each, resources) ?? []) };
}

function functionsIn(lines: readonly string[]): Glue[] {
  const found: Glue[] = [];
  let owner: string | undefined;
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at]!;
    owner = CLASS.exec(line)?.[1] ?? (line.startsWith("}") ? undefined : owner);
    const [name, parameters = ""] =
      (owner ? MEMBER : FUNCTION)
        .exec(line)
        ?.slice(1)
        .filter((part) => part !== undefined) ?? [];
    if (name === undefined) continue;
    const start = at;
    const isEnd = (next: string): boolean => END.test(next) && next.startsWith(" ") === !!owner;
    while (at < lines.length - 1 && !isEnd(lines[at]!)) at++;
    found.push({ owner, name, parameters: parameters.split(/, */), body: lines.slice(start, at).join("\n") });
  }
  return found;
}

function modelOf({ owner, name, parameters, body }: Glue, resources: readonly Resource[]): Model | undefined {
  const named = (pattern: RegExp): string[] => Array.from(body.matchAll(pattern), (match) => match[1]!);
  const rootOf = (word: string): Root[] =>
    word === "this" ? ["this"] : parameters.includes(word) ? [parameters.indexOf(word)] : [];
  const taken = named(/(\w+)\.__destroy_into_raw\(\)/g).flatMap(rootOf);
  const given = named(/_assertClass\((\w+),/g).flatMap(rootOf);
  const made = name === "constructor" ? owner : named(/return .*?(\w+)\.__wrap\(/g)[0];
  const resource = resources.find((each) => each.name === made && !each.optional);
  const effects: Effect[] = [
    ...given.map((root) => uses(root, "read")),
    ...taken.map((root) => spends(root, root === "this" ? MOVED : PASSED)),
    ...(resource
      ? [makes(RESULT, { resource, mayBeAbsent: /\? undefined :/.test(body) }), acquires(resource)[1]!]
      : []),
  ];
  if (effects.length === 0 || name.startsWith("__")) return undefined;
  if (name === "constructor") return { calls: [`new ${owner}`], effects };
  const calls = name === "free" ? [name, ...DISPOSERS] : [name];
  return { calls, of: [owner ?? ""], effects, isQuiet: name === "free" };
}
