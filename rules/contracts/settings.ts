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
  /** `"this"` or a position. By default a method's receiver and a function's first argument. */
  readonly argument?: "this" | number;
}

export const LISTS = ["consumes", "borrows", "acquires", "releases"] as const;

/** What `settings.borrowck` may say about packages that the user cannot edit. */
export type UserSettings = { readonly [List in (typeof LISTS)[number]]?: readonly Declared[] };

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

const NONE: Settings = { consumes: [], borrows: [], acquires: [], releases: [], names: new Set() };
const ROOT = "settings.borrowck";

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
    .flatMap((entry) => entry.method ?? namesIn(entry.function ?? entry.type ?? ""));
  return { ...NONE, ...Object.fromEntries(lists), names: new Set(names) };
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

function declared(raw: unknown, key: string, list: (typeof LISTS)[number]): Declared {
  const entry = record(raw, key, [
    "function",
    "type",
    "method",
    ...(list === "acquires" ? [] : ["argument"]),
  ]);
  if ((entry.function === undefined) === (entry.type === undefined)) {
    throw new SettingsError(key, "must have either `function` or `type`.");
  }
  if (entry.function !== undefined) specifier(entry.function, `${key}.function`);
  if (entry.type !== undefined) specifier(entry.type, `${key}.type`);
  if (entry.method !== undefined) {
    if (entry.type === undefined) throw new SettingsError(`${key}.method`, "needs `type`, not `function`.");
    names(entry.method, `${key}.method`);
  } else if (entry.type !== undefined && list !== "acquires") {
    throw new SettingsError(`${key}.method`, "is missing: say which methods of the type are meant.");
  }
  const { argument } = entry;
  const isPosition = typeof argument === "number" && Number.isInteger(argument) && argument >= 0;
  if (argument !== undefined && !isPosition && !(argument === "this" && entry.method !== undefined)) {
    throw new SettingsError(`${key}.argument`, 'must be a position counted from 0, or "this" for a method.');
  }
  return entry as Declared;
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
