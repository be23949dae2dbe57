import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Failure } from "./failure.js";
import { MANIFEST } from "./manifest.js";
import { foldersFrom } from "./paths.js";

const UTILS = "@typescript-eslint/utils";
/** The last compiler with the API that typescript-eslint needs. */
const CLASSIC_COMPILER = "typescript@6.0";
const SIX_BESIDE_SEVEN = "typescript@npm:@typescript/typescript6 @typescript/native@npm:typescript@7";

const INSTALLERS = {
  "package-lock.json": "npm install --save-dev",
  "pnpm-lock.yaml": "pnpm add --save-dev",
  "yarn.lock": "yarn add --dev",
  "bun.lock": "bun add --dev",
};

/** Throws unless the optional peers can be loaded from `home`, the folder that this package is in. */
export function requirePeers(home: string, cwd: string): void {
  const peers = Object.keys(MANIFEST.peerDependencies);
  const missing = peers.filter((name) => !versionOf(name, home));
  const install = (...packages: string[]): string => `\n  ${installerIn(cwd)} ${packages.join(" ")}`;

  // `npx` runs a package that the project lacks from a cache, where the project's packages are out of reach.
  const isOutside = missing.length > 0 && !versionOf("borrowck", cwd);
  const from = isOutside ? cwd : home;
  const absent = peers.filter((name) => !versionOf(name, from));
  const outdated = peers.filter((name) => !absent.includes(name) && isOutdated(name, versionOf(name, from)!));
  const wanted = [...absent, ...outdated];
  const packages = [
    ...(isOutside ? ["borrowck"] : []),
    // typescript-eslint brings its utilities along.
    ...wanted
      .filter((name) => name !== UTILS || !wanted.includes("typescript-eslint"))
      .map((name) =>
        name === "typescript" ? CLASSIC_COMPILER : absent.includes(name) ? name : `${name}@latest`,
      ),
  ];

  const compiler = versionOf("typescript", from);
  if (compiler && parseInt(compiler) >= 7) {
    throw new Failure(
      `TypeScript ${compiler} has no API that ESLint can use, so borrowck needs TypeScript 6 beside it.`,
      `Install both. \`tsc\` stays version 7:${install(SIX_BESIDE_SEVEN, ...packages)}`,
    );
  }
  if (packages.length === 0) return;
  const problems = [
    isOutside && "borrowck is not installed in this project, so it cannot load the project's packages.",
    absent.length > 0 && `The command needs packages that are not installed: ${absent.join(", ")}.`,
    ...outdated.map(
      (name) => `${name} ${versionOf(name, from)} is too old: it must be ${minimumOf(name)} or later.`,
    ),
  ];
  throw new Failure(problems.filter(Boolean).join("\n"), `Run:${install(...packages)}`);
}

function versionOf(name: string, from: string): string | undefined {
  try {
    const path = createRequire(join(from, "package.json")).resolve(`${name}/package.json`);
    return (JSON.parse(readFileSync(path, "utf8")) as { version: string }).version;
  } catch {
    return undefined;
  }
}

function minimumOf(name: string): string {
  return /\d+\.\d+\.\d+/.exec(MANIFEST.peerDependencies[name]!)![0];
}

function isOutdated(name: string, version: string): boolean {
  return version.localeCompare(minimumOf(name), "en", { numeric: true }) < 0;
}

function installerIn(cwd: string): string {
  for (const folder of foldersFrom(cwd)) {
    const found = Object.entries(INSTALLERS).find(([lockfile]) => existsSync(join(folder, lockfile)));
    if (found) return found[1];
  }
  return INSTALLERS["package-lock.json"];
}
