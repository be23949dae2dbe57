import { ended, EXHAUSTED, type SpentState } from "../../contracts/states.js";
import { drains, exhausts } from "../language/iterators.js";
import {
  all,
  chains,
  constant,
  isOfType,
  keeps,
  needs,
  not,
  onReturn,
  serves,
  spends,
  term,
  uses,
  when,
  type Model,
} from "../model.js";
import { BODY_READ, reads } from "../web/bodies.js";
import { locks } from "../web/streams.js";

const WRITABLES = ["Writable", "WritableBase", "Duplex", "OutgoingMessage", "Socket", "Http2ServerResponse"];
const WRITTEN: SpentState = {
  ...ended(["write", "writeHead", "setHeader", "setHeaders", "appendHeader", "removeHeader"], {
    writableEnded: true,
    headersSent: true,
    finished: true,
    writable: false,
  }),
  refuses: ["stream"],
  isLastAct: true,
};

const HEADERS_SENT: SpentState = {
  ...ended(
    [
      ...["writeHead", "setHeader", "setHeaders", "appendHeader", "removeHeader"],
      ...["send", "json", "jsonp", "sendStatus", "redirect", "set", "header", "cookie"],
    ],
    { headersSent: true },
  ),
  kind: "begun",
  isLastAct: true,
};

/** A pipeline ends its last stream, unless that is told otherwise or may be the terminal, which is a socket. */
function endsAt(last: number): Model {
  const ends = all(
    term("surely", isOfType(last, "Writable")),
    not(term("maybe", isOfType(last, "Socket"))),
    term("surely", term("!==", [last + 1, "end"], constant(false))),
    not(term("maybe", isOfType(last + 1, "Writable", "WritableStream"))),
  );
  return {
    calls: ["pipeline"],
    of: ["stream/promises"],
    if: { atLeast: last + 1, atMost: last + 2, isAwaited: true },
    defers: "promise",
    // A source is no more use after a failure than after its end.
    effects: [
      spends(0, EXHAUSTED),
      uses(last, "stream"),
      keeps(last),
      ...when(ends, onReturn(spends(last, WRITTEN))),
    ],
  };
}

export const NODE_STREAM_MODELS: readonly Model[] = [
  {
    calls: ["json", "text", "arrayBuffer", "blob", "buffer"],
    of: ["stream/consumers"],
    // Unlike a body's own methods, these give the lock back.
    effects: [
      ...when(isOfType(0, "ReadableStream"), ...reads(0, { ...BODY_READ, harmless: ["cancel"] })),
      ...exhausts(0),
      keeps(0),
    ],
  },
  { calls: ["pipeline"], of: ["stream/promises"], effects: drains(0) },
  ...[1, 2, 3].map(endsAt),
  { calls: ["writeFile", "appendFile"], of: ["fs/promises"], effects: drains(1) },
  { calls: ["writeFile", "appendFile"], of: ["FileHandle"], effects: drains(0) },
  {
    calls: ["from"],
    of: ["Readable"],
    effects: [uses(0, "walk"), ...when(isOfType(0, "ReadableStream"), ...locks(0)), needs(0), keeps(0)],
  },

  // A second `end` fails only if it has something to write.
  {
    calls: ["end"],
    of: WRITABLES,
    if: { atLeast: 1, hasCallback: false },
    effects: [uses("this", "stream")],
  },
  { calls: ["end"], of: WRITABLES, effects: [spends("this", WRITTEN)], isQuiet: true },
  {
    calls: ["writeHead", "flushHeaders"],
    of: ["ServerResponse", "OutgoingMessage"],
    effects: [onReturn(spends("this", HEADERS_SENT))],
  },
  chains(["ServerResponse", "OutgoingMessage"], ["writeHead", "setHeader", "setHeaders", "appendHeader"]),
  serves(["http", "https", "http2", "net"], ["createServer", "createSecureServer"]),
  { calls: ["fromWeb"], of: ["Duplex"], effects: [...locks([0, "readable"]), ...locks([0, "writable"])] },
  {
    calls: ["fromWeb"],
    effects: [...when(isOfType(0, "ReadableStream", "WritableStream"), ...locks(0)), needs(0)],
  },
  { calls: ["toWeb"], effects: [needs(0), keeps(0)] },
  { calls: ["createInterface"], effects: [needs([0, "input"]), keeps(0)] },
  // A pipe goes on working by itself, as a promise does.
  { calls: ["pipe"], effects: [uses("this", "walk"), uses(0, "stream"), keeps("this", "late"), keeps(0)] },
];
