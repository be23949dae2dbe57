import { LEFT_OPEN, RESULT } from "../../contracts/contract.js";
import { closed, type Resource } from "../../contracts/states.js";
import { releasersOf } from "../language/disposal.js";
import {
  acquires,
  acquiresLater,
  calls,
  constant,
  keeps,
  later,
  looksAt,
  needs,
  not,
  spends,
  stores,
  term,
  uses,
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

// It is only a number, which may still be printed or compared.
const DESCRIPTOR: Resource = {
  name: "file descriptor",
  releasers: [],
  afterRelease: { ...closed(), forbids: ["stream", "return"] },
  advice: "Call `closeSync()` on it in a `finally` block",
};
const CLOSES_DESCRIPTOR = { effects: [uses(0, "stream"), spends(0, DESCRIPTOR.afterRelease)], isQuiet: true };
const ON_DESCRIPTORS = [
  "read",
  "readv",
  "write",
  "writev",
  "fstat",
  "fsync",
  "fdatasync",
  "ftruncate",
  "fchmod",
  "fchown",
  "futimes",
  "readFile",
  "writeFile",
  "appendFile",
];

const ON_PATHS = [
  "access",
  "stat",
  "lstat",
  "readdir",
  "mkdir",
  "rename",
  "copyFile",
  "unlink",
  "rm",
  "rmdir",
];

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
      effects: [
        ...when(not(term("surely", KEEPS_OPEN)), keeps("this"), needs("this")),
        ...when(term("surely", KEEPS_OPEN), stores([RESULT, LEFT_OPEN], ["this"])),
      ],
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

    // `promisify` gives the `__promisify__` that is declared beside a function.
    { calls: ["openSync"], of: ["fs"], effects: acquires(DESCRIPTOR) },
    { calls: ["__promisify__"], of: ["open"], ...acquiresLater(DESCRIPTOR) },
    {
      calls: ["open"],
      of: ["fs"],
      effects: [1, 2, 3].flatMap((at) =>
        when(not([at + 1]), calls(at, "later", { owes: { position: 1, resource: DESCRIPTOR, unless: 0 } })),
      ),
    },
    ...[1, 2, 3, 4, 5].map((at) => ({
      calls: [...ON_DESCRIPTORS, ...ON_PATHS],
      of: ["fs"],
      if: { callbackAt: at },
      effects: [calls(at, "later")],
    })),
    { calls: ["close", "closeSync"], of: ["fs"], ...CLOSES_DESCRIPTOR },
    { calls: ["__promisify__"], of: ["close"], ...CLOSES_DESCRIPTOR },
    {
      calls: ON_DESCRIPTORS.flatMap((name) => [name, `${name}Sync`]),
      of: ["fs"],
      effects: [uses(0, "stream")],
    },
    { calls: ["__promisify__"], of: ON_DESCRIPTORS, effects: [uses(0, "stream")] },
  ],
};
