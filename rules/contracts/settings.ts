/** Names a type or a value the way typescript-eslint's own options do. */
export type Specifier =
  | string
  | { readonly from: "file"; readonly name: string | readonly string[]; readonly path?: string }
  | { readonly from: "lib"; readonly name: string | readonly string[] }
  | { readonly from: "package"; readonly name: string | readonly string[]; readonly package: string };

/** A function, some methods of a type or, with neither `function` nor `method`, the type itself. */
export interface Declared {
  readonly function?: Specifier;
  readonly type?: Specifier;
  readonly method?: string | readonly string[];
  /** Under `lends` and `survives`: members that are read, not called. */
  readonly property?: string | readonly string[];
  /** `"this"` or a position. By default a method's receiver and a function's first argument. */
  readonly argument?: "this" | number;
  /** A member of that argument or, under `acquires`, of the result, such as `"body"` or `"options.port"`. */
  readonly member?: string;
  /** Under `lends` and `owes`: the argument is a callback, and this is the position of its parameter. */
  readonly parameter?: number;
  /** Only the calls with so many arguments, or with or without a function among them. */
  readonly overload?: { readonly arguments?: number; readonly callback?: boolean };
  /** Only the calls in which this holds, or in which it does not. */
  readonly if?: ArgumentTest;
  readonly unless?: ArgumentTest;
}

/** An argument, or a member of it, is this value or, without `is`, is truthy. */
export interface ArgumentTest {
  readonly argument: number;
  readonly member?: string;
  readonly is?: string | number | boolean | null;
}

export const LISTS = [
  "consumes",
  "borrows",
  "acquires",
  "releases",
  "lends",
  "forwards",
  "locks",
  "waits",
  "owes",
  "survives",
  "transfers",
  "readsBody",
] as const;

/** What may depend on an argument's value. */
export const CONDITIONAL: readonly string[] = ["consumes", "releases", "acquires", "transfers", "readsBody"];

type List = (typeof LISTS)[number];

/** What `settings.borrowck` may say about packages that the user cannot edit. */
export type UserSettings = { readonly [Name in List]?: readonly Declared[] };

export interface Settings extends Required<UserSettings> {
  /** Every function, method and type that is named. */
  readonly names: ReadonlySet<string>;
}

export class SettingsError extends Error {
  override readonly name = "SettingsError";
  constructor(key: string, problem: string) {
    super(`${key} ${problem}`);
  }
}

const ROOT = "settings.borrowck";
const NONE = validate({});

/** Throws a `SettingsError` that names the key at fault. */
export function readSettings(raw: unknown): Settings {
  return raw === undefined ? NONE : validate(record(raw, ROOT, LISTS));
}

function validate(raw: Record<string, unknown>): Settings {
  const lists = LISTS.map((list) => {
    const entries = raw[list] ?? [];
    if (!Array.isArray(entries)) throw new SettingsError(`${ROOT}.${list}`, "must be an array.");
    return [list, entries.map((entry, at) => declared(entry, `${ROOT}.${list}[${at}]`, list))] as const;
  });
  const names = lists
    .flatMap(([, entries]) => entries)
    .flatMap((entry) =>
      (entry.method ?? entry.property)
        ? [entry.method ?? [], entry.property ?? []].flat()
        : namesIn(entry.function ?? entry.type ?? ""),
    );
  return { ...(Object.fromEntries(lists) as Record<List, Declared[]>), names: new Set(names) };
}

export function namesIn(specifier: Specifier): readonly string[] {
  return [typeof specifier === "string" ? specifier : specifier.name].flat();
}

function record(raw: unknown, key: string, allowed: readonly string[]): Record<string, unknown> {
  if (typeof raw !== "object" || raw === null || Array.isArray(raw))
    throw new SettingsError(key, "must be an object.");
  const stray = Object.keys(raw).find((name) => !allowed.includes(name));
  if (stray !== undefined)
    throw new SettingsError(`${key}.${stray}`, `is not a known key. Use ${allowed.join(", ")}.`);
  return raw as Record<string, unknown>;
}

function keysOf(list: List): string[] {
  if (list === "survives") return ["type", "method", "property"];
  return [
    ...["function", "type", "method", "member", "overload"],
    ...(list === "acquires" ? [] : ["argument"]),
    ...(CONDITIONAL.includes(list) ? ["if", "unless"] : []),
    ...(list === "lends" ? ["property"] : []),
    ...(list === "lends" || list === "owes" ? ["parameter"] : []),
  ];
}

