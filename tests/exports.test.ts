// These names are promised to users. Taking one away, or renaming it, is a breaking change.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import borrowck from "../rules/index.js";
import { projectOf, ROOT } from "./support/project.js";

const ENTRIES = {
  ".": "src/index.ts",
  "./eslint": "rules/index.ts",
  "./formatter": "rules/hosts/formatter.ts",
};

const imports = Object.values(ENTRIES).map((path) => `import "../../${path.replace(/ts$/, "js")}";`);
const { program } = projectOf({ "main.ts": imports.join("\n") });

async function exportsOf(entry: keyof typeof ENTRIES) {
  const path = join(ROOT, ENTRIES[entry]);
  const checker = program.getTypeChecker();
  const declared = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)!)!);
  const values = Object.keys(await import(path)).sort();
  const types = declared.map(ts.symbolName).filter((name) => !values.includes(name));
  return { values, types: types.sort() };
}

it("the manifest has these entry points", () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(Object.keys(exports)).toEqual([...Object.keys(ENTRIES), "./package.json"]);
  for (const [entry, path] of Object.entries(ENTRIES)) {
    expect(exports[entry].default).toBe(`./dist/${path.replace(/ts$/, "js")}`);
  }
});

it("borrowck", async () => {
  expect(await exportsOf(".")).toMatchInlineSnapshot(`
    {
      "types": [
        "BodyUnusable",
        "Borrowed",
        "BorrowedMark",
        "BorrowedMut",
        "BorrowedMutMark",
        "Clone",
        "CloneError",
        "CloneErrorNow",
        "Cloned",
        "ClonedNow",
        "Err",
        "ErrorOf",
        "Failure",
        "IsSend",
        "IsSync",
        "LockOptions",
        "MappedError",
        "MaybeTry",
        "Message",
        "Movable",
        "NeedsAsyncDrop",
        "NotSend",
        "NotSync",
        "Owned",
        "OwnedFormOf",
        "OwnedMark",
        "Packable",
        "Packed",
        "Port",
        "Send",
        "Shared",
        "SharedMark",
        "StepFailures",
        "StepWaits",
        "Stepped",
        "SuccessOf",
        "Sync",
        "ToOwned",
        "TryBlock",
        "TryClone",
        "TryCloned",
        "Unique",
        "UniqueMark",
        "Unmarked",
      ],
      "values": [
        "Arc",
        "Cow",
        "Exclusive",
        "ManuallyDrop",
        "Mutex",
        "MutexGuard",
        "Rc",
        "SyncWrapper",
        "UniqueArc",
        "Weak",
        "WouldBlock",
        "all",
        "andThen",
        "attempt",
        "borrow",
        "borrowMut",
        "clone",
        "cloneFrom",
        "drop",
        "dropAsync",
        "err",
        "forget",
        "isErr",
        "isOk",
        "lend",
        "map",
        "mapErr",
        "match",
        "orElse",
        "own",
        "pack",
        "packs",
        "reclaim",
        "registerPackable",
        "send",
        "share",
        "step",
        "threadId",
        "toOwned",
        "tryBlock",
        "tryClone",
        "tryCloneAsync",
        "try_clone",
        "unique",
        "unpack",
        "unwrap",
        "unwrapOr",
      ],
    }
  `);
});

it("borrowck/eslint", async () => {
  expect(await exportsOf("./eslint")).toEqual({
    values: ["default"],
    types: ["Declared", "Plugin", "Settings", "Specifier"],
  });
  expect(Object.keys(borrowck.configs)).toEqual(["recommended", "strict"]);
  expect(Object.keys(borrowck.rules!).sort()).toEqual([
    "no-borrow-conflict",
    "no-dangling-borrow",
    "no-deadlock",
    "no-effect-mismatch",
    "no-forged-ownership",
    "no-infallible-try-clone",
    "no-leaked-resource",
    "no-redundant-clone",
    "no-shared-mutation",
    "no-unhandled-err",
    "no-unsendable",
    "no-use-after-move",
  ]);
});

it("borrowck/formatter", async () => {
  expect(await exportsOf("./formatter")).toEqual({ values: ["default"], types: [] });
});
