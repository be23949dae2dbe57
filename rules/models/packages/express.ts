import { ended, type SpentState } from "../../contracts/states.js";
import { chains, gives, onReturn, serves, spends, uses, type PackageLibrary } from "../model.js";

const HEADERS = [
  "set",
  "header",
  "append",
  "type",
  "contentType",
  "cookie",
  "clearCookie",
  "location",
  "attachment",
  "vary",
  "links",
];
const NEEDS_UNSENT = uses("this", "stream");

/** It can still be asked about, and `end()` with nothing to write does no harm. */
const SENT: SpentState = {
  ...ended(["write", "writeHead", "setHeader", "appendHeader", "removeHeader"], {
    headersSent: true,
    writableEnded: true,
    finished: true,
  }),
  refuses: ["stream"],
  isLastAct: true,
};
const SENDS = [NEEDS_UNSENT, onReturn(spends("this", SENT))];

export const EXPRESS: PackageLibrary = {
  name: "express",
  packages: ["express-serve-static-core"],
  models: [
    {
      calls: ["send", "json", "jsonp", "sendStatus"],
      of: ["Response"],
      effects: [...SENDS, gives(["this"])],
    },
    { calls: ["redirect"], of: ["Response"], effects: SENDS },
    // These send later, and leave the reply to a callback that hears of a failure.
    { calls: ["sendFile", "download"], of: ["Response"], effects: [NEEDS_UNSENT] },
    { calls: ["render"], of: ["Response"], if: { hasCallback: false }, effects: SENDS },
    { calls: HEADERS, of: ["Response"], effects: [NEEDS_UNSENT, gives(["this"])], throws: false },
    chains(["Response"], ["status"]),
    serves(["IRouter", "IRoute", "Application"], ["get", "post", "put", "patch", "delete", "all", "use"]),
  ],
};
