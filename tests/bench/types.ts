// Counts the type instantiations that our deep types cost, beside type-fest's ReadonlyDeep. The counts do
// not depend on the machine. Exits 1 if a type is over its budget, if a first use is dear, or if a program fails to compile.
import { fileURLToPath } from "node:url";
import ts from "typescript";

const MODEL_SIZE = 200;
/** As multiples of what ReadonlyDeep costs on the model. */
const BUDGETS: Record<string, number> = { Borrowed: 1, Send: 5, CloneError: 5 };
const FIRST_USE_BUDGET = 12_000;
const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

interface Subject {
  readonly name: string;
  readonly declarations: string;
  /** Each type with the paths that are read through it. */
  readonly types: readonly (readonly [type: string, paths: readonly string[]])[];
}

const indices = Array.from({ length: MODEL_SIZE }, (_, at) => at);
const model = (at: number): string => `Model${at % MODEL_SIZE}`;

const subjects: Subject[] = [
  {
    name: `${MODEL_SIZE} recursive interfaces`,
    declarations: indices
      .map(
        (at) => `interface ${model(at)} {
          id${at}: number; name: string; created: Date; tags: string[];
          next: ${model(at + 1)}; parent?: ${model(at * 7 + 3)}; children: ${model(at * 13 + 5)}[];
          byName: Map<string, ${model(at * 31 + 11)}>; span: [number, ${model(at * 3 + 1)}];
        }`,
      )
      .join("\n"),
    types: indices.map((at) => [model(at), [".next.children[0].name", '.byName.get("")?.span[1].tags[0]']]),
  },
  {
    name: "DOM types",
    declarations: "",
    types: [
      ["HTMLElement", [".ownerDocument.body.style.color"]],
      ["Document", [".head.children.length"]],
      ["MouseEvent", [".view?.location.href"]],
      ["Response", [".body?.locked"]],
      ["ImageData", [".data.length"]],
    ],
  },
];

type Use = (type: string, paths: readonly string[]) => string;

const read =
  (view: string): Use =>
  (type, paths) =>
    `(view: ${view}<${type}>) => [${paths.map((path) => `view${path}`).join()}];`;

const lend =
  (view: string, argument: string): Use =>
  (type) =>
    `(read: (view: ${view}<${type}>) => void, value: ${type}) => read(${argument});`;

const uses = {
  ReadonlyDeep: read("ReadonlyDeep"),
  Borrowed: read("borrowck.Borrowed"),
  Send: (type) => `(verdict: borrowck.IsSend<${type}>): boolean => verdict;`,
  CloneError: (type) => `(error: borrowck.CloneError<${type}>): borrowck.BodyUnusable => error;`,
  "lend to ReadonlyDeep": lend("ReadonlyDeep", "value"),
  "lend to Borrowed": lend("borrowck.Borrowed", "value"),
  "lend with borrow()": lend("borrowck.Borrowed", "borrowck.borrow(value)"),
} satisfies Record<string, Use>;

/** The compiler compares a plain value with any deep view member by member, and gives up 100 levels down. */
const mayOverflow = new Set(["ReadonlyDeep", "lend to ReadonlyDeep", "lend to Borrowed"]);

/** Each is alone in its program, and so pays for all that the compiler has to learn about our types. */
const firstUses = [
  "borrowck.clone(lent)",
  "borrowck.tryClone(lent)",
  "borrowck.drop(doc)",
  "borrowck.pack(doc)",
  "const cow: borrowck.Cow<Doc> = borrowck.Cow.borrowed(lent)",
  ...["Rc", "Arc", "UniqueArc", "Mutex", "ManuallyDrop", "Exclusive", "SyncWrapper"].map(
    (name) => `const held: borrowck.${name}<Doc> = new borrowck.${name}(borrowck.own(borrowck.clone(lent)))`,
  ),
];

const options: ts.CompilerOptions = {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2024.d.ts", "lib.dom.d.ts"],
  types: [],
  paths: { borrowck: [fromRoot("src/index.ts")] },
};

const header = `import * as borrowck from "borrowck"; import type { ReadonlyDeep } from "type-fest";`;

function check(source: string): { instantiations: number; milliseconds: number; errors: string[] } {
  const path = fromRoot("tests/bench/subject.ts");
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === path ? source : readFile(name));
  const program = ts.createProgram([path], options, host);
  program.getTypeChecker();
  const start = performance.now();
  const diagnostics = program.getSemanticDiagnostics(program.getSourceFile(path));
  return {
    instantiations: program.getInstantiationCount(),
    milliseconds: Math.round(performance.now() - start),
    errors: diagnostics.map(
      ({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n").split("\n")[0]!,
    ),
  };
}

for (const { name, declarations, types } of subjects) {
  const rows = Object.entries(uses).map(([type, use]) => ({
    type,
    ...check([header, declarations, ...types.map((each) => use(...each))].join("\n")),
  }));
  const [theirs] = rows;
  console.log(`\n${name}, each used once (TypeScript ${ts.version})`);
  console.table(
    rows.map(({ errors, ...row }) => ({
      ...row,
      ratio: Number((row.instantiations / theirs!.instantiations).toFixed(2)),
      errors: errors.length,
    })),
  );
  for (const { type, errors } of rows.filter(({ type, errors }) => errors.length && !mayOverflow.has(type))) {
    console.error(`${type}: ${errors[0]}`);
    process.exitCode = 1;
  }
  for (const { type, instantiations } of declarations ? rows : []) {
    if (instantiations <= (BUDGETS[type] ?? Infinity) * theirs!.instantiations) continue;
    console.error(`${type} costs more than ${BUDGETS[type]} times what ReadonlyDeep does`);
    process.exitCode = 1;
  }
}

const doc = `interface Doc { size: number; lines: string[] }
  declare const doc: Doc, lent: borrowck.Borrowed<Doc>;`;
const firstCosts = firstUses.map((use) => ({
  use: use.replace(/^const .* = |borrowck\./g, ""),
  ...check([header, doc, use].join("\n")),
}));
console.log("\nFirst use in a program");
console.table(firstCosts, ["use", "instantiations", "milliseconds"]);
for (const { use, instantiations, errors } of firstCosts) {
  if (!errors.length && instantiations <= FIRST_USE_BUDGET) continue;
  console.error(`${use}: ${errors[0] ?? `more than ${FIRST_USE_BUDGET} instantiations`}`);
  process.exitCode = 1;
}