function isPosition(value: unknown): boolean {
  return typeof value === "number" && Number.isInteger(value) && value >= 0;
}

function declared(raw: unknown, key: string, list: List): Declared {
  const entry = record(raw, key, keysOf(list));
  if ((entry.function === undefined) === (entry.type === undefined)) {
    throw new SettingsError(key, "must have either `function` or `type`.");
  }
  if (entry.function !== undefined) specifier(entry.function, `${key}.function`);
  if (entry.type !== undefined) specifier(entry.type, `${key}.type`);
  const members = ["method", "property"].filter((kind) => entry[kind] !== undefined);
  for (const kind of members) {
    if (entry.type === undefined) throw new SettingsError(`${key}.${kind}`, "needs `type`, not `function`.");
    names(entry[kind], `${key}.${kind}`);
  }
  if (members.length === 0 && entry.type !== undefined && list !== "acquires") {
    throw new SettingsError(`${key}.method`, "is missing: say which methods of the type are meant.");
  }
  const { argument, member, parameter, overload } = entry;
  if (
    argument !== undefined &&
    !isPosition(argument) &&
    !(argument === "this" && entry.method !== undefined)
  ) {
    throw new SettingsError(`${key}.argument`, 'must be a position counted from 0, or "this" for a method.');
  }
  if (member !== undefined) memberPath(member, `${key}.member`);
  if (parameter !== undefined && !isPosition(parameter))
    throw new SettingsError(`${key}.parameter`, "must be a position counted from 0.");
  if (argument === "this" && (parameter !== undefined || list === "owes"))
    throw new SettingsError(`${key}.argument`, "must be the position of the callback.");
  if (overload !== undefined) shapeOfCall(overload, `${key}.overload`);
  for (const word of ["if", "unless"].filter((each) => entry[each] !== undefined)) {
    if (entry.function === undefined && entry.method === undefined)
      throw new SettingsError(`${key}.${word}`, "needs a call: give `function` or `method`.");
    argumentTest(entry[word], `${key}.${word}`);
  }
  return entry as Declared;
}

function memberPath(raw: unknown, key: string): void {
  if (typeof raw !== "string" || raw.split(".").includes(""))
    throw new SettingsError(key, "must be a name, or names with dots between them.");
}

function argumentTest(raw: unknown, key: string): void {
  const { argument, member, is = null } = record(raw, key, ["argument", "member", "is"]);
  if (!isPosition(argument)) throw new SettingsError(`${key}.argument`, "must be a position counted from 0.");
  if (member !== undefined) memberPath(member, `${key}.member`);
  if (is !== null && !["string", "number", "boolean"].includes(typeof is))
    throw new SettingsError(`${key}.is`, "must be a string, a number, true, false or null.");
}

function shapeOfCall(raw: unknown, key: string): void {
  const { arguments: count, callback } = record(raw, key, ["arguments", "callback"]);
  if (count !== undefined && !isPosition(count))
    throw new SettingsError(`${key}.arguments`, "must be a count.");
  if (callback !== undefined && typeof callback !== "boolean")
    throw new SettingsError(`${key}.callback`, "must be true or false.");
}

const EXTRA_KEYS: Readonly<Record<string, readonly string[]>> = {
  file: ["path"],
  lib: [],
  package: ["package"],
};

function specifier(raw: unknown, key: string): void {
  if (typeof raw === "string") return names(raw, key);
  if (typeof raw !== "object" || raw === null || Array.isArray(raw)) {
    throw new SettingsError(key, "must be a name, or an object with `from` and `name`.");
  }
  const { from } = record(raw, key, ["from", "name", "path", "package"]);
  const extra = typeof from === "string" && Object.hasOwn(EXTRA_KEYS, from) ? EXTRA_KEYS[from] : undefined;
  if (!extra) throw new SettingsError(`${key}.from`, 'must be "file", "lib" or "package".');
  const fields = record(raw, key, ["from", "name", ...extra]);
  names(fields.name, `${key}.name`);
  if (from === "package" && (typeof fields.package !== "string" || fields.package === "")) {
    throw new SettingsError(`${key}.package`, "must be the name of a package.");
  }
  if (fields.path !== undefined && typeof fields.path !== "string") {
    throw new SettingsError(`${key}.path`, "must be a string.");
  }
}

function names(raw: unknown, key: string): void {
  const list: unknown[] = [raw].flat();
  if (list.length === 0 || list.some((name) => typeof name !== "string" || name === "")) {
    throw new SettingsError(key, "must be a name or a list of names.");
  }
}
