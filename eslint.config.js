import js from "@eslint/js";
import eslintPlugin from "eslint-plugin-eslint-plugin";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

/** Imports go one way: each entry names what the files on its left may not import. */
const LAYERS = [
  [["types/**"], "^(?!\\./)", "types/ imports nothing outside itself."],
  [["src/**"], "^(?!\\.)|/rules/", "The runtime imports only types/ and itself."],
  [["rules/*.ts"], "/(?:src|types)/", "The plugin never imports the library."],
  [
    ["rules/facts/**"],
    "/(?:src|types|flow|report)/|rule\\.js$",
    "Facts know nothing of flow, wording or rules.",
  ],
  [
    ["rules/flow/**"],
    "/(?:src|types|report)/|rule\\.js$|/compiler\\.js$",
    "Flow asks facts, not the compiler, and words nothing.",
  ],
  [["rules/report/**"], "/(?:src|types|flow)/|/compiler\\.js$", "Reporting runs no analysis of its own."],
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
  {
    files: ["rules/no-*.ts", "rules/create-rule.ts"],
    extends: [eslintPlugin.configs["rules-recommended"]],
    // `createRule` derives these parts of `meta`, where a static check cannot see them. The tests check them.
    rules: {
      "eslint-plugin/require-meta-type": "off",
      "eslint-plugin/require-meta-schema": "off",
      "eslint-plugin/require-meta-has-suggestions": "off",
      "eslint-plugin/prefer-message-ids": "off",
    },
  },
);
