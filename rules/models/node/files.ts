import { closed, type Resource } from "../../contracts/states.js";
import { releasersOf } from "../language/disposal.js";
import {
  acquires,
  acquiresLater,
  constant,
  keeps,
  later,
  looksAt,
  needs,
  not,
  spends,
  term,
  when,
  type Library,
} from "../model.js";

const FILE: Resource = {
  name: "FileHandle",
  releasers: ["close"],
  declaration: "await using",
  afterRelease: { ...closed("close", "fd"), tells: { fd: -1 } },
};
// Unlike a file's, a directory's second `close` throws.
const DIRECTORY: Resource = { name: "Dir", releasers: ["close", "closeSync"], afterRelease: closed("path") };

const KEEPS_OPEN = term("===", [0, "autoClose"], constant(false));
const STREAMS_OF_A_FILE = {
  calls: ["createReadStream", "createWriteStream", "readLines"],
  of: ["FileHandle"],
};

export const FILES: Library = {
  resources: [FILE, DIRECTORY],
  models: [
    releasersOf(FILE),
    releasersOf(DIRECTORY),
    { calls: ["open"], of: ["fs/promises"], ...acquiresLater(FILE) },
    { calls: ["opendir"], of: ["fs/promises"], ...acquiresLater(DIRECTORY) },
    { calls: ["opendirSync"], of: ["fs"], effects: acquires(DIRECTORY) },
    {
      calls: ["Symbol.asyncIterator"],
      of: ["Dir"],
      defers: "generator",
      effects: [later(spends("this", DIRECTORY.afterRelease))],
    },
    // These streams close the file when they end.
    {
      ...STREAMS_OF_A_FILE,
      effects: [...when(not(term("surely", KEEPS_OPEN)), keeps("this")), needs("this")],
    },
    {
      ...STREAMS_OF_A_FILE,
      if: { isDrained: true },
      effects: when(not(term("maybe", KEEPS_OPEN)), spends("this", FILE.afterRelease)),
    },
    {
      calls: ["readableWebStream"],
      of: ["FileHandle"],
      effects: [...when([0], keeps("this")), needs("this")],
    },
    // `close` waits for the operations that are under way, so their promises need nothing.
    {
      calls: [
        ...["read", "readv", "write", "writev", "stat", "sync", "datasync", "truncate"],
        ...["chmod", "chown", "utimes", "readFile", "writeFile", "appendFile"],
      ],
      of: ["FileHandle"],
      effects: looksAt("this"),
    },
    { calls: ["readFile", "writeFile", "appendFile"], of: ["fs/promises"], effects: looksAt(0) },
  ],
};
