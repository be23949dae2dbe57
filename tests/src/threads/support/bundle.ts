import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync, type BuildOptions } from "esbuild";

export const root = fileURLToPath(new URL("../../../../", import.meta.url));

/** Bundles against the sources, so nothing has to be built first. `using` is lowered for Node 20. */
export const bundleOptions = {
  bundle: true,
  format: "esm",
  target: "es2022",
  alias: { borrowck: join(root, "src/index.ts") },
  absWorkingDir: root,
} satisfies BuildOptions;

/** A module as one file in a temporary folder, which a worker or a child process can run. */
export function bundleForNode(entry: URL): { path: string } & Disposable {
  const folder = mkdtempSync(join(tmpdir(), "borrowck-"));
  const path = join(folder, `${basename(entry.pathname, ".ts")}.mjs`);
  buildSync({ ...bundleOptions, platform: "node", entryPoints: [fileURLToPath(entry)], outfile: path });
  return { path, [Symbol.dispose]: () => rmSync(folder, { recursive: true, force: true }) };
}
