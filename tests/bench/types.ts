// Counts the type instantiations that our deep types cost, beside type-fest's ReadonlyDeep. The counts do
// not depend on the machine. Exits 1 if Borrowed costs more, or if any program fails to compile.
import { fileURLToPath } from "node:url";
import ts from "typescript";

const MODEL_SIZE = 200;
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

const uses = {
  ReadonlyDeep: read("ReadonlyDeep"),
  Borrowed: read("borrowck.Borrowed"),
  Send: (type) => `(verdict: borrowck.IsSend<${type}>): boolean => verdict;`,
  CloneError: (type) => `(error: borrowck.CloneError<${type}>): never => error;`,
} satisfies Record<string, Use>;

const options: ts.CompilerOptions = {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2024.d.ts", "lib.dom.d.ts"],
  types: [],
  paths: { borrowck: [fromRoot("src/index.ts")] },
};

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
  const header = `import type * as borrowck from "borrowck"; import type { ReadonlyDeep } from "type-fest";`;
  const rows = Object.entries(uses).map(([type, use]) => ({
    type,
    ...check([header, declarations, ...types.map((each) => use(...each))].join("\n")),
  }));
  const [theirs, ours] = rows;
  console.log(`\n${name}, each used once (TypeScript ${ts.version})`);
  console.table(
    rows.map(({ errors, ...row }) => ({
      ...row,
      ratio: Number((row.instantiations / theirs!.instantiations).toFixed(2)),
      errors: errors.length,
    })),
  );
  for (const { type, errors } of rows.slice(1).filter(({ errors }) => errors.length)) {
    console.error(`${type}: ${errors[0]}`);
    process.exitCode = 1;
  }
  if (declarations && ours!.instantiations > theirs!.instantiations) {
    console.error("Borrowed costs more than ReadonlyDeep");
    process.exitCode = 1;
  }
}
