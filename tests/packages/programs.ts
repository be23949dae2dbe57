import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compilerPath } from "../../rules/compiler/disk.js";
import { startCompiler } from "../../rules/compiler/load.js";

const HERE = import.meta.dirname;
export const TSCONFIG = join(HERE, "tsconfig.json");

export const FIXTURES = readdirSync(join(HERE, "fixtures")).map((name) => {
  const path = compilerPath(join(HERE, "fixtures", name));
  return { name, path, text: readFileSync(path, "utf8") };
});

const COMPILERS = { "6.0": "typescript", "7": "ts7" };

/** The fixtures and the real declarations of all that they import. */
export function openFixtures(version: keyof typeof COMPILERS) {
  const compiler = startCompiler(
    { folder: join(HERE, "../../node_modules", COMPILERS[version]), version },
    HERE,
  );
  return { program: compiler.open(compiler.readConfig(TSCONFIG)).program, close: () => compiler.close() };
}
