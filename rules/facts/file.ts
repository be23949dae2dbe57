import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { memoize, memoizeFor, type Remembering } from "./memo.js";
import { readSettings, type Settings } from "./settings.js";
import { vocabularyOf, type Vocabulary } from "./vocabulary.js";

/** What every question about one linted file starts from. */
export interface FileFacts extends Remembering {
  readonly sourceCode: Readonly<TSESLint.SourceCode>;
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly settings: Settings;
  readonly vocabulary: Vocabulary;
  /** One object for all the files that agree in program, settings and `usesMarkers`. */
  readonly shared: Remembering;
  /** False when nothing that the file imports leads to borrowck's types, so no value can be marked. */
  readonly usesMarkers: boolean;
  tsNode(node: TSESTree.Node): ts.Node;
  /** Undefined for a node of another file. */
  esNode(node: ts.Node): TSESTree.Node | undefined;
}

const sharedBy = memoize<ts.Program, (settings: Settings) => [Remembering, Remembering]>(() =>
  memoize(() => [{ answers: [] }, { answers: [] }]),
);
/** ESLint runs all the rules of one file together, so only the latest file is ever asked about. */
let latest: FileFacts | undefined;

/** Undefined when the file was parsed without type information. */
export function factsOf(
  context: Readonly<TSESLint.RuleContext<string, readonly unknown[]>>,
): FileFacts | undefined {
  const { sourceCode } = context;
  const settings = readSettings(context.settings.borrowck);
  if (latest?.sourceCode === sourceCode && latest.settings === settings) return latest;

  const { program, esTreeNodeToTSNodeMap, tsNodeToESTreeNodeMap } = sourceCode.parserServices ?? {};
  if (!program || !esTreeNodeToTSNodeMap || !tsNodeToESTreeNodeMap) return undefined;
  const vocabulary = vocabularyOf(program);
  const usesMarkers = vocabulary.seesMarkers(esTreeNodeToTSNodeMap.get(sourceCode.ast));
  const facts: FileFacts = {
    answers: [],
    sourceCode,
    program,
    checker: program.getTypeChecker(),
    settings,
    vocabulary,
    shared: sharedBy(program)(settings)[usesMarkers ? 0 : 1],
    usesMarkers,
    tsNode: (node) => esTreeNodeToTSNodeMap.get(node),
    esNode: (node) => tsNodeToESTreeNodeMap.get(node),
  };
  return (latest = facts);
}

const variablesOf = memoizeFor((facts: FileFacts): Map<TSESTree.Node, TSESLint.Scope.Variable> => {
  const variables = new Map<TSESTree.Node, TSESLint.Scope.Variable>();
  for (const scope of facts.sourceCode.scopeManager?.scopes ?? []) {
    for (const variable of scope.variables) {
      for (const identifier of variable.identifiers) variables.set(identifier, variable);
    }
    for (const { identifier, resolved } of scope.references) {
      if (resolved?.defs.length) variables.set(identifier, resolved);
    }
  }
  return variables;
});

/** The variable that an identifier declares or refers to; undefined for a global. */
export function variableOf(
  facts: FileFacts,
  identifier: TSESTree.Identifier | TSESTree.JSXIdentifier,
): TSESLint.Scope.Variable | undefined {
  return variablesOf(facts).get(identifier);
}

/** The initialiser of a variable that is never assigned again. */
export function constantValueOf(
  facts: FileFacts,
  identifier: TSESTree.Identifier,
): TSESTree.Expression | undefined {
  const variable = variableOf(facts, identifier);
  const declarator = variable?.defs[0]?.node;
  if (!variable || declarator?.type !== "VariableDeclarator" || declarator.id.type !== "Identifier")
    return undefined;
  return isReassigned(variable) ? undefined : (declarator.init ?? undefined);
}

export const isReassigned = memoize(({ references }: TSESLint.Scope.Variable): boolean =>
  references.some((reference) => reference.isWrite() && !reference.init),
);
