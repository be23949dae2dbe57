import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Linter } from "eslint";
import ts from "typescript";
import tseslint from "typescript-eslint";
import borrowck from "../../rules/index.js";
import { assemble, type Finding, RULES } from "./verdict.js";

const fromHere = (path: string): string =>
  fileURLToPath(new URL(path, import.meta.url)).replaceAll("\\", "/");

const FILE = fromHere("fixtures/generated.ts");

function importOf(module: string): string {
  const names = readFileSync(fromHere(`fixtures/${module}.ts`), "utf8").match(
    /(?<=^export [a-z ]+ )\w+(?= =| \{|\()/gm,
  )!;
  return `import { ${names.join(", ")} } from "./${module}.js";`;
}

const HEADER = `import { borrow, borrowMut, own, type Borrowed, type BorrowedMut, type Owned } from "borrowck";
${importOf("prelude")}
${importOf("library")}`;

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  types: [],
  paths: { borrowck: [fromHere("../../src/index.ts")] },
};

let previous: ts.Program | undefined;

function programOf(text: string): ts.Program {
  const host = ts.createCompilerHost(OPTIONS, true);
  const { getSourceFile } = host;
  host.getSourceFile = (name, version) =>
    name === FILE
      ? ts.createSourceFile(name, text, version, true)
      : (previous?.getSourceFile(name) ?? getSourceFile(name, version));
  return (previous = ts.createProgram([FILE], OPTIONS, host));
}

/** What the move and borrow rules report in each function, given as lines. The functions must be well typed. */
export function askPlugin(functions: readonly (readonly string[])[]): Finding[][] {
  const { text, origins } = assemble(HEADER, functions);
  const program = programOf(text);
  const file = program.getSourceFile(FILE)!;
  for (const { start = 0, messageText } of [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]) {
    const line = text.split("\n")[file.getLineAndCharacterOfPosition(start).line];
    throw new Error(`Ill-typed TypeScript: ${ts.flattenDiagnosticMessageText(messageText, "\n")}\n${line}`);
  }
  const typed = {
    files: ["**/*.ts"],
    languageOptions: { parser: tseslint.parser, parserOptions: { programs: [program] } },
  };
  const messages = new Linter({ cwd: fromHere(".") }).verify(
    text,
    [typed, borrowck.configs.recommended],
    FILE,
  );
  const findings = functions.map((): Finding[] => []);
  for (const { ruleId, line, message } of messages) {
    const origin = origins.get(line);
    if (!ruleId || !origin) throw new Error(`The plugin did not run: ${message}`);
    const rule = RULES.find((name) => ruleId === `borrowck/${name}`);
    if (rule) findings[origin.index]!.push({ line: origin.line, rule, detail: message });
  }
  return findings;
}
