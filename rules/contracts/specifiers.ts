/** Which declarations an entry of the settings means. */
import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Declaration } from "../compiler/declaration.js";
import type { Sym } from "../compiler/symbol.js";
import { calleeName, receiverOf } from "../compiler/syntax.js";
import type { Call } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { declaredName, holds } from "./modelled.js";
import { remembered, type Project } from "./project.js";
import { namesIn, type Declared, type Specifier } from "./settings.js";

/** The entries of one list of `settings.borrowck` that are about this call. */
export function configuredFor(project: Project, list: readonly Declared[], call: Call): readonly Declared[] {
  const { program } = project;
  const receiver = receiverOf(call);
  const isOverload = ({ overload = {} }: Declared): boolean =>
    (overload.arguments ?? call.arguments.length) === call.arguments.length &&
    (overload.callback === undefined ||
      overload.callback !== holds(project, { callbackAt: -1 }, call, undefined));
  const named = list.filter((entry) => {
    if (entry.function !== undefined)
      return namesSymbol(project, entry.function, program.symbolOf(call.callee));
    if (
      entry.type === undefined ||
      !receiver ||
      ![entry.method ?? []].flat().includes(calleeName(call) ?? "")
    )
      return false;
    return namesType(project, entry.type, program.typeOf(receiver));
  });
  return named.filter(isOverload);
}

export function namesType(project: Project, specifier: Specifier, type: Type): boolean {
  return type.present.some(({ lineage }) =>
    lineage.some((symbol) => namesSymbol(project, specifier, symbol)),
  );
}

export function namesSymbol(project: Project, specifier: Specifier, symbol: Sym | undefined): boolean {
  if (!symbol) return false;
  const name = declaredName(symbol);
  if (!namesIn(specifier).some((wanted) => wanted === name || wanted === symbol.name)) return false;
  return (
    typeof specifier === "string" || symbol.declarations.some((each) => comesFrom(project, specifier, each))
  );
}

function comesFrom(
  project: Project,
  specifier: Exclude<Specifier, string>,
  declaration: Declaration,
): boolean {
  switch (specifier.from) {
    case "lib":
      return declaration.origin === "platform";
    case "file":
      if (specifier.path === undefined) return declaration.origin === "project";
      return resolve(declaration.path) === resolve(project.program.backend.directory, specifier.path);
    case "package":
      for (let { owner } = declaration; owner; { owner } = owner)
        if (owner.kind === "module" && owner.name === specifier.package) return true;
      return (
        (declaration.package ?? workspaceAround(project, dirname(declaration.path))) === specifier.package
      );
  }
}

/** The name in the nearest manifest that has one. A workspace's package is not under `node_modules`. */
const workspaceAround = remembered((project, folder: string): string | undefined => {
  const name = nameIn(join(folder, "package.json"));
  return name ?? (dirname(folder) === folder ? undefined : workspaceAround(project, dirname(folder)));
});

function nameIn(manifest: string): string | undefined {
  try {
    const { name } = JSON.parse(readFileSync(manifest, "utf8").trimStart()) as { name?: unknown };
    return typeof name === "string" ? name : undefined;
  } catch {
    return undefined;
  }
}
