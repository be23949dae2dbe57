import type { Rule as ESLintRule } from "eslint";
import type ts from "typescript";
import { classicBackend } from "../../compiler/classic.js";
import { compilerBehind } from "../../compiler/load.js";
import { Program } from "../../compiler/program.js";
import type { SourceFile } from "../../compiler/tree.js";
import { openProject, type Project } from "../../contracts/project.js";
import { readSettings } from "../../contracts/settings.js";
import type { Locate } from "../../report/place.js";
import { locatorFor, type NodeMap } from "./locate.js";

/** The file that is being linted, as the rules see it. */
export interface Subject {
  readonly project: Project;
  readonly file: SourceFile;
  readonly locate: Locate;
}

/** What typescript-eslint's parser adds to a file. */
interface Services {
  readonly program?: ts.Program | null;
  readonly esTreeNodeToTSNodeMap?: { get(node: object): ts.Node | undefined };
  readonly tsNodeToESTreeNodeMap?: NodeMap;
}

const programs = new WeakMap<ts.Program, Program>();
const projects = new WeakMap<Program, Map<string | undefined, Project>>();

/** There is none for a file that has no types, or no code. */
export function subjectOf(context: ESLintRule.RuleContext): Subject | "no types" | undefined {
  const { ast, text, parserServices } = context.sourceCode;
  const { program: typed, esTreeNodeToTSNodeMap, tsNodeToESTreeNodeMap }: Services = parserServices ?? {};
  if (!typed || !tsNodeToESTreeNodeMap) return "no types";
  let program = programs.get(typed);
  if (!program) programs.set(typed, (program = new Program(classicBackend(compilerBehind(typed), typed))));
  const project = projectOf(program, context.settings.borrowck);
  const raw = esTreeNodeToTSNodeMap?.get(ast)?.getSourceFile() ?? typed.getSourceFile(context.filename);
  const file = raw && program.file(raw.fileName);
  return file && { project, file, locate: locatorFor(file, text, tsNodeToESTreeNodeMap) };
}

/** ESLint copies the settings for each kind of file, so they are told apart by value. */
function projectOf(program: Program, settings: unknown): Project {
  let known = projects.get(program);
  if (!known) projects.set(program, (known = new Map()));
  const key = JSON.stringify(settings);
  let project = known.get(key);
  if (!project) known.set(key, (project = openProject(program, readSettings(settings))));
  return project;
}
