import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { linesOf, rewrite, type Statement, twin, withoutLines } from "./twin.js";
import { assemble, type Finding } from "./verdict.js";

interface Diagnostic {
  readonly level: string;
  readonly rendered: string;
  readonly code: { code: string } | null;
  readonly spans: readonly { line_start: number; is_primary: boolean }[];
}

const PRELUDE = readFileSync(new URL("fixtures/prelude.rs", import.meta.url), "utf8");
const CONFLICTS = ["E0499", "E0500", "E0501", "E0502", "E0503", "E0505", "E0506", "E0524"];
/** The generator moves out of a borrow in one way only: in a closure that runs again, and finds the value gone. */
const MOVES = ["E0382", "E0507"];
/** A borrow that outlives its owner's block or function: the garbage collector keeps the owner alive. */
const LIFETIMES = ["E0515", "E0597", "E0716"];

function compile(source: string, flags: string[]): Diagnostic[] {
  const folder = mkdtempSync(join(tmpdir(), "borrowck-judge-"));
  try {
    const run = spawnSync(
      "rustc",
      [
        "-",
        "--edition=2021",
        "--crate-type=lib",
        "--emit=metadata",
        "--error-format=json",
        "--out-dir",
        folder,
        ...flags,
      ],
      // The variable lets a stable compiler take -Z flags.
      { input: source, encoding: "utf8", maxBuffer: 2 ** 28, env: { ...process.env, RUSTC_BOOTSTRAP: "1" } },
    );
    if (run.error) throw new Error(`The judge needs rustc on the PATH: ${run.error.message}`);
    const lines = run.stderr.split("\n").filter(Boolean);
    const diagnostics = lines
      .filter((line) => line.startsWith("{"))
      .map((line): Diagnostic => JSON.parse(line));
    const errors = diagnostics.filter(({ level, spans }) => level === "error" && spans.length);
    if (run.status !== 0 && (run.status !== 1 || !errors.length))
      throw new Error(`rustc failed:\n${run.stderr}`);
    return errors;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function errorsOf(functions: readonly Statement[], flags: string[]): Finding[][] {
  const lines = functions.map((each) => linesOf(each));
  const { text, origins } = assemble(
    PRELUDE,
    lines.map((body) => body.map(({ rs }) => rs)),
  );
  const findings = functions.map((): Finding[] => []);
  for (const { code, spans, rendered } of compile(text, flags)) {
    const detail = code?.code ?? "";
    const origin = origins.get(spans.find((span) => span.is_primary)!.line_start);
    if (!origin || ![...MOVES, ...CONFLICTS, ...LIFETIMES].includes(detail)) {
      throw new Error(`The generator wrote Rust that is wrong in another way:\n${rendered}`);
    }
    const { rebinds, blocks } = lines[origin.index]![origin.line]!.statement;
    const isRebinding = detail === "E0506" && rebinds;
    const conflict = CONFLICTS.includes(detail) && !isRebinding ? "no-borrow-conflict" : undefined;
    findings[origin.index]!.push({
      line: origin.line,
      rule: MOVES.includes(detail) ? "no-use-after-move" : conflict,
      detail,
      orElsewhere: detail === "E0382" && (!!blocks || rendered.includes("in previous iteration")),
    });
  }
  return findings;
}

/** Each function's errors. */
export function askRustc(functions: readonly Statement[]): Finding[][] {
  return errorsOf(functions, []);
}

/**
 * Takes the rule away from conflicts that Polonius, rustc's more precise checker, does not confirm. They come
 * from a reassigned or conditionally returned reference, in a program that is safe.
 */
function withoutImprecision(functions: readonly Statement[], findings: readonly Finding[][]): Finding[][] {
  const isConflict = ({ rule }: Finding): boolean => rule === "no-borrow-conflict";
  const doubtful = functions.filter((_, at) => findings[at]!.some(isConflict));
  const opinions = errorsOf(doubtful, ["-Zpolonius"]);
  return findings.map((errors, at) => {
    const precise = opinions[doubtful.indexOf(functions[at]!)];
    const isConfirmed = (error: Finding): boolean =>
      precise!.some((other) => other.line === error.line && isConflict(other));
    return errors.map((error) =>
      isConflict(error) && !isConfirmed(error) ? { ...error, rule: undefined } : error,
    );
  });
}

/**
 * rustc shows one of the uses of a moved value, not always the first. This adds, with no rule, the uses that
 * surface once the shown ones are gone: a report of those is neither right nor wrong.
 */
function withHiddenUses(functions: readonly Statement[], findings: readonly Finding[][]): Finding[][] {
  const rest = functions.map((code, at) =>
    findings[at]!.some(({ detail }) => detail === "E0382")
      ? withoutLines(
          code,
          findings[at]!.map(({ line }) => line),
        )
      : undefined,
  );
  const asked = rest.filter((code) => code !== undefined);
  const surfaced = askRustc(asked);
  return rest.map((code, at) => {
    if (!code) return findings[at]!;
    const [before, after] = [linesOf(functions[at]!), linesOf(code)];
    const hidden = surfaced[asked.indexOf(code)]!.map(({ line, detail }) => ({
      line: before.findIndex(({ statement }) => statement === after[line]!.statement.source),
      rule: undefined,
      detail,
    }));
    return [...findings[at]!, ...hidden];
  });
}

/** Unlike its other errors, rustc gives E0507 in code that never runs. A plain second move shows which that is. */
function withoutDeadCode(functions: readonly Statement[], findings: readonly Finding[][]): Finding[][] {
  const isAnywhere = ({ detail }: Finding): boolean => detail === "E0507";
  const canary = twin("", "{ let page = newPage(); eatPage(page); eatPage(page); }");
  const asked = findings.flatMap((errors, at) => (errors.some(isAnywhere) ? [at] : []));
  const answers = askRustc(
    asked.map((at) => {
      const lines = linesOf(functions[at]!);
      const doubtful = findings[at]!.filter(isAnywhere).map(({ line }) => lines[line]!.statement);
      return rewrite(functions[at]!, (statement) => (doubtful.includes(statement) ? [canary] : undefined));
    }),
  );
  return findings.map((errors, at) =>
    errors.map((error) =>
      isAnywhere(error) && !answers[asked.indexOf(at)]!.some(({ line }) => line === error.line)
        ? { ...error, rule: undefined }
        : error,
    ),
  );
}

/** Marks, by a finding with no rule, each function on which rustc's answer is no fair test. */
export function confirm(functions: readonly Statement[], findings: readonly Finding[][]): Finding[][] {
  return withHiddenUses(functions, withoutImprecision(functions, withoutDeadCode(functions, findings)));
}
