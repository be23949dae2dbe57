import type { Place } from "./places.js";

/** Groups the variables that assignments connect, in either direction and on any path. */
export class Kinship {
  private readonly leaders = new Map<Place, Place>();
  private readonly eventful = new Set<Place>();
  private readonly indexes = new Set<Place>();

  /** The variable that stands for a place's group. */
  of({ root }: Place): Place {
    let leader = root;
    for (let next = this.leaders.get(leader); next; next = this.leaders.get(leader)) leader = next;
    if (leader !== root) this.leaders.set(root, leader);
    return leader;
  }

  connect(target: Place, source: Place): void {
    const [newer, older] = [this.of(target), this.of(source)];
    if (newer === older) return;
    this.leaders.set(newer, older);
    if (this.eventful.has(newer)) this.eventful.add(older);
  }

  noteEvent(place: Place): void {
    this.eventful.add(this.of(place));
  }

  /** Whether something has been used up, locked or acquired so far that may be in this place. */
  hasEvent(place: Place | undefined): boolean {
    return !!place && this.eventful.has(this.of(place));
  }

  noteIndex(index: Place): void {
    this.indexes.add(index);
  }

  isIndex(place: Place): boolean {
    return this.indexes.has(place);
  }
}
