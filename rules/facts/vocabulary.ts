import type ts from "typescript";
import { compiler } from "./compiler.js";
import { memoize } from "./memo.js";
import { originOfFile } from "./origin.js";
import { PLATFORM_RESOURCES } from "./platform/resources.js";
import { reachOf } from "./reach.js";
import { hasTags, tagsOf } from "./tags.js";

/**
 * The names in a program that may matter to ownership, found without asking for a single type.
 * A call to any other name is not worth a question to the checker.
 */
export interface Vocabulary {
  readonly checker: ts.TypeChecker;
  /** The property keys of the markers' brand: one for each installed copy of borrowck. */
  readonly markerKeys: ReadonlySet<ts.__String>;
  seesMarkers(file: ts.SourceFile): boolean;
  /** Some declaration outside the platform's carries an ownership tag. */
  readonly hasTags: boolean;
  /** Functions, methods and classes that carry an ownership tag. */
  readonly tagged: ReadonlySet<string>;
  /** Disposable types, and the functions that may return one. */
  readonly makers: ReadonlySet<string>;
  /** The project's functions that never return, or that assert. */
  readonly endings: ReadonlySet<string>;
  readonly hasOwnDisposables: boolean;
  /** The methods that a `Symbol.dispose` calls or is called by. */
  readonly releasers: ReadonlySet<string>;
}

/** A declaration, and the text in which the name of a resource would make it a maker. */
interface Candidate {
  readonly name: string;
  readonly isType: boolean;
  readonly evidence: string;
}

interface FileVocabulary {
  readonly isTagged: boolean;
  readonly brands: readonly ts.VariableDeclaration[];
  readonly tagged: readonly string[];
  readonly resources: readonly string[];
  readonly releasers: readonly string[];
  readonly candidates: readonly Candidate[];
}

const DISPOSE_KEY = /^\[Symbol\.(?:dispose|asyncDispose)\]$/;
const MAKES = /\[Symbol\.\w+\]|\b(?:return|const ([\w$]+) =)\s+(?:await )?(?:new )?[\w$.]+/g;
const RETURNS_NAME = /return [\w$]+/g;
/** What a type merely has inside it: fields and elements. */
const CONTENTS = /(?<![\w$])[\w$]+(?:\??: [\w$.]+|\[\])|(?:Generator|Iterable|Array|Map|Set)<.*/g;
const DISPOSES_SELF = /this\[Symbol\.(?:dispose|asyncDispose)\]/;
const RESOURCE_WORDS = [
  "Disposable",
  "AsyncDisposable",
  "dispose",
  "asyncDispose",
  ...PLATFORM_RESOURCES.keys(),
];
/** How many functions may pass a new resource on to one another, and the last still count as its maker. */
export const FACTORY_DEPTH = 3;
const PLATFORM_MAKERS = ["open", "opendir", "createImageBitmap"];

/** Calls `visit` on each declaration that another file could name. Bodies are not entered. */
function forEachDeclaration(parent: ts.Node, visit: (declaration: ts.NamedDeclaration) => void): void {
  compiler.forEachChild(parent, (node) => {
    if (compiler.isParameter(node) || compiler.isImportDeclaration(node)) return;
    if ("name" in node || compiler.isConstructorDeclaration(node)) visit(node as ts.NamedDeclaration);
    const holdsDeclarations =
      compiler.isClassLike(node) ||
      compiler.isInterfaceDeclaration(node) ||
      compiler.isModuleDeclaration(node) ||
      compiler.isModuleBlock(node) ||
      compiler.isVariableStatement(node) ||
      compiler.isVariableDeclarationList(node) ||
      compiler.isVariableDeclaration(node) ||
      compiler.isObjectLiteralExpression(node) ||
      compiler.isTypeAliasDeclaration(node) ||
      compiler.isTypeLiteralNode(node);
    if (holdsDeclarations) forEachDeclaration(node, visit);
  });
}

function nameOf(declaration: ts.Node): string | undefined {
  const owner = compiler.isConstructorDeclaration(declaration) ? declaration.parent : declaration;
  const { name } = owner as ts.NamedDeclaration;
  if (!name) return undefined;
  return "text" in name ? name.text : name.getText();
}

function candidateOf(declaration: ts.NamedDeclaration, name: string, text: string): Candidate | undefined {
  const textOf = ({ pos, end }: ts.ReadonlyTextRange): string => text.slice(pos, end);
  if (compiler.isClassLike(declaration) || compiler.isInterfaceDeclaration(declaration)) {
    return (
      declaration.heritageClauses && { name, isType: true, evidence: textOf(declaration.heritageClauses) }
    );
  }
  if (compiler.isTypeAliasDeclaration(declaration))
    return { name, isType: true, evidence: textOf(declaration.type).replace(CONTENTS, "") };
  const { initializer, type } = declaration as ts.VariableDeclaration;
  const callable = [declaration, initializer, type].find((node) => node && compiler.isFunctionLike(node));
  const evidence =
    callable && ((callable as ts.FunctionDeclaration).type ?? (callable as ts.FunctionDeclaration).body);
  if (!evidence) return undefined;
  return { name, isType: false, evidence: resultsIn(evidence, textOf(evidence)) };
}

