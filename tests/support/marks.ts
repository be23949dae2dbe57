import type { Linter } from "eslint";

/** What the `// ERROR rule` marks of a text ask for, as `line rule`. `// STRICT rule` is for that preset alone. */
export function marksIn(text: string, preset: "recommended" | "strict" = "recommended") {
  const mark =
    preset === "strict"
      ? /\/\/ (?:ERROR|STRICT) ([a-z-]+(?:, [a-z-]+)*)/
      : /\/\/ ERROR ([a-z-]+(?:, [a-z-]+)*)/;
  return text
    .split("\n")
    .flatMap(
      (line, at) =>
        mark
          .exec(line)?.[1]!
          .split(", ")
          .map((rule) => `${at + 1} ${rule}`) ?? [],
    )
    .sort();
}

/** Reports in the form of `marksIn`. */
export function asMarks(messages: Linter.LintMessage[]) {
  return messages
    .map(({ line, ruleId, message }) => `${line} ${ruleId?.replace("borrowck/", "") ?? message}`)
    .sort();
}

export function applySuggestion(text: string, { fix }: Linter.LintSuggestion) {
  return text.slice(0, fix.range[0]) + fix.text + text.slice(fix.range[1]);
}
