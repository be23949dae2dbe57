/** Finds the program of a linted file: typescript-eslint's if there is one, and else our own. */
import type { Rule as ESLintRule } from "eslint";
import { dirname, resolve } from "node:path";
import type ts from "typescript";
import { classicBackend } from "../../compiler/classic.js";
import { compilerPath } from "../../compiler/disk.js";
import { compilerBehind } from "../../compiler/load.js";
import { Program } from "../../compiler/program.js";
import type { SourceFile } from "../../compiler/tree.js";
import { placeOf, type Locate } from "../../report/place.js";
import { printableLines } from "../../report/printable.js";
import { Failure } from "../failure.js";
import { nodeTypesLackedBy } from "../workspace/open.js";
import { hasCode, isComponent, isJavaScript, isToolConfig } from "../workspace/sources.js";
import { locatorFor, type NodeMap } from "./locate.js";
import { noteComponent, noteFailure, noteJavaScript, noteUntyped } from "./notes.js";
import { OwnPrograms } from "./own-program.js";

/** The file that is being linted, as the rules see it. */
export interface Subject {
  readonly program: Program;
  readonly file: SourceFile;
  readonly locate: Locate;
}

/** Why a file that should be checked cannot be. */
export interface Refusal {
  readonly messageId: "noTypes" | "noProject";
  readonly data?: Readonly<Record<string, string>>;
}

/** What typescript-eslint's parser adds to a file. */
interface Services {
  readonly program?: ts.Program | null;
  readonly esTreeNodeToTSNodeMap?: { get(node: object): ts.Node | undefined };
  readonly tsNodeToESTreeNodeMap?: NodeMap;
}

interface Hosted {
  readonly program: Program;
  /** A program that was made in memory has none. */
  readonly tsconfig: string | undefined;
  readonly lacksNodeTypes: boolean;
}

const hosted = new WeakMap<ts.Program, Hosted>();
const ownByFolder = new Map<string, OwnPrograms>();

/** There is neither for a file that has no code, or is left alone. */
export function subjectOf(context: ESLintRule.RuleContext): Subject | Refusal | undefined {
  const { filename, physicalFilename, cwd, sourceCode } = context;
  const services: Services = sourceCode.parserServices ?? {};
  // What a processor cuts out of another file belongs to no project.
  const isScript = hasCode(filename) && filename === physicalFilename;
  const ownSubject = (): Subject | Refusal | undefined =>
    ownSubjectOf(resolve(cwd, filename), sourceCode.text, cwd);
  if (services.program && services.tsNodeToESTreeNodeMap) {
    const { program, tsconfig, lacksNodeTypes } = hostedBy(services.program);
    const better = lacksNodeTypes && isScript && !isJavaScript(filename) ? ownSubject() : undefined;
    if (better && "program" in better) return better;
    if (tsconfig) noteUntyped(`the host's ${tsconfig}`, program, cwd);
    const raw = services.esTreeNodeToTSNodeMap?.get(sourceCode.ast) as ts.SourceFile | undefined;
    const file = program.file(raw?.fileName ?? compilerPath(filename));
    return (
      file && { program, file, locate: locatorFor(file, sourceCode.text, services.tsNodeToESTreeNodeMap) }
    );
  }
  if (isScript) return ownSubject();
  if (isComponent(physicalFilename)) noteComponent(physicalFilename, cwd);
  else if (hasCode(filename) && !isJavaScript(filename)) return { messageId: "noTypes" };
  return undefined;
}

function hostedBy(typed: ts.Program): Hosted {
  let known = hosted.get(typed);
  if (!known) {
    const program = new Program(classicBackend(compilerBehind(typed), typed));
    const tsconfig = typed.getCompilerOptions().configFilePath as string | undefined;
    const lacksNodeTypes = !!tsconfig && !!nodeTypesLackedBy(program, dirname(tsconfig));
    hosted.set(typed, (known = { program, tsconfig, lacksNodeTypes }));
  }
  return known;
}

function ownSubjectOf(path: string, text: string, cwd: string): Subject | Refusal | undefined {
  let own = ownByFolder.get(cwd);
  if (!own) ownByFolder.set(cwd, (own = new OwnPrograms(cwd)));
  try {
    const { tsconfig, program } = own.programFor(path, text);
    if (program) noteUntyped(tsconfig.path, program, cwd);
    else if (!isToolConfig(path)) noteJavaScript(tsconfig.path, path, cwd);
    const file = program?.file(compilerPath(path));
    return program && file && { program, file, locate: placeOf };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const data = { reason: printableLines(error.message).join(" "), remedy: error.remedy };
    if (!isJavaScript(path)) return { messageId: "noProject", data };
    noteFailure(error);
    return undefined;
  }
}

/** An error as ESLint should show it. If our compiler's process has died, the next lint starts another. */
export function explained(error: unknown, cwd: string): unknown {
  if (error instanceof Failure) return new Error(`${error.message} ${error.remedy}`);
  const { compilers } = ownByFolder.get(cwd) ?? {};
  const death = compilers?.blame(error);
  if (!death) return error;
  compilers!.close();
  ownByFolder.delete(cwd);
  return new Error(`${death.message}\n${death.remedy}`, { cause: error });
}
