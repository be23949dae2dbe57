import type { Constant, Variable } from "../compiler/tree.js";
import { EVERY, VIEWED } from "../contracts/contract.js";

/** Where a variable stands in relation to the function that is lowered. */
export type Storage =
  | "constant"
  | "temporary"
  | "local"
  | "parameter"
  /** A variable of an enclosing function. */
  | "captured"
  /** A module's variable, a global or `this`: it is still there after the call. */
  | "lasting";

export interface Root {
  readonly storage: Storage;
  /** Absent for what the user cannot see. */
  readonly name?: string;
  readonly variable?: Variable;
  readonly constant?: Constant;
  /** A temporary that each side of a branch assigns. Any other gets its value in one place. */
  readonly isJoin?: boolean;
}

const NO_INDEXES: readonly Place[] = [];
let placeCount = 0;

/** A variable, or a path of fields below one. Equal places are one object. */
export class Place {
  readonly id: number = placeCount++;
  readonly root: Place;
  readonly depth: number;
  /** The variables in this path's brackets: `chunks[i]` is another place once `i` changes. */
  readonly indexes: readonly Place[];
  private fields: Map<string, Place> | undefined = undefined;

  constructor(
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

  get isTemporary(): boolean {
    return this.about.storage === "temporary" || this.about.storage === "constant";
  }

  field(key: string, index?: Place): Place {
    this.fields ??= new Map();
    let place = this.fields.get(key);
    if (!place) this.fields.set(key, (place = new Place(this.about, this, key, index)));
    return place;
  }

  at(index: Place): Place {
    const { storage, constant } = index.about;
    return this.field(`[${storage === "constant" ? JSON.stringify(constant) : `%${index.id}`}]`, index);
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

  /** The same, where `items[i]` may be any element of `items`. */
  mayOverlap(other: Place): boolean {
    if (other.root !== this.root) return false;
    const depth = Math.min(this.depth, other.depth);
    for (let one = this.ancestor(depth), two = other.ancestor(depth); one !== two;) {
      if (one.key !== two.key && !mayBeElement(one, two) && !mayBeElement(two, one)) return false;
      [one, two] = [one.parent!, two.parent!];
    }
    return true;
  }

  /** Whether assigning to this place gives `other` a new value. */
  overwrites(other: Place): boolean {
    return this.covers(other) || other.indexes.includes(this);
  }

  /** The same fields below `to` as this place has below its root. */
  rebased(to: Place): Place {
    return this.parent ? this.parent.rebased(to).field(this.key!, this.index) : to;
  }

  /** As the user would write it, if they could. */
  get name(): string | undefined {
    if (!this.parent) return this.about.name;
    const owner = this.parent.name;
    return owner !== undefined && this.index
      ? `${owner}[${this.index.name ?? "…"}]`
      : memberName(owner, this.key!);
  }
}

/** Whether the last step of `unknown` may lead where that of `other` does, although their keys differ. */
function mayBeElement(unknown: Place, other: Place): boolean {
  if (unknown.key !== EVERY && !unknown.index) return false;
  if (other.index)
    return other.index.about.storage !== "constant" || unknown.index?.about.storage !== "constant";
  return other.key === EVERY || !other.key!.startsWith("<");
}

/** How a member of something with this name is written. A field that the program does not have has no name. */
export function memberName(owner: string | undefined, key: string): string | undefined {
  if (owner === undefined) return undefined;
  if (key === EVERY || /^[[=]/.test(key)) return `${owner}[…]`;
  if (key === VIEWED) return `${owner}.buffer`;
  if (key.startsWith("<")) return undefined;
  if (/^\d+$|^Symbol\./.test(key)) return `${owner}[${key}]`;
  return /^[#$\p{ID_Continue}]+$/u.test(key) ? `${owner}.${key}` : `${owner}[${JSON.stringify(key)}]`;
}