/** The part of a return type or a body that says what the result itself is. */
function resultsIn(node: ts.Node, text: string): string {
  if (compiler.isTypeNode(node)) return text.replace(CONTENTS, "");
  const body = compiler.isBlock(node) ? text : `return ${text}`;
  const returned = new Set(body.match(RETURNS_NAME));
  const made = [...body.matchAll(MAKES)].filter(
    ([, name]) => name === undefined || returned.has(`return ${name}`),
  );
  return made.map(([whole]) => whole).join(" ");
}

const vocabularyOfFile = memoize((file: ts.SourceFile): FileVocabulary => {
  const brands: ts.VariableDeclaration[] = [];
  const [tagged, resources, releasers]: [string[], string[], string[]] = [[], [], []];
  const candidates: Candidate[] = [];
  const origin = originOfFile(file);
  const isTagged = origin !== "platform" && hasTags(file);
  if (origin !== "project" && !isTagged)
    return { isTagged, brands, tagged, resources, releasers, candidates };

  const mayDispose = file.text.includes("Symbol.dispose") || file.text.includes("Symbol.asyncDispose");
  forEachDeclaration(file, (declaration) => {
    const name = nameOf(declaration);
    if (name === undefined) return;
    for (const tag of isTagged ? tagsOf(declaration) : []) {
      (tag.name === "resource" ? resources : tagged).push(name);
      if (tag.subject === "ownership" && compiler.isVariableDeclaration(declaration))
        brands.push(declaration);
    }
    if (mayDispose && DISPOSE_KEY.test(name)) {
      resources.push(nameOf(declaration.parent) ?? name);
      releasers.push(
        ...[...declaration.getText().matchAll(/this\.([\w$]+)\(/g)].map(([, method]) => method ?? ""),
      );
    } else if (
      mayDispose &&
      compiler.isMethodDeclaration(declaration) &&
      DISPOSES_SELF.test(declaration.getText())
    ) {
      releasers.push(name);
    }
    const candidate = candidateOf(declaration, name, file.text);
    if (candidate) candidates.push(candidate);
  });
  return { isTagged, brands, tagged, resources, releasers, candidates };
});

/** Matches any of the names as a whole word. */
function anyOf(names: Iterable<string>): RegExp {
  const escaped = [...names].map((name) =>
    name.replace(/\W/gu, (sign) => `\\u{${sign.codePointAt(0)?.toString(16)}}`),
  );
  return new RegExp(`(?<![\\w$])(?:${escaped.join("|")})(?![\\w$])`, "u");
}

/** Grows the resources by their subtypes and aliases, then adds the functions that mention one, and those that pass their results on. */
function makersOf(files: readonly FileVocabulary[]): Set<string> {
  const types = new Set([...RESOURCE_WORDS, ...files.flatMap((file) => file.resources)]);
  const candidates = files.flatMap((file) => file.candidates);
  for (let size = 0; size < types.size;) {
    size = types.size;
    const mention = anyOf(types);
    for (const { name, isType, evidence } of candidates)
      if (isType && mention.test(evidence)) types.add(name);
  }
  const makers = new Set(types);
  let latest = [...types, ...PLATFORM_MAKERS];
  for (let depth = 0; depth < FACTORY_DEPTH && latest.length > 0; depth++) {
    const mention = anyOf(latest);
    latest = candidates
      .filter(({ name, isType, evidence }) => !isType && !makers.has(name) && mention.test(evidence))
      .map(({ name }) => name);
    for (const name of latest) makers.add(name);
  }
  return makers;
}

export const vocabularyOf = memoize((program: ts.Program): Vocabulary => {
  const checker = program.getTypeChecker();
  const files = program.getSourceFiles().map(vocabularyOfFile);
  const brands = files.flatMap((file) => file.brands);
  const keys = brands.map(({ name }) => checker.getTypeAtLocation(name) as Partial<ts.UniqueESSymbolType>);
  return {
    checker,
    markerKeys: new Set(keys.flatMap((key) => key.escapedName ?? [])),
    seesMarkers: reachOf(
      program,
      brands.map((brand) => brand.getSourceFile()),
    ),
    hasTags: files.some(({ isTagged }) => isTagged),
    tagged: new Set(files.flatMap((file) => file.tagged)),
    makers: makersOf(files),
    endings: new Set(
      files
        .flatMap((file) => file.candidates)
        .flatMap(({ name, evidence }) => (/\b(?:never|asserts)\b/.test(evidence) ? [name] : [])),
    ),
    hasOwnDisposables: files.some(
      ({ resources, candidates }) =>
        resources.length > 0 || candidates.some(({ evidence }) => evidence.includes("Disposable")),
    ),
    releasers: new Set(files.flatMap((file) => file.releasers)),
  };
});
