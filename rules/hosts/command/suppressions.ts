/** The baseline of known findings, in ESLint's format: a count of errors for each file and rule. */
import { chmodSync, existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { readText } from "../../compiler/disk.js";
import { shown } from "../../report/place.js";
import type { Message } from "../../report/results.js";
import { Failure, reasonOf } from "../failure.js";
import { PREFIX } from "../presets.js";
import { isRecord } from "../workspace/manifests.js";
import type { Checked } from "./file.js";

/** The entries of other rules are carried over as they are. */
type Entries = Map<string, { readonly count: number }>;

export class Suppressions {
  readonly #files: Map<string, Entries>;

  /** The paths in the file start from `cwd`, as in ESLint. */
  constructor(
    readonly path: string,
    private readonly cwd: string,
  ) {
    this.#files = existsSync(path) ? read(path, shown(path, cwd)) : new Map();
  }

  /** Records every error. */
  suppress(checked: readonly Checked[]): void {
    for (const each of checked) {
      const file = shown(each.source.path, this.cwd);
      const entries: Entries = this.#files.get(file) ?? new Map();
      for (const ruleId of each.ruleIds) {
        const count = errorsOf(each, ruleId).length;
        if (count > 0) this.#files.set(file, entries.set(ruleId, { count }));
      }
    }
  }

  /** Lowers each count to what is still found. A file or a rule that was not checked keeps its own. */
  prune(checked: readonly Checked[]): void {
    for (const { entries, ruleId, count, allowed } of this.#tallies(checked)) {
      if (count === 0) entries.delete(ruleId);
      else if (count < allowed) entries.set(ruleId, { count });
    }
    for (const [file, entries] of this.#files) {
      const isGone = !existsSync(resolve(this.cwd, file));
      for (const ruleId of entries.keys()) if (isGone && ruleId.startsWith(PREFIX)) entries.delete(ruleId);
      if (entries.size === 0) this.#files.delete(file);
    }
  }

  /** A file with more errors of a rule than its count shows them all, since nobody can tell which is new. */
  apply(checked: readonly Checked[]): { hidden: Set<Message>; unused: number } {
    const covered = this.#tallies(checked).filter(({ count, allowed }) => count <= allowed);
    return {
      hidden: new Set(covered.flatMap(({ errors }) => errors)),
      unused: covered.reduce((sum, { count, allowed }) => sum + allowed - count, 0),
    };
  }

  #tallies(checked: readonly Checked[]): Tally[] {
    return checked.flatMap((each) => {
      const entries: Entries = this.#files.get(shown(each.source.path, this.cwd)) ?? new Map();
      return each.ruleIds.flatMap((ruleId) => {
        const [allowed, errors] = [entries.get(ruleId)?.count, errorsOf(each, ruleId)];
        return allowed === undefined ? [] : { entries, ruleId, errors, count: errors.length, allowed };
      });
    });
  }

  /** Writes the file whole or not at all, byte for byte as ESLint would. */
  save(): void {
    const target = existsSync(this.path) ? realpathSync(this.path) : this.path;
    const draft = `${target}.${process.pid}.tmp`;
    const files = sorted(this.#files).map(([file, entries]) => [file, Object.fromEntries(sorted(entries))]);
    try {
      writeFileSync(draft, JSON.stringify(Object.fromEntries(files), undefined, 2), { flush: true });
      if (existsSync(target)) chmodSync(draft, statSync(target).mode);
      renameSync(draft, target);
    } catch (error) {
      if (existsSync(draft)) rmSync(draft);
      throw new Failure(
        `\`${shown(this.path, this.cwd)}\` could not be written, and is as it was: ${reasonOf(error)}`,
        "Check that its folder exists and can be written to.",
      );
    }
  }
}

interface Tally {
  readonly entries: Entries;
  readonly ruleId: string;
  readonly errors: readonly Message[];
  readonly count: number;
  readonly allowed: number;
}

function errorsOf({ messages }: Checked, ruleId: string): Message[] {
  return messages.filter((message) => message.ruleId === ruleId && message.severity === 2);
}

function sorted<Value>(map: ReadonlyMap<string, Value>): [string, Value][] {
  return [...map].sort(([a], [b]) => (a < b ? -1 : 1));
}

function read(path: string, name: string): Map<string, Entries> {
  try {
    const files = entriesOf(JSON.parse(readText(path)), "it").map(([file, rules]) => {
      const entries = entriesOf(rules, `"${file}"`).map(([ruleId, entry]) => {
        if (isRecord(entry) && Number.isInteger(entry.count))
          return [ruleId, entry as { count: number }] as const;
        throw new Error(`"${ruleId}" of "${file}" needs a whole number as its "count"`);
      });
      return [file, new Map(entries)] as const;
    });
    return new Map(files);
  } catch (error) {
    throw new Failure(
      `\`${name}\` is not a file of suppressions: ${reasonOf(error)}`,
      "Correct it, or restore it from version control. It has not been changed.",
    );
  }
}

function entriesOf(value: unknown, what: string): [string, unknown][] {
  if (isRecord(value)) return Object.entries(value);
  throw new Error(`${what} must be an object`);
}
