import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

/** The folders of the engine, in the order in which data goes through them. */
const ENGINE = [["compiler"], ["contracts", "models"], ["graph", "lower"], ["analyse"], ["checks"]];

/** Matches an import of the library, of some folders under rules/ and, if asked, of a compiler. */
const importsOf = (folders, andCompilers) =>
  `^\\.+/(?:\\.\\./)*(?:${["src", "types", ...folders].join("|")})/${andCompilers ? "|^(?:typescript|ts7)(?:/|$)" : ""}`;

/** Imports go one way: each entry names what the files on its left may not import. */
const LAYERS = [
  [["types/**"], "^(?!\\./)", "types/ imports nothing outside itself."],
  [["src/**"], "^(?!\\.)|/rules/", "The runtime imports only types/ and itself."],
  ...ENGINE.map((layer, at) => [
    layer.map((folder) => `rules/${folder}/**`),
    importsOf([...ENGINE.slice(at + 1).flat(), "report", "hosts"], at > 0),
    `${layer.join("/ and ")}/ may import only what comes before it.`,
  ]),
  [["rules/*.ts", "rules/report/**"], importsOf(["hosts"], true), "Rules and their words know no host."],
  [["rules/index.ts", "rules/hosts/**"], "/(?:src|types)/", "The checker never imports the library."],
];

export default defineConfig(
  globalIgnores(["dist", ".cache", "**/fixtures"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["src/**", "rules/**"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  LAYERS.map(([files, regex, message]) => ({
    files,
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
  })),
);
