/** The settings and tags that name nothing, and so do nothing. */
import type { Declaration } from "../compiler/declaration.js";
import type { Sym } from "../compiler/symbol.js";
import { taggedDeclarations } from "./markers.js";
import type { Project } from "./project.js";
import { LISTS, namesIn, type Declared, type Specifier } from "./settings.js";
import { namesSymbol } from "./specifiers.js";
import { ABOUT_OPERANDS, positionIn } from "./statements.js";

export interface Naming {
  /** Such as "`Pool.conect` under `acquires`". */
  readonly text: string;
  readonly isMatched: boolean;
}

/** Each name in the settings, and whether the program declares it. Another program under the same settings may. */
export function namingsOf(project: Project): Naming[] {
  return LISTS.flatMap((list) =>
    project.settings[list].flatMap((entry) =>
      namesOf(project, entry).map(([name, isMatched]) => ({
        text: `\`${name}\` under \`${list}\``,
        isMatched,
      })),
    ),
  );
}

export function unmatchedSettings(project: Project): string[] {
  return unmatchedAmong(namingsOf(project));
}

export function unmatchedAmong(namings: readonly Naming[]): string[] {
  const matched = new Set(namings.flatMap(({ text, isMatched }) => (isMatched ? text : [])));
  return [...new Set(namings.map(({ text }) => text))].filter((text) => !matched.has(text));
}

function namesOf(project: Project, entry: Declared): [name: string, isMatched: boolean][] {
  const specifier = (entry.function ?? entry.type)!;
  const place = typeof specifier === "object" && specifier.from === "package" ? `${specifier.package}: ` : "";
  const symbols = symbolsNamedBy(project, specifier);
  const members = [entry.method ?? [], entry.property ?? []].flat();
  const has = (symbol: Sym, member: string): boolean =>
    !!(
      symbol.declaredType.property(member) ?? (symbol.is("Value") ? symbol.type.property(member) : undefined)
    );
  return namesIn(specifier).flatMap((name): [string, boolean][] => {
    const isThere = symbols.some((symbol) => namesSymbol(project, name, symbol));
    // With several types and several methods, each method need only be on one of the types.
    return isThere && members.length > 0
      ? members.map((member) => [`${place}${name}.${member}`, symbols.some((symbol) => has(symbol, member))])
      : [[place + name, isThere]];
  });
}

function symbolsNamedBy(project: Project, specifier: Specifier): Sym[] {
  const { program } = project;
  const names = namesIn(specifier);
  return program.backend.paths
    .filter((path) => names.some((name) => program.backend.text(path).includes(name)))
    .flatMap((path) => program.declarationsIn(path))
    .filter(({ name }) => names.includes(name ?? "") || names.includes("default"))
    .flatMap(({ symbol }) => (symbol && namesSymbol(project, specifier, symbol) ? symbol : []));
}

/** The tags in the project's own files that name no parameter. */
export function unmatchedTags(project: Project): { readonly text: string; readonly path: string }[] {
  return taggedDeclarations(project)
    .filter(({ origin }) => origin === "project")
    .flatMap((declaration) =>
      declaration.tags
        .filter(({ name, subject }) => ABOUT_OPERANDS.includes(name) && subject !== undefined)
        .filter(({ name, subject }) => !hasOperand(project, declaration, subject!, name === "owes"))
        .map(({ name, subject }) => ({ text: `\`@${name} ${subject}\``, path: declaration.path })),
    );
}

function hasOperand(
  { program }: Project,
  declaration: Declaration,
  subject: string,
  isOfCallback: boolean,
): boolean {
  const [first, key] = subject.split(".");
  const isFunction = ["function", "method", "methodSignature", "constructor"].includes(declaration.kind);
  const signatures = isFunction
    ? [program.signatureDeclaredBy(declaration)]
    : declaration.symbol?.type.callSignatures;
  const operands = (signatures ?? []).flatMap((signature) => signature?.parameters ?? []);
  return (
    first === "this" ||
    operands.some((each) => each.name === first && (!isOfCallback || positionIn(each, key) !== undefined))
  );
}
