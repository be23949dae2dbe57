/** What was not checked, and the remedy. A gap fails no run. */
import { isBuiltin } from "node:module";
import { extname } from "node:path";
import { unfollowedOf } from "../../analyse/summaries/summaries.js";
import type { Program } from "../../compiler/program.js";
import { lineOf } from "../../compiler/text.js";
import { unresolvedGlobals, unresolvedImports, type Unresolved } from "../../compiler/unresolved.js";
import type { Project } from "../../contracts/project.js";
import { shown } from "../../report/place.js";
import { counted } from "../../report/printable.js";

/** What a bundler turns into a URL, a style or a component has no ownership to check. */
const ASSET =
  /\?|\.(?:vue|svelte|astro|css|scss|sass|less|svg|png|jpe?g|gif|webp|avif|woff2?|html|mdx?|json)$/;
const NODE_GLOBALS = ["process", "Buffer", "__dirname", "__filename", "global", "setImmediate"];
const MOST_LISTED = 5;

export interface Untyped {
  readonly imports: readonly Unresolved[];
  readonly globals: readonly Unresolved[];
}

export function untypedIn(program: Program, paths: readonly string[]): Untyped {
  return {
    imports: unresolvedImports(program, paths, (specifier) => !ASSET.test(specifier)),
    globals: unresolvedGlobals(program, paths),
  };
}

export function notesOnTypes(untyped: readonly Untyped[], cwd: string): string[] {
  const imports = untyped.flatMap((each) => each.imports);
  const globals = untyped.flatMap((each) => each.globals);
  const isNodeModule = ({ name }: Unresolved): boolean => isBuiltin(name);
  const isNodeGlobal = ({ name }: Unresolved): boolean => NODE_GLOBALS.includes(name);
  const groups = [
    {
      subject: "of Node's APIs",
      found: [...imports.filter(isNodeModule), ...globals.filter(isNodeGlobal)],
      remedy: 'Install `@types/node`, and add "node" to `types` in the tsconfig.',
    },
    {
      subject: "import",
      found: imports.filter((each) => !isNodeModule(each)),
      remedy: "Install or build the package, add its `@types` package, or correct the path.",
    },
    {
      subject: "global",
      found: globals.filter((each) => !isNodeGlobal(each)),
      remedy:
        "Add its declarations to `types` or `lib` in the tsconfig. For a Worker, run `npx wrangler types`.",
    },
  ];
  return groups.flatMap(({ subject, found, remedy }) => {
    const paths = new Map<string, string>();
    for (const { name, path } of found) if (!paths.has(name)) paths.set(name, path);
    const names = [...paths].map(([name, path]) => `\`${name}\` in ${shown(path, cwd)}`);
    const what = subject.includes(" ") ? `${names.length} ${subject}` : counted(names.length, subject);
    return names.length > 0
      ? `No types for ${what}, whose values were not checked: ${listed(names)}. ${remedy}`
      : [];
  });
}

export interface Unfollowed {
  readonly name: string | undefined;
  readonly path: string;
  readonly line: number;
}

export function unfollowedIn(project: Project): Unfollowed[] {
  return Array.from(unfollowedOf(project), (node) => ({
    name: node.name,
    path: node.file.path,
    line: lineOf(node),
  }));
}

export function notesOnUnfollowed(functions: readonly Unfollowed[], cwd: string): string[] {
  const sites = functions
    .toSorted((a, b) => (a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1))
    .map(({ name, path, line }) => `${name ? `\`${name}\` at ` : ""}${shown(path, cwd)}:${line}`);
  const distinct = [...new Set(sites)];
  if (distinct.length === 0) return [];
  return [
    `Did not follow every call into or out of ${counted(distinct.length, "function")} with too many paths: ` +
      `${listed(distinct)}. Split such a function to have those calls checked.`,
  ];
}

export function notesOnComponents(paths: readonly string[], cwd: string): string[] {
  if (paths.length === 0) return [];
  const kinds = [...new Set(paths.map((path) => extname(path)))].sort().join(" or ");
  return [
    `Skipped ${counted(paths.length, `${kinds} file`)}: ${listed(paths.map((path) => shown(path, cwd)))}. ` +
      "To check a component, use the ESLint plugin with its parser and `projectService`.",
  ];
}

export function notesOnUnmatched(
  settings: readonly string[],
  tags: readonly { text: string; path: string }[],
  cwd: string,
): string[] {
  const placed = [...new Set(tags.map(({ text, path }) => `${text} in ${shown(path, cwd)}`))];
  return [
    ...(settings.length > 0
      ? [
          `The checked code declares nothing for ${counted(settings.length, "name")} in the settings: ${listed(settings)}. Correct the name or its source, or remove it.`,
        ]
      : []),
    ...(placed.length > 0
      ? [
          `Ignored ${counted(placed.length, "tag")} for lack of such a parameter: ${listed(placed)}. Name a parameter, or \`this\`.`,
        ]
      : []),
  ];
}

export function listed(names: readonly string[]): string {
  const rest = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
