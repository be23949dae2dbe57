/** The containers that programs use, and what can be done with each. `$` stands for the handle. */

export type KindName =
  | "rc"
  | "arc"
  | "weakRc"
  | "weakArc"
  | "draft"
  | "cow"
  | "cowOfArc"
  | "mutex"
  | "mutexOfArc"
  | "sharedMutex"
  | "guard"
  | "guardOfArc"
  | "manual"
  | "exclusive"
  | "exclusiveOfArc"
  | "wrapperOfArc";

/** An expression that gives a handle. With `?` it may give `undefined`, and with `!` an `Err` that holds one. */
export type Making = readonly [code: string, kind: KindName, failure?: "?" | "!"];

export interface Kind {
  /** Expressions that need no other handle. */
  fresh?: string[];
  uses: string[];
  /** These leave the handle usable. */
  derives?: Making[];
  /** These consume it. */
  becomes?: Making[];
  ends?: string[];
  /** The way to its mutex, and the kind of guard. */
  locks?: readonly [mutex: string, guard: KindName];
  isDisposable?: false;
  isSend?: true;
}

const counted = (strong: KindName, weak: KindName): Kind => ({
  uses: ["note($.value.n)", "note($.strongCount)", "note($.getMut()?.n)", "note(lend($))", "note(peek($))"],
  derives: [
    ["$.clone()", strong],
    ["clone($)", strong],
    ["copyOf($)", strong],
    ["$.downgrade()", weak],
  ],
  becomes: [["$.tryUnwrap()", strong, "!"]],
  ends: ["note($.intoInner())", "note($.unwrapOrClone())"],
});

const weak = (self: KindName, strong: KindName): Kind => ({
  uses: ["note($.strongCount)", "note($.weakCount)"],
  derives: [
    ["$.clone()", self],
    ["$.upgrade()", strong, "?"],
  ],
});

const [rc, arc] = [counted("rc", "weakRc"), counted("arc", "weakArc")];
const ARC = "new Arc(data())";

export const KINDS: Record<KindName, Kind> = {
  rc: { ...rc, fresh: ["new Rc(data())", "makeRc()"], uses: [...rc.uses, "$.makeMut().n++"] },
  arc: {
    ...arc,
    fresh: [ARC],
    becomes: [
      ...arc.becomes!,
      ["new Mutex($)", "mutexOfArc"],
      ["new Exclusive($)", "exclusiveOfArc"],
      ["new SyncWrapper($)", "wrapperOfArc"],
      ["Cow.owned($)", "cowOfArc"],
    ],
    isSend: true,
  },
  weakRc: weak("weakRc", "rc"),
  weakArc: { ...weak("weakArc", "arc"), isSend: true },
  draft: {
    fresh: ["new UniqueArc(data())"],
    uses: ["$.value.n++"],
    derives: [["$.downgrade()", "weakArc"]],
    becomes: [
      ["$.intoArc()", "arc"],
      ["$.map(({ n }) => ({ n: n + 1 }))", "draft"],
    ],
  },
  cow: {
    fresh: ["Cow.owned(data())", "Cow.borrowed(DEFAULTS)"],
    uses: ["note($.value.n)", "$.toMut().n++", "note($.isOwned)"],
    derives: [["$.clone()", "cow"]],
    ends: ["note($.intoOwned())"],
  },
  cowOfArc: {
    fresh: [`Cow.owned(${ARC})`],
    uses: ["note($.value.strongCount)"],
    derives: [
      ["$.clone()", "cowOfArc"],
      ["$.value.clone()", "arc"],
    ],
    becomes: [["$.intoOwned()", "arc"]],
  },
  mutex: {
    fresh: ["new Mutex(data())"],
    uses: ["$.getMut().n++"],
    becomes: [["new Arc($)", "sharedMutex"]],
    ends: ["note($.intoInner())"],
    locks: ["$", "guard"],
    isSend: true,
  },
  mutexOfArc: {
    fresh: [`new Mutex(${ARC})`],
    uses: ["note($.getMut().strongCount)"],
    becomes: [["$.intoInner()", "arc"]],
    locks: ["$", "guardOfArc"],
  },
  sharedMutex: {
    fresh: ["new Arc(new Mutex(data()))"],
    uses: ["note($.strongCount)"],
    locks: ["$.value", "guard"],
    isSend: true,
  },
  guard: { uses: ["$.value.n++", "$.value = data()"] },
  guardOfArc: { uses: ["note($.value.strongCount)"], derives: [["$.value.clone()", "arc"]] },
  manual: {
    fresh: ["new ManuallyDrop(data())"],
    uses: ["$.value.n++"],
    derives: [["$.clone()", "manual"]],
    ends: ["$.drop()", "note($.take())", "note($.intoInner())"],
    isDisposable: false,
    isSend: true,
  },
  exclusive: {
    fresh: ["new Exclusive(data())"],
    uses: ["$.getMut().n++", "note($.asRef().n)"],
    ends: ["note($.intoInner())"],
    isSend: true,
  },
  exclusiveOfArc: {
    fresh: [`new Exclusive(${ARC})`],
    uses: ["note($.getMut().strongCount)"],
    derives: [["$.getMut().clone()", "arc"]],
    becomes: [["$.intoInner()", "arc"]],
  },
  wrapperOfArc: {
    fresh: [`new SyncWrapper(${ARC})`],
    uses: ["note($.getMut().strongCount)"],
    becomes: [["$.intoInner()", "arc"]],
    isSend: true,
  },
};

/** Ways to end any disposable handle. */
export const RELEASES = [
  "drop($)",
  "drop($)",
  "$[Symbol.dispose]()",
  "drop([$])",
  "drop({ inner: $ })",
  "release($)",
  "takeOver($)",
  "(() => drop($))()",
  "drop($.move())",
];
