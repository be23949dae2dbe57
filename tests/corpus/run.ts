/** Lints published packages with `recommended` and prints every finding: `npm run corpus [-- names]`. */
import { relative } from "node:path";
import { ESLint } from "eslint";
import { parser } from "typescript-eslint";
import borrowck from "../../rules/index.js";
import { countLines, PACKAGES, projectFor } from "./packages.js";

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PACKAGES);
const total = { lines: 0, findings: 0 };

for (const name of names) {
  const folder = projectFor(name);
  const typed = {
    files: ["**/*.ts"],
    linterOptions: { reportUnusedDisableDirectives: false },
    languageOptions: { parser, parserOptions: { project: "./tsconfig.json", tsconfigRootDir: folder } },
  };
  const overrideConfig = [typed, borrowck.configs.recommended];
  const eslint = new ESLint({
    cwd: folder,
    overrideConfigFile: true,
    overrideConfig,
    allowInlineConfig: false,
  });
  const findings = (await eslint.lintFiles(["src/**/*.ts"])).flatMap(({ filePath, messages }) =>
    messages.map(
      ({ line, ruleId, message }) => `  ${relative(folder, filePath)}:${line} ${ruleId}: ${message}`,
    ),
  );
  const lines = countLines(folder);
  console.log(
    [`${name}@${PACKAGES[name]}: ${findings.length} findings in ${lines} lines`, ...findings].join("\n"),
  );
  total.lines += lines;
  total.findings += findings.length;
  (parser as unknown as { clearCaches?(): void }).clearCaches?.();
}
console.log(`${total.findings} findings in ${total.lines} lines`);
