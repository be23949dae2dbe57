import type { TSESLint } from "@typescript-eslint/utils";
import { VIEWED } from "../facts/effects.js";

/** Where a variable stands in relation to the function being checked. */
export type Storage =
  | "temporary"
  | "local"
  | "parameter"
  /** A variable of an enclosing function. */
  | "captured"
  /** A module's variable, a global or `this`: it is still there after the call. */
  | "lasting";

export interface Root {
  readonly storage: Storage;
  /** Absent for what the user cannot see: temporaries, and the locals of a helper that was inlined. */
  readonly name?: string;
  readonly variable?: TSESLint.Scope.Variable;
}

/** What a value needs for as long as it is used. */
export const HOLDS = "<holds>";
/** What a promise needs until it settles. */
export const PENDING = "<pending>";
/** Each of a list's elements. */
export const EVERY = "<every>";
/** Starts the key of something that was put in a collection. */
export const ITEM = "<item";

const NO_INDEXES: readonly Place[] = [];
let placeCount = 0;

/** A variable, or a path of fields below one. Equal places are one object. */
export class Place {
  readonly id: number = placeCount++;
  readonly root: Place;
  readonly depth: number;
  /** The variables in this path's brackets: `chunks[i]` is another place once `i` changes. */
  readonly indexes: readonly Place[];
  private fields: Map<string, Place> | undefined;

  private constructor(
    readonly about: Root,
    readonly parent?: Place,
    readonly key?: string,
    readonly index?: Place,
  ) {
    this.root = parent?.root ?? this;
    this.depth = parent ? parent.depth + 1 : 0;
    const inherited = parent?.indexes ?? NO_INDEXES;
    this.indexes = index ? [...inherited, index] : inherited;
  }

  static root(about: Root): Place {
    return new Place(about);
  }

  get isTemporary(): boolean {
    return this.about.storage === "temporary";
  }

  get children(): Iterable<Place> {
    return this.fields?.values() ?? [];
  }

  field(key: string, index?: Place): Place {
    this.fields ??= new Map();
    let place = this.fields.get(key);
    if (!place) this.fields.set(key, (place = new Place(this.about, this, key, index)));
    return place;
  }

  at(index: Place): Place {
    return this.field(`[${index.id}]`, index);
  }

  /** This place or its ancestor, `depth` fields below the root. */
  ancestor(depth: number): Place {
    return this.parent && this.depth > depth ? this.parent.ancestor(depth) : this;
  }

  /** True of `a` and `a.b` for `a.b`. */
  covers(other: Place): boolean {
    return other.root === this.root && other.ancestor(this.depth) === this;
  }

  overlaps(other: Place): boolean {
    return this.covers(other) || other.covers(this);
  }

  /** Whether assigning to this place gives `other` a new value. */
  overwrites(other: Place): boolean {
    return this.covers(other) || other.indexes.includes(this);
  }

  /** The same fields below `to` as this place has below `from`. */
  rebased(from: Place, to: Place): Place {
    if (this === from || !this.parent || this.key === undefined) return to;
    return this.parent.rebased(from, to).field(this.key, this.index);
  }

  hasKey(matches: (key: string) => boolean): boolean {
    return this.key !== undefined && (matches(this.key) || !!this.parent?.hasKey(matches));
  }

  /** As the user would write it, if they could. */
  get name(): string | undefined {
    if (!this.parent || this.key === undefined) return this.about.name;
    const owner = this.parent.name;
    if (owner === undefined) return undefined;
    if (this.index) return `${owner}[${this.index.name ?? "…"}]`;
    if (this.key === EVERY) return `${owner}[…]`;
    if (this.key === VIEWED) return `${owner}.buffer`;
    if (this.key.startsWith("<")) return undefined;
    if (/^\d+$|^Symbol\./.test(this.key)) return `${owner}[${this.key}]`;
    return /^[#$\p{ID_Continue}]+$/u.test(this.key)
      ? `${owner}.${this.key}`
      : `${owner}[${JSON.stringify(this.key)}]`;
  }
}
