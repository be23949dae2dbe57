/** The models that a program needs: the platform's, and those of the packages that are part of it. */
import { existsSync } from "node:fs";
import type { Declaration } from "../compiler/declaration.js";
import { readText } from "../compiler/disk.js";
import { isDeclarationFile, packageOfPath } from "../compiler/origin.js";
import { PLATFORM } from "../models/index.js";
import type { Library, PackageLibrary } from "../models/model.js";
import { PACKAGES } from "../models/packages/index.js";
import { libraryOfGlue } from "../models/packages/wasm-bindgen.js";
import { perProject, type Project } from "./project.js";

export interface Loaded extends Library {
  /** Whether a declaration is one of those that its models are about. */
  readonly declares: (declaration: Declaration) => boolean;
}

export const librariesOf = perProject((project): readonly Loaded[] => {
  const { paths } = project.program.backend;
  const installed = new Set(paths.map(packageOfPath));
  const used = PACKAGES.filter(({ name, packages = [name] }) => packages.some((each) => installed.has(each)));
  const models = [...PLATFORM.models, ...used.flatMap(({ platformModels = [] }) => platformModels)];
  return [
    { ...PLATFORM, models, declares: ({ origin }) => origin === "platform" },
    ...used.map(loaded),
    ...paths.flatMap((path) => generatedBeside(project, path) ?? []),
  ];
});

export function loaded(library: PackageLibrary): Loaded {
  const { name, packages = [name], generates = false } = library;
  return {
    ...library,
    declares: (declaration) =>
      packages.includes(declaration.package ?? "") || (generates && declaration.origin === "project"),
  };
}

/** wasm-bindgen gives every class a `free`, and writes its glue beside the declarations. */
function generatedBeside({ program }: Project, path: string): Loaded | undefined {
  if (!isDeclarationFile(path) || program.originOf(path) === "platform") return undefined;
  if (!program.backend.text(path).includes(" free(): void;")) return undefined;
  const stem = path.replace(/\.d\.[cm]?ts$/, "");
  const files = ["_bg.js", ".js", ".mjs", ".cjs"].map((ending) => stem + ending).filter(existsSync);
  const library = files.map((file) => libraryOfGlue(readText(file))).find(Boolean);
  return library && { ...library, declares: (declaration) => declaration.path === path };
}
