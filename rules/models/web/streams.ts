import { ENDING, ISSUED, LOCKED, PIPED, RESULT, type Effect, type Path } from "../../contracts/contract.js";
import { CALLS, closed, ended, ENDED, type Resource, type SpentState } from "../../contracts/states.js";
import {
  acquires,
  acquiresLater,
  below,
  calls,
  CANCELS,
  gives,
  isOfType,
  keeps,
  later,
  makes,
  needs,
  onReturn,
  releases,
  spends,
  stores,
  unlocks,
  uses,
  when,
  without,
  type Library,
  type Operand,
} from "../model.js";

/** Read to its end, cancelled or closed: it is unlocked again, but has nothing more to give or take. */
export const DRAINED: SpentState = {
  kind: "drained",
  forbids: ["stream", "body"],
  harmless: ["cancel", "abort"],
  tells: { bodyUsed: true },
  releases: false,
};
/** Another reader may carry on where this one stopped, but it is no longer a whole body. */
export const DISTURBED: SpentState = { ...DRAINED, forbids: ["body"] };
const RELEASED = closed("releaseLock", "closed");
const WRITER_CLOSED: SpentState = {
  ...closed("releaseLock", "abort", "closed", "ready"),
  forbids: CALLS,
  releases: false,
};

const READER: Resource = {
  name: "ReadableStreamDefaultReader",
  releasers: ["releaseLock", "cancel"],
  optional: true,
  isLock: true,
  afterRelease: RELEASED,
};
const WRITER: Resource = {
  name: "WritableStreamDefaultWriter",
  releasers: ["releaseLock", "close", "abort"],
  advice: "Call `abort()` in a `catch` block, so that the other end stops waiting",
  optional: true,
  isLock: true,
  afterRelease: RELEASED,
};

/** Code that closes a stream when all has been copied has to abort it when the source fails. */
const END: Resource = { ...WRITER, releasers: [], afterRelease: ENDED, isOwedOnFailure: true };

/** Nothing reaches the file until it is closed. After a failure, that is what is wanted. */
const FILE_WRITER: Resource = {
  name: "FileSystemWritableFileStream",
  releasers: ["close", "abort"],
  afterRelease: DRAINED,
  isTrusted: true,
};

const READERS = ["ReadableStreamDefaultReader", "ReadableStreamBYOBReader", "ReadableStreamGenericReader"];
const CONTROLLERS = [
  "ReadableStreamDefaultController",
  "ReadableByteStreamController",
  "TransformStreamDefaultController",
];
const CONTROLLER_DONE = ended(["enqueue", "close"]);

/** A pipe gives its locks back when it ends, but only these options leave a stream fit for more. */
const ENDS_SOURCE = without(1, "preventCancel");
const CLOSES_SINK = without(1, "preventClose");
const ENDS_SINK = without(1, "preventClose", "preventAbort");

const unlocked = (on: Operand): Effect => uses(on, "stream");
const lock = (on: Operand, passes = false): Effect => ({ does: "lock", on: below(on), passes });
export const locks = (on: Operand): Effect[] => [unlocked(on), lock(on)];
const mayCloseFile = (on: Operand): Effect[] => when(isOfType(on, FILE_WRITER.name), keeps(on, "doubted"));
const LOCKS_UNTIL_RELEASED = [...locks("this"), stores([RESULT, LOCKED], ["this"])];

/** The callbacks that make a stream. `each` runs for every chunk, and is given the controller at `position`. */
function underlying(each: string, position: number, others: readonly string[]): Effect[] {
  const controller: Path = ["#controller"];
  const given = position === 0 ? [controller] : [["#chunk"] as const, controller];
  const owes = position === 0 ? undefined : ({ position: 0, resource: "by type" } as const);
  return [
    makes(RESULT),
    makes(controller),
    calls([0, "start"], "now", { arguments: [controller], fails: "#failed" }),
    calls([0, each], "streamed", { arguments: given, owes }),
    ...others.map((name) => calls([0, name], "later", { event: { constant: name } })),
    keeps(0, "doubted"),
    needs(0),
  ];
}

