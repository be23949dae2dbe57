import { describe, expect, it } from "vitest";
import { generate } from "./generate.js";
import { tryPrograms, type Verdict } from "./trial.js";

const PROGRAMS = 600;

const verdicts = await tryPrograms(Array.from({ length: PROGRAMS }, (_, seed) => generate(seed)));
const clean = verdicts.filter(({ reports }) => reports.length === 0);

/** The shortest is the easiest to read when a test fails. */
function shortest(found: Verdict[]) {
  return found.toSorted((a, b) => a.text.length - b.text.length)[0];
}

describe("generated programs over the containers", () => {
  it("compile", () => {
    expect(shortest(verdicts.filter(({ compilerErrors }) => compilerErrors.length > 0))).toBeUndefined();
  });

  it("run without failure when written without a mistake", () => {
    expect(shortest(verdicts.filter(({ isCareful, failure }) => isCareful && failure))).toBeUndefined();
  });

  it("never use a consumed handle, leak one or deadlock when they lint clean", () => {
    expect(shortest(clean.filter(({ failure }) => failure))).toBeUndefined();
  });

  it("lint clean more often than not", () => {
    expect(clean.length).toBeGreaterThan(PROGRAMS * 0.7);
  });

  it.each(["use after move", "leak"])("include many that fail with a %s", (kind) => {
    expect(verdicts.filter(({ failure }) => failure?.kind === kind).length).toBeGreaterThan(PROGRAMS * 0.03);
  });
});
