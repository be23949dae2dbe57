/** A set of small numbers, as words of bits. Never changed in place; an unchanged result is the same object. */
export type Bits = readonly number[];

/** A set that is only tested against others, as those of its words that have a bit set. */
export type Mask = readonly { readonly at: number; readonly word: number }[];

/** The widest word that every engine keeps as a small integer. */
const WIDTH = 30;
const wordOf = (member: number): number => Math.floor(member / WIDTH);
const bitOf = (member: number): number => 1 << (member % WIDTH);

export function noBits(capacity: number): Bits {
  return new Array<number>(wordOf(capacity) + 1).fill(0);
}

export function withBit(bits: Bits, member: number, isSet: boolean): Bits {
  const at = wordOf(member);
  const word = bits[at] ?? 0;
  if (((word & bitOf(member)) !== 0) === isSet) return bits;
  const changed = bits.slice();
  changed[at] = word ^ bitOf(member);
  return changed;
}

export function union(known: Bits, more: Bits): Bits {
  const addsNothing = known === more || more.every((word, at) => (word & ~(known[at] ?? 0)) === 0);
  return addsNothing ? known : known.map((word, at) => word | (more[at] ?? 0));
}

export function maskOf(members: readonly number[]): Mask {
  const words = new Map<number, number>();
  for (const member of members) words.set(wordOf(member), (words.get(wordOf(member)) ?? 0) | bitOf(member));
  const mask: Mask[number][] = [];
  words.forEach((word, at) => mask.push({ at, word }));
  return mask;
}

export function meets(bits: Bits, mask: Mask): boolean {
  return mask.some(({ at, word }) => ((bits[at] ?? 0) & word) !== 0);
}