export const STREAMS: Library = {
  resources: [READER, WRITER],
  models: [
    { calls: ["new ReadableStream"], effects: underlying("pull", 0, ["cancel"]) },
    { calls: ["new WritableStream"], effects: underlying("write", 1, ["close", "abort"]) },
    { calls: ["new TransformStream"], effects: underlying("transform", 1, ["flush"]) },
    {
      calls: ["close", "error", "terminate"],
      of: CONTROLLERS,
      effects: [spends("this", CONTROLLER_DONE)],
      throws: false,
    },

    // Its reader gets it no sooner than the caller has returned.
    {
      calls: ["enqueue"],
      of: ["ReadableStreamDefaultController", "TransformStreamDefaultController"],
      effects: [
        uses(0, "read"),
        onReturn({ does: "use", on: [0], access: "read", outlasts: true }),
        keeps(0),
      ],
    },
    { calls: ["error"], of: ["WritableStreamDefaultController"], effects: [CANCELS] },
    {
      calls: ["getReader"],
      of: ["ReadableStream"],
      effects: [...acquires(READER), ...LOCKS_UNTIL_RELEASED, needs("this")],
      throws: false,
    },
    {
      calls: ["getWriter"],
      of: ["WritableStream"],
      effects: [
        ...mayCloseFile("this"),
        ...acquires(WRITER),
        ...LOCKS_UNTIL_RELEASED,
        ...acquires(END, [RESULT, ENDING]),
        stores(["this", ISSUED], [RESULT, ENDING]),
      ],
      throws: false,
    },
    { calls: ["read"], of: READERS, effects: [spends(["this", LOCKED], DISTURBED), needs("this")] },
    { calls: ["releaseLock"], ...releases("this", RELEASED) },
    {
      calls: ["close"],
      of: ["WritableStreamDefaultWriter"],
      effects: [spends("this", WRITER_CLOSED), spends(["this", ENDING], ENDED)],
      isQuiet: true,
    },
    {
      calls: ["abort"],
      of: ["WritableStreamDefaultWriter"],
      effects: [uses("this", "call"), keeps(["this", ENDING], "stored")],
      isQuiet: true,
    },
    { calls: ["abort", "close"], of: ["WritableStream"], effects: [keeps(["this", ISSUED], "stored")] },
    { calls: ["tee"], of: ["ReadableStream"], effects: [...locks("this"), needs("this")] },
    {
      calls: ["pipeThrough"],
      of: ["ReadableStream"],
      effects: [
        unlocked("this"),
        unlocked([0, "writable"]),
        ...when(ENDS_SOURCE, lock("this")),
        ...when(ENDS_SINK, lock([0, "writable"])),
        gives([0, "readable"]),
        stores([RESULT, PIPED], ["this"]),
        needs("this"),
      ],
      returns: [0, "readable"],
    },
    {
      calls: ["pipeTo"],
      of: ["ReadableStream"],
      defers: "promise",
      effects: [
        ...(["this", 0] as const).flatMap((end) => [unlocked(end), lock(end, true), later(unlocks(end))]),
        ...mayCloseFile(0),
        ...when(ENDS_SOURCE, later(spends("this", DRAINED))),
        ...when(ENDS_SINK, later(spends(0, DRAINED))),
        ...when(CLOSES_SINK, later(onReturn(spends(0, DRAINED)))),
      ],
    },
    {
      calls: ["Symbol.asyncIterator", "values"],
      of: ["ReadableStream"],
      defers: "generator",
      effects: [
        ...locks("this"),
        later(unlocks("this")),
        ...when(without(0, "preventCancel"), later(spends("this", DRAINED))),
      ],
    },
    {
      calls: ["cancel", "abort", "close"],
      of: ["ReadableStream", "WritableStream"],
      effects: [unlocked("this"), spends("this", DRAINED)],
    },
    { calls: ["createWritable"], of: ["FileSystemFileHandle"], ...acquiresLater(FILE_WRITER) },
    {
      calls: ["write", "seek", "truncate"],
      of: ["FileSystemWritableFileStream"],
      effects: [unlocked("this")],
    },
  ],
};
