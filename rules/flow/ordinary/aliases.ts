import { MAX_ALIASES, MAX_PATH_DEPTH } from "../limits.js";
import type { Place } from "../places.js";

/**
 * The places that hold the same object on every path. Each link leads from a newer name to an older
 * one: after `const job = { bytes }`, from `job.bytes` to `bytes`.
 */
export class Aliases {
  static readonly NONE: Aliases = new Aliases(new Map());

  private constructor(private readonly links: ReadonlyMap<Place, Place>) {}

  get size(): number {
    return this.links.size;
  }

  /** The oldest name for what is in a place. */
  oldest(place: Place, fuel = MAX_ALIASES): Place {
    if (this.links.size === 0 || fuel === 0) return place;
    const slot = this.slotOf(place, fuel);
    const older = this.links.get(slot);
    return older ? this.oldest(older, fuel - 1) : slot;
  }

  /** The same field of the oldest name for its object. */
  private slotOf(place: Place, fuel = MAX_ALIASES): Place {
    return place.parent ? place.rebased(place.parent, this.oldest(place.parent, fuel >> 1)) : place;
  }

  /** Every name for what is in a place, that place first. */
  of(place: Place): Place[] {
    const names = new Set([place, this.oldest(place)]);
    for (const name of names) {
      for (const [newer, older] of this.links) {
        const fits = newer.depth + name.depth - older.depth <= MAX_PATH_DEPTH && names.size < MAX_ALIASES;
        if (fits && older.covers(name)) names.add(name.rebased(older, newer));
      }
    }
    return [...names];
  }

  /** Every way to spell the field or variable itself, whatever it holds. */
  spellings(place: Place): Place[] {
    const { parent } = place;
    return parent ? this.of(parent).map((owner) => place.rebased(parent, owner)) : [place];
  }

  /** A place and the places that it is known to have inside it, at any depth, each with the way there. */
  contents(place: Place): { readonly place: Place; readonly through: Place }[] {
    const found = new Map([[this.oldest(place), place]]);
    for (const [outer, through] of found) {
      for (const [newer, older] of this.links) {
        if (newer === outer || !outer.covers(newer) || found.has(older) || found.size >= MAX_ALIASES)
          continue;
        found.set(older, through.depth < MAX_PATH_DEPTH ? newer.rebased(outer, through) : through);
      }
    }
    return [...found].map(([inner, through]) => ({ place: inner, through }));
  }

  assigned(target: Place, source: Place | undefined): Aliases {
    const slot = this.slotOf(target);
    const older = source && this.oldest(source);
    if (older === slot) return this;
    const rest = this.without((place) => (slot.overwrites(place) ? slot : undefined));
    // In `node = node.next` the value has no older name left, and an object that holds itself has no end.
    if (!older || slot.overwrites(older) || older.covers(slot) || slot.depth > MAX_PATH_DEPTH) return rest;
    return new Aliases(new Map(rest.links).set(slot, older));
  }

  /** Forgets the places for which `isGone` gives something. Their other names stay aliases of one another. */
  without(isGone: (place: Place) => unknown): Aliases {
    let losesNewer = false;
    let leavesOrphan = false;
    this.links.forEach((older, newer) => {
      if (isGone(newer)) losesNewer = true;
      else if (isGone(older)) leavesOrphan = true;
    });
    if (leavesOrphan) return this.withHeirs(isGone);
    if (!losesNewer) return this;
    const links = new Map<Place, Place>();
    this.links.forEach((older, newer) => isGone(newer) || links.set(newer, older));
    return new Aliases(links);
  }

  /** Lets a name that stays stand in for each older one that goes. */
  private withHeirs(isGone: (place: Place) => unknown): Aliases {
    let entries = [...this.links];
    for (;;) {
      const orphans: [Place, Place][] = entries.filter(([newer, older]) => !isGone(newer) && isGone(older));
      const [first] = orphans.sort(([, a], [, b]) => a.depth - b.depth);
      if (!first) return new Aliases(new Map(entries.filter(([newer]) => !isGone(newer))));
      const [heir, estate] = first;
      const inherit = (place: Place): Place => (estate.covers(place) ? place.rebased(estate, heir) : place);
      entries = entries
        .filter((entry) => entry !== first)
        .map(([newer, older]) => [inherit(newer), inherit(older)]);
    }
  }

  join(other: Aliases): Aliases {
    if (other === this) return this;
    const common = [...this.links].filter(([newer, older]) => other.links.get(newer) === older);
    return common.length === this.links.size ? this : new Aliases(new Map(common));
  }
}
