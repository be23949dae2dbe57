// rustc's verdicts as TypeScript text, with a mark on each faulty line, so that they replay without Rust.
import type { Case } from "./cases.js";
import { linesOf } from "./twin.js";
import type { Finding } from "./verdict.js";

export const RECORDING = new URL("fixtures/recorded.txt", import.meta.url);

export function marked({ code, errors }: Case): string[] {
  return linesOf(code).map(({ ts }, at) =>
    errors
      .filter(({ line }) => line === at)
      .reduce(
        (text, { rule, detail, orElsewhere }) =>
          `${text} // rustc: ${rule} ${detail}${orElsewhere ? " or elsewhere" : ""}`,
        ts,
      ),
  );
}

export function record(cases: readonly Case[]): string {
  return `${cases.map((each) => marked(each).join("\n")).join("\n\n")}\n`;
}

export function replay(text: string): { lines: string[]; errors: Finding[] }[] {
  return text
    .trim()
    .split(/(?:\r?\n){2}/)
    .map((source) => {
      const lines = source.split(/\r?\n/);
      const errors = lines.flatMap((each, line) =>
        [...each.matchAll(/\/\/ rustc: (\S+) (\w+)( or elsewhere)?/g)].map(([, rule, detail, elsewhere]) => ({
          line,
          rule,
          detail: detail!,
          orElsewhere: !!elsewhere,
        })),
      );
      return { lines, errors };
    });
}
