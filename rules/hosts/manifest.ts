import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);
const path = require.resolve("borrowck/package.json");

export const PACKAGE_FOLDER = dirname(path);
export const RULE_PAGES = join(PACKAGE_FOLDER, "docs/rules");
export const MANIFEST = require(path) as {
  readonly name: string;
  readonly version: string;
  readonly bin: { readonly borrowck: string };
};
