import type { ESLint, Linter } from "eslint";
import { isAbsolute, relative } from "node:path";
import type { Wording } from "../wording.js";
import { drawDiagnostic } from "./diagnostic.js";
import type { Style } from "./style.js";
import { counted } from "./text.js";

export interface ReportContext {
  readonly cwd: string;
  readonly rulesMeta: Readonly<Record<string, { readonly docs?: object } | undefined>>;
}

/** As ESLint counts lines. */
const LINE_BREAK = /\r\n|[\r\n\u2028\u2029]/;

/** Every message of a run and then their count; nothing if there are none. */
export function drawReport(
  results: readonly ESLint.LintResult[],
  context: ReportContext,
  style: Style,
): string {
  const faulty = results.filter(({ messages }) => messages.length > 0);
  if (faulty.length === 0) return "";
  const diagnostics = faulty.flatMap(({ filePath, messages, source, output }) => {
    const file = {
      path: isAbsolute(filePath) ? relative(context.cwd, filePath) : filePath,
      // After `--fix`, what is left to report refers to the output.
      lines: (output ?? source)?.replace(/^\uFEFF/, "").split(LINE_BREAK) ?? [],
    };
    return messages.map((message) => drawDiagnostic(message, wordingOf(message, context), file, style));
  });
  return [...diagnostics, summaryOf(faulty, context, style)].join("\n\n");
}

function wordingOf({ ruleId, messageId }: Linter.LintMessage, context: ReportContext): Wording | undefined {
  if (!ruleId || !messageId) return undefined;
  const docs: { wording?: Record<string, Wording> } | undefined = context.rulesMeta[ruleId]?.docs;
  const wording = docs?.wording?.[messageId];
  // Another plugin may keep something else under that key.
  return typeof wording?.problem === "string" && typeof wording.help === "string" ? wording : undefined;
}

function summaryOf(faulty: readonly ESLint.LintResult[], context: ReportContext, { paint }: Style): string {
  const messages = faulty.flatMap((result) => result.messages);
  const errors = messages.filter(({ severity }) => severity === 2).length;
  const counts = Object.entries({ error: errors, warning: messages.length - errors })
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => counted(count, noun));
  const total = paint("strong", `Found ${counts.join(" and ")} in ${counted(faulty.length, "file")}.`);
  const rule = messages
    .find((message) => wordingOf(message, context))
    ?.ruleId?.split("/")
    .at(-1);
  return rule ? `${total}\nTo read about a rule, run \`npx borrowck --explain ${rule}\`.` : total;
}
