/** Results in the shape of ESLint's. */
import type { ESLint, Linter } from "eslint";
import { normalize } from "node:path";
import { extentOf } from "./place.js";
import { countOf, sentenceOf, type Message, type Result } from "./results.js";

export function lintResultOf(result: Result): ESLint.LintResult {
  const { source, messages } = result;
  return {
    filePath: normalize(source.path),
    messages: messages.map(lintMessageOf),
    suppressedMessages: [],
    errorCount: countOf([result], 2),
    fatalErrorCount: messages.filter(({ fatal }) => fatal).length,
    warningCount: countOf([result], 1),
    fixableErrorCount: 0,
    fixableWarningCount: 0,
    usedDeprecatedRules: [],
    ...(messages.length > 0 && { source: source.text }),
  };
}

export function lintMessageOf(message: Message): Linter.LintMessage {
  const { ruleId, severity, messageId, fatal, place, repairs } = message;
  const { line, column, endLine, endColumn } = extentOf(place);
  return {
    ruleId,
    severity,
    message: sentenceOf(message),
    line,
    column,
    ...(fatal && { fatal }),
    ...(messageId && { messageId }),
    ...(place.end > place.start && { endLine, endColumn }),
    ...(repairs.length > 0 && { suggestions: [...repairs] }),
  };
}
