/**
 * Checks published packages under `recommended`, on TypeScript 7, and prints every finding:
 * `npm run corpus [-- tuned | untuned | names]`.
 */
import { join, relative } from "node:path";
import { compilerPath } from "../../rules/compiler/disk.js";
import { startCompiler } from "../../rules/compiler/load.js";
import { openProject } from "../../rules/contracts/project.js";
import { readSettings } from "../../rules/contracts/settings.js";
import { checkFile } from "../../rules/hosts/command/file.js";
import { lintMessageOf } from "../../rules/report/json.js";
import { countLines, PACKAGES, PARTS, projectFor } from "./packages.js";

const ROOT = join(import.meta.dirname, "../..");

function findingsIn(folder: string): string[] {
  const compiler = startCompiler({ folder: join(ROOT, "node_modules/ts7"), version: "7" }, folder);
  try {
    const { program } = compiler.open(compiler.readConfig(join(folder, "tsconfig.json")));
    const project = openProject(program, readSettings(undefined));
    return program.sources
      .filter(({ path }) => path.startsWith(compilerPath(join(folder, "src"))) && path.endsWith(".ts"))
      .flatMap((file) =>
        checkFile(project, file, "recommended", [], folder)
          .messages.map(lintMessageOf)
          .map(
            ({ line, ruleId, message }) => `  ${relative(folder, file.path)}:${line} ${ruleId}: ${message}`,
          ),
      );
  } finally {
    compiler.close();
  }
}

const words = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const results = words
  .flatMap((word) => (word in PARTS ? Object.keys(PARTS[word]!) : word))
  .map((name) => {
    const folder = projectFor(name);
    const [findings, lines] = [findingsIn(folder), countLines(folder)];
    console.log(
      [`${name}@${PACKAGES[name]}: ${findings.length} findings in ${lines} lines`, ...findings].join("\n"),
    );
    return { name, findings: findings.length, lines };
  });

for (const [part, versions] of Object.entries(PARTS)) {
  const own = results.filter(({ name }) => name in versions);
  const sum = (key: "findings" | "lines") => own.reduce((total, result) => total + result[key], 0);
  if (own.length > 0) console.log(`${part}: ${sum("findings")} findings in ${sum("lines")} lines`);
}
