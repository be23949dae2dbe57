import { Linter, type ESLint } from "eslint";
import { dirname } from "node:path";
import type ts from "typescript";
import { parser } from "typescript-eslint";
import type { Preset } from "../../create-rule.js";
import borrowck from "../../index.js";
import type { ReportContext } from "../draw/report.js";
import { Failure, reasonOf } from "./failure.js";
import { ALL_SCRIPTS } from "./settings.js";

export const RULES_META: ReportContext["rulesMeta"] = Object.fromEntries(
  Object.entries(borrowck.rules ?? {}).map(([name, rule]) => [`borrowck/${name}`, rule.meta]),
);

/** Runs one preset over one file of a program. */
export function lintFile(
  filePath: string,
  program: ts.Program,
  preset: Preset,
  settings: unknown,
): ESLint.LintResult {
  // The compiler has read the file already, and knows UTF-16 as ESLint does not.
  const source = program.getSourceFile(filePath)?.text;
  if (source === undefined) throw new Failure(`${filePath} cannot be read.`, "Check its permissions.");
  // From the file's own folder, ESLint finds no reason to ignore it.
  const cwd = dirname(filePath);
  const config: Linter.Config = {
    ...borrowck.configs[preset],
    files: ALL_SCRIPTS,
    languageOptions: { parser, parserOptions: { programs: [program], tsconfigRootDir: cwd } },
    linterOptions: { reportUnusedDisableDirectives: "off" },
    settings: { borrowck: settings },
  };
  try {
    const messages = new Linter({ cwd }).verify(source, config, filePath);
    return resultOf(filePath, source, messages.filter(isOurs).map(withColumnFromOne));
  } catch (error) {
    if (!(error instanceof Error) || error.name !== "SettingsError") throw error;
    throw new Failure(
      /settings\.borrowck.*/.exec(error.message)?.[0] ?? reasonOf(error),
      "Correct that key in the ESLint config.",
    );
  }
}

/** Comments meant for the project's own ESLint setup may name rules and options that are unknown here. */
function isOurs({ ruleId, message }: Linter.LintMessage): boolean {
  return ruleId ? ruleId.startsWith("borrowck/") : message.startsWith("Parsing error");
}

/** typescript-eslint counts the column of a syntax error from 0. */
function withColumnFromOne(message: Linter.LintMessage): Linter.LintMessage {
  return message.fatal && message.line ? { ...message, column: message.column + 1 } : message;
}

function resultOf(filePath: string, source: string, messages: Linter.LintMessage[]): ESLint.LintResult {
  const errorCount = messages.filter(({ severity }) => severity === 2).length;
  return {
    filePath,
    messages,
    suppressedMessages: [],
    errorCount,
    fatalErrorCount: messages.filter(({ fatal }) => fatal).length,
    warningCount: messages.length - errorCount,
    fixableErrorCount: 0,
    fixableWarningCount: 0,
    usedDeprecatedRules: [],
    ...(messages.length > 0 && { source }),
  };
}
