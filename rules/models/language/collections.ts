/** Arrays, sets and maps: what goes in, what comes out, and the callbacks that walk them. */
import { EVERY, RESULT, type Effect, type Term } from "../../contracts/contract.js";
import { calls, constant, gives, keeps, looksAt, makes, not, term, uses, type Model } from "../model.js";

export const VIEW_TYPES: readonly string[] = [
  ...[
    "Int8Array",
    "Uint8Array",
    "Uint8ClampedArray",
    "Int16Array",
    "Uint16Array",
    "Int32Array",
    "Uint32Array",
  ],
  ...["Float16Array", "Float32Array", "Float64Array", "BigInt64Array", "BigUint64Array", "DataView"],
];

export const ARRAYS: readonly string[] = ["Array", "ReadonlyArray"];
export const SETS: readonly string[] = ["Set", "ReadonlySet", "WeakSet"];
export const MAPS: readonly string[] = ["Map", "ReadonlyMap", "WeakMap"];
const COLLECTIONS = [...ARRAYS, ...SETS, ...MAPS];
const WALKED = [...COLLECTIONS, ...VIEW_TYPES, "IteratorObject"];

const ELEMENT: Term = ["#element"];

const POSITIONS = [0, 1, 2, 3];
const NEW_LIST = makes(RESULT, { isSealed: true });
const NEW_ITERATOR = makes(RESULT, { isSealed: true, runsOnce: true });
const REORDERS: Effect = { does: "reorder", on: ["this"] };
const WRITES = uses("this", "write");
/** Which members are taken is not known, so any of them may be released through the result. */
const PICKS = keeps("this", "doubted");

const adds = (value: Term, key?: Term): Effect => ({ does: "add", on: ["this"], value, key });
const addsAllOf = (value: Term): Effect => ({ does: "add", on: [RESULT], value, each: true });
const entryAt = (key: Term): Term => term("at", ["this"], key);
const walks = (details = {}): Effect =>
  calls(0, "each", { over: ["this"], arguments: [ELEMENT], ...details });
const identifies = (position: number): Effect => uses(position, "test");

