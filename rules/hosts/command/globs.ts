import { createRequire } from "node:module";
import type picomatch from "picomatch";

// Most runs have no glob, and need not load the matcher.
const require = createRequire(import.meta.url);
const matchers = new Map<string, (path: string) => boolean>();

/** `path` is relative, with forward slashes. */
export function matches(glob: string, path: string): boolean {
  let matcher = matchers.get(glob);
  if (!matcher)
    matchers.set(glob, (matcher = (require("picomatch") as typeof picomatch)(glob, { dot: true })));
  return matcher(path);
}

/** The last glob that fits decides, and one that starts with `!` brings a path back. */
export function isLeftOut(
  globs: readonly string[],
  fits: (glob: string) => boolean,
  wasLeftOut = false,
): boolean {
  const last = globs.findLast((glob) => fits(glob.replace(/^!/, "")));
  return last === undefined ? wasLeftOut : !last.startsWith("!");
}

/** As in `.gitignore`, a glob takes all that is in a folder, and one with no slash fits at any depth. */
export function covers(glob: string, path: string): boolean {
  const bare = glob.replace(/\/$/, "");
  const whole = bare.includes("/") ? bare.replace(/^\.?\//, "") : `**/${bare}`;
  return matches(whole, path) || matches(`${whole}/**`, path);
}
