import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import type { FileFacts } from "../facts/file.js";
import { isFreelyCloned } from "../facts/library/cloning.js";
import { libraryNameAt, type LibraryName } from "../facts/library/library-imports.js";
import { abridged } from "./wording.js";

export function quoted({ sourceCode }: FileFacts, node: TSESTree.Node): string {
  return abridged(sourceCode.getText(node));
}

/** An expression's text, fit to be an argument. */
export function argumentText({ sourceCode }: FileFacts, node: TSESTree.Node): string {
  return node.type === Syntax.SequenceExpression ? `(${sourceCode.getText(node)})` : sourceCode.getText(node);
}

/**
 * A suggestion that replaces `node` by text that uses one of the library's functions, and imports the
 * function if need be. There is none where its name is taken.
 */
export function suggestUsing<Id extends string>(
  facts: FileFacts,
  messageId: Id,
  name: string,
  node: TSESTree.Node,
  replacement: (name: string) => string,
): TSESLint.SuggestionReportDescriptor<Id>[] {
  const found = libraryNameAt(facts, node, name);
  if (!found) return [];
  const fix: TSESLint.ReportFixFunction = (fixer) => [
    ...importFixes(facts, fixer, found),
    fixer.replaceText(node, replacement(found.text)),
  ];
  return [{ messageId, fix }];
}

/** A suggestion to use `clone(node)`, where that compiles and cannot fail. */
export function suggestClone(
  facts: FileFacts,
  node: TSESTree.Node,
): TSESLint.SuggestionReportDescriptor<"clone">[] {
  if (node.type === Syntax.SpreadElement || !isFreelyCloned(facts, node)) return [];
  const text = argumentText(facts, node);
  const key = node.parent?.type === Syntax.Property && node.parent.shorthand ? `${text}: ` : "";
  return suggestUsing(facts, "clone", "clone", node, (clone) => `${key}${clone}(${text})`);
}

function importFixes(
  { sourceCode }: FileFacts,
  fixer: TSESLint.RuleFixer,
  { text, missing }: LibraryName,
): TSESLint.RuleFix[] {
  if (!missing) return [];
  const { beside } = missing;
  const last = beside?.importKind === "value" ? beside.specifiers.at(-1) : undefined;
  if (last?.type === Syntax.ImportSpecifier) return [fixer.insertTextAfter(last, `, ${text}`)];

  const lineEnd = /\r?\n/.exec(sourceCode.text)?.[0] ?? "\n";
  const line = `import { ${text} } from ${beside?.source.raw ?? '"borrowck"'};${lineEnd}`;
  const { body } = sourceCode.ast;
  const next = beside ?? body.find((node) => node.type !== Syntax.ExpressionStatement || !node.directive);
  if (!next) return [];
  // A doc comment stays with its declaration.
  const comment = beside ? undefined : sourceCode.getCommentsBefore(next).at(-1);
  return [fixer.insertTextBefore(comment?.value.startsWith("*") ? comment : next, line)];
}