const models: readonly Model[] = [
  { calls: ["new Array"], effects: [makes(RESULT)] },
  {
    calls: ["new Set", "new WeakSet"],
    effects: [makes(RESULT, { isSealed: true, collection: "set" }), addsAllOf([0])],
  },
  {
    calls: ["new Map", "new WeakMap"],
    if: { atMost: 0 },
    effects: [makes(RESULT, { isSealed: true, collection: "map" })],
  },

  { calls: ["push"], of: ARRAYS, effects: [WRITES, ...POSITIONS.map((at) => adds([at]))] },
  { calls: ["unshift"], of: ARRAYS, effects: [WRITES, REORDERS, ...POSITIONS.map((at) => adds([at]))] },
  { calls: ["add"], of: SETS, effects: [WRITES, adds([0], [0]), gives(["this"])] },
  { calls: ["set"], of: MAPS, effects: [WRITES, adds([1], [0]), keeps(0, "doubted"), gives(["this"])] },
  { calls: ["get", "at"], of: [...MAPS, ...ARRAYS], effects: [identifies(0), gives(entryAt([0]))] },
  { calls: ["has"], of: MAPS, effects: [identifies(0), gives(not(not(entryAt([0]))))] },
  { calls: ["has"], of: SETS, effects: [identifies(0), gives(term("holds", ["this"], [0]))] },
  { calls: ["includes"], of: ARRAYS, effects: [identifies(0), gives(term("contains", ["this"], [0]))] },
  { calls: ["indexOf", "lastIndexOf"], of: ARRAYS, effects: [identifies(0)] },
  { calls: ["shift"], of: ARRAYS, effects: [WRITES, gives(entryAt(constant(0))), REORDERS] },
  { calls: ["pop"], of: ARRAYS, effects: [WRITES, gives(entryAt(constant(-1))), REORDERS] },
  { calls: ["delete"], of: COLLECTIONS, effects: [WRITES, identifies(0), REORDERS] },
  { calls: ["clear", "splice", "copyWithin", "fill"], of: COLLECTIONS, effects: [WRITES, REORDERS] },
  { calls: ["sort", "reverse"], of: ARRAYS, effects: [WRITES, REORDERS, gives(["this"])] },
  { calls: ["toReversed", "toSorted"], of: COLLECTIONS, effects: [NEW_LIST, addsAllOf(["this"])] },
  {
    calls: ["values"],
    of: COLLECTIONS,
    effects: [NEW_ITERATOR, addsAllOf(["this"])],
  },
  { calls: ["entries"], of: COLLECTIONS, effects: [NEW_ITERATOR, addsAllOf(term("entries", ["this"]))] },
  {
    calls: ["keys"],
    of: ["ObjectConstructor"],
    effects: [uses(0, "read"), keeps(0, "doubted"), gives(term("keys", [0]))],
  },
  { calls: ["values"], of: ["ObjectConstructor"], effects: [uses(0, "read"), gives(term("fields", [0]))] },
  {
    calls: ["entries"],
    of: ["ObjectConstructor"],
    effects: [uses(0, "read"), gives(term("fieldEntries", [0]))],
  },
  { calls: ["slice"], of: ARRAYS, if: { atMost: 0 }, effects: [NEW_LIST, addsAllOf(["this"])] },
  { calls: ["slice"], of: ARRAYS, if: { atLeast: 1 }, effects: [PICKS] },
  {
    calls: ["of"],
    of: ["ArrayConstructor"],
    effects: [NEW_LIST, ...POSITIONS.map((at): Effect => ({ does: "add", on: [RESULT], value: [at] }))],
  },
  {
    calls: ["concat"],
    of: ARRAYS,
    effects: [
      makes("#parts", { isSealed: true }),
      ...(["this", ...POSITIONS] as const).map((part): Effect => ({
        does: "add",
        on: ["#parts"],
        value: [part],
      })),
      gives(term("flat", ["#parts"])),
    ],
  },
  { calls: ["flat"], of: ARRAYS, if: { atMost: 0 }, effects: [gives(term("flat", ["this"]))] },
  { calls: ["flat"], of: ARRAYS, if: { atLeast: 1 }, effects: [PICKS] },
  { calls: ["with", "toSpliced", "keys"], of: COLLECTIONS, effects: [PICKS] },
  { calls: ["join"], of: ARRAYS, effects: looksAt("this") },
  { calls: ["forEach"], of: WALKED.filter((name) => !SETS.includes(name)), effects: [walks()] },
  { calls: ["forEach"], of: SETS, effects: [walks({ arguments: [ELEMENT, ELEMENT, ["this"]] })] },
  { calls: ["map"], of: WALKED, effects: [walks({ result: RESULT })] },
  { calls: ["flatMap"], of: ARRAYS, effects: [walks({ result: "#parts" }), gives(term("flat", ["#parts"]))] },
  {
    calls: ["filter"],
    of: ARRAYS,
    effects: [walks(), gives(term("filtered", ["this"], [0]))],
  },
  { calls: ["flatMap", "filter"], of: [...VIEW_TYPES, "IteratorObject"], effects: [walks(), PICKS] },
  {
    calls: ["some"],
    of: WALKED,
    effects: [walks({ searches: true, result: "#answers" }), gives(term("some", ["#answers"]))],
  },
  {
    calls: ["every"],
    of: WALKED,
    effects: [walks({ searches: true, result: "#answers" }), gives(term("every", ["#answers"]))],
  },
  { calls: ["findIndex", "findLastIndex"], of: WALKED, effects: [walks({ searches: true })] },
  { calls: ["find", "findLast"], of: WALKED, effects: [walks({ searches: true }), PICKS] },
  { calls: ["reduce", "reduceRight"], of: WALKED, effects: [walks({ arguments: [["#sum"], ELEMENT] })] },
  { calls: ["sort", "toSorted"], of: WALKED, effects: [calls(0, "each")] },
  { calls: ["from"], of: ["ArrayConstructor"], if: { atMost: 1 }, effects: [NEW_LIST, addsAllOf([0])] },
  {
    calls: ["from"],
    of: ["ArrayConstructor"],
    if: { atLeast: 2 },
    effects: [calls(1, "each", { over: [0], arguments: [ELEMENT], result: RESULT })],
  },
  { calls: ["groupBy"], effects: [calls(1, "each", { over: [0], arguments: [ELEMENT] }), keeps([0, EVERY])] },
  { calls: ["replace", "replaceAll"], of: ["String"], effects: [calls(1, "each")] },
  { calls: ["isArray"], effects: [identifies(0), gives(term("isArray", [0]))] },
  { calls: ["isView"], effects: [identifies(0)] },
  { calls: ["hasOwn"], of: ["ObjectConstructor"], effects: [identifies(0), gives(term("in", [1], [0]))] },
  {
    calls: ["is"],
    of: ["ObjectConstructor"],
    effects: [identifies(0), identifies(1), gives(term("===", [0], [1]))],
  },
  { calls: ["unregister"], of: ["FinalizationRegistry"], effects: [identifies(0)] },
];

