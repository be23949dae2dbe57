import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { bundleOptions, root } from "../../src/threads/support/bundle.js";

/** What a browser program pays for `names`, in bytes. */
export function bundleSize(names: string): { minified: number; gzipped: number } {
  const { outputFiles } = buildSync({
    ...bundleOptions,
    stdin: { contents: `export ${names} from "borrowck";`, resolveDir: root },
    minify: true,
    write: false,
  });
  const code = outputFiles[0]!.contents;
  return { minified: code.length, gzipped: gzipSync(code).length };
}

export const MARKERS = "{ own, unique, share, borrow, borrowMut, lend }";
