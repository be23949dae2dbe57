/** How a file reaches the library's functions. */
import { contains } from "../compiler/syntax.js";
import type { Import, Node, SourceFile } from "../compiler/tree.js";
import { intrinsicOf } from "../contracts/markers.js";
import { remembered, type Project } from "../contracts/project.js";

/** How a file can name one of the library's functions. */
export interface LibraryName {
  readonly text: string;
  readonly isMissing?: boolean;
  /** An import from a module that exports it, if it is missing and the file has one. */
  readonly beside?: Import;
}

function exportsFunction({ program }: Project, { specifier }: Import, name: string): boolean {
  return intrinsicOf(program.symbolOf(specifier)?.exported(name)) === name;
}

/** Whether the file imports the library, or a module that passes its exports on. */
export const importsLibrary = remembered((project, { imports }: SourceFile): boolean =>
  imports.some(
    (each) =>
      exportsFunction(project, each, "clone") ||
      each.names.some(({ local }) => intrinsicOf(project.program.symbolOf(local))),
  ),
);

/** Whether a function around `place` declares the name in any of its blocks, other than by an import. */
function isDeclaredAround(place: Node, name: string): boolean {
  return place.file.functions.some(
    (outer) =>
      contains(outer, place) &&
      outer.nodes.some(
        (node) =>
          node.kind === "Name" &&
          node.name === name &&
          node.variable?.declaration === node &&
          node.variable.how !== "import",
      ),
  );
}

/** Undefined if the name may mean something else at `place`. */
export function libraryNameAt(project: Project, place: Node, name: string): LibraryName | undefined {
  const { imports } = place.file;
  for (const each of imports.filter(({ isTypeOnly }) => !isTypeOnly)) {
    for (const { local, imported, isTypeOnly } of each.names) {
      const isIt =
        imported === "*"
          ? exportsFunction(project, each, name)
          : intrinsicOf(project.program.symbolOf(local)) === name;
      if (isIt && !isTypeOnly && !isDeclaredAround(place, local.name))
        return { text: imported === "*" ? `${local.name}.${name}` : local.name };
    }
  }
  const isImported = imports.some(({ names }) => names.some(({ local }) => local.name === name));
  if (isImported || isDeclaredAround(place, name)) return undefined;
  const sources = imports.filter((each) => exportsFunction(project, each, name));
  return { text: name, isMissing: true, beside: sources.find(({ isTypeOnly }) => !isTypeOnly) ?? sources[0] };
}