/** These fail only through their callbacks. */
export const COLLECTION_MODELS: readonly Model[] = models.map((model) => ({ ...model, throws: false }));

/** The platform's other methods that change their receiver, or their first argument. */
export const WRITING_MODELS: readonly Model[] = [
  {
    calls: ["set", "fill", "copyWithin", "sort", "reverse", "resize", "append", "delete"],
    of: [...VIEW_TYPES, "Buffer", "ArrayBuffer", "URLSearchParams", "Headers", "FormData"],
    effects: [WRITES],
  },
  {
    calls: [
      ...[
        "Int8",
        "Uint8",
        "Int16",
        "Uint16",
        "Int32",
        "Uint32",
        "Float16",
        "Float32",
        "Float64",
        "BigInt64",
        "BigUint64",
      ],
      ...["Time", "Milliseconds", "Seconds", "Minutes", "Hours", "Date", "Month", "FullYear"].flatMap(
        (unit) => [unit, `UTC${unit}`],
      ),
    ].map((what) => `set${what}`),
    of: ["DataView", "Date"],
    effects: [WRITES],
  },
  {
    calls: ["", "Int8", "UInt8", "Uint8"]
      .concat(
        ["Int", "UInt", "Uint", "Float", "Double", "BigInt64", "BigUInt64", "BigUint64"]
          .concat(["Int", "UInt", "Uint"].flatMap((sign) => [`${sign}16`, `${sign}32`]))
          .flatMap((what) => [`${what}LE`, `${what}BE`]),
      )
      .map((what) => `write${what}`),
    of: ["Buffer"],
    effects: [WRITES],
  },
  {
    calls: ["assign"],
    of: ["ObjectConstructor"],
    effects: [
      uses(0, "write"),
      ...[1, 2, 3].map((at): Effect => ({ does: "spread", on: [0], from: [at] })),
      gives([0]),
    ],
  },
  {
    calls: ["defineProperty", "defineProperties", "setPrototypeOf", "set", "deleteProperty"],
    of: ["ObjectConstructor", "Reflect"],
    effects: [uses(0, "write"), keeps(0)],
  },
  { calls: ["getRandomValues", "randomFillSync"], effects: [uses(0, "write")] },
  {
    calls: ["copy", "copyTo"],
    of: ["Buffer", "EncodedVideoChunk", "EncodedAudioChunk"],
    effects: [uses(0, "write")],
  },
  { calls: ["encodeInto", "readSync"], effects: [...looksAt(0), uses(1, "write")] },
  {
    calls: ["store", "add", "sub", "and", "or", "xor", "exchange", "compareExchange"],
    of: ["Atomics"],
    effects: [uses(0, "write")],
  },
];
