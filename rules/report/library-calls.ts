/** Quotes of the source, and suggestions that call the library. */
import { isFreelyCloned } from "../checks/clones/cloning.js";
import { libraryNameAt, type LibraryName } from "../checks/imports.js";
import type { Standing } from "../checks/standings.js";
import { skipTrivia, textOf } from "../compiler/text.js";
import type { Expression, Node, Site, SourceFile, Spread } from "../compiler/tree.js";
import type { Project } from "../contracts/project.js";
import type { Edit, Suggestion } from "../rule.js";
import { abridged } from "./wording.js";

export function quoted(site: Site): string {
  return abridged(textOf(site));
}

/** What a message calls a function that stands under another signature. */
export function functionName({ site, key }: Standing): string {
  return key === undefined || textOf(site) === key ? quoted(site) : `${quoted(site)}.${key}`;
}

/** An expression's text, fit to be an argument. */
export function argumentText(node: Node): string {
  return node.kind === "Binary" && node.operator === "," ? `(${textOf(node)})` : textOf(node);
}

/**
 * A suggestion that replaces `node` by text that uses one of the library's functions, and imports the
 * function if need be. There is none where its name is taken.
 */
export function suggestUsing<Id extends string>(
  project: Project,
  messageId: Id,
  name: string,
  node: Node,
  replacement: (name: string) => string,
): Suggestion<Id>[] {
  const found = libraryNameAt(project, node, name);
  if (!found) return [];
  const edit: Edit = { site: node, how: "replace", text: replacement(found.text) };
  return [{ messageId, edits: found.isMissing ? [importing(node.file, found), edit] : [edit] }];
}

/** A suggestion to use `clone(node)`, where that compiles and cannot fail. */
export function suggestClone(project: Project, node: Expression | Spread): Suggestion<"clone">[] {
  if (node.kind === "Spread" || !isFreelyCloned(project, node)) return [];
  const text = argumentText(node);
  const key = node.parent.kind === "Property" && node.parent.form === "shorthand" ? `${text}: ` : "";
  return suggestUsing(project, "clone", "clone", node, (clone) => `${key}${clone}(${text})`);
}

function importing(file: SourceFile, { text, beside }: LibraryName): Edit {
  const last = beside?.isTypeOnly ? undefined : beside?.names.at(-1);
  if (last && last.imported !== "default" && last.imported !== "*")
    return { site: last.local, how: "after", text: `, ${text}` };

  const lineEnd = /\r?\n/.exec(file.text)?.[0] ?? "\n";
  const line = `import { ${text} } from ${beside ? textOf(beside.specifier) : '"borrowck"'};${lineEnd}`;
  return { site: beside ?? file.imports[0] ?? startOfCode(file), how: "before", text: line };
}

/** After any directives. A doc comment stays with its declaration. */
function startOfCode({ topLevel, text }: SourceFile): Site {
  const isDirective = (node: Node): boolean => node.kind === "Evaluate" && node.expression.kind === "Literal";
  const count = topLevel.body.findIndex((node) => !isDirective(node));
  const pos = topLevel.body[count - 1]?.end ?? 0;
  let doc: number | undefined;
  const start = skipTrivia(text, pos, (comment, at) => (doc = comment.startsWith("/**") ? at : undefined));
  return { file: topLevel.file, raw: topLevel.raw, pos: doc ?? start, end: doc ?? start };
}
