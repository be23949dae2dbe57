import { createRequire } from "node:module";
import { dirname } from "node:path";

const require = createRequire(import.meta.url);
const path = require.resolve("borrowck/package.json");

export const PACKAGE_FOLDER = dirname(path);
export const MANIFEST = require(path) as { version: string; peerDependencies: Record<string, string> };
