// Compares the move and borrow rules with rustc on random twin functions. Exits 1 if they disagree.
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { makeCases } from "./cases.js";
import { Random } from "./random.js";
import { marked, record, RECORDING } from "./recording.js";
import { shrink, type Trial, tryCases } from "./trial.js";
import { isDisagreement, type Outcome } from "./verdict.js";

const USAGE = `npm run judge -- [options]
  --count N   functions to compare (1000; 150 with --record)
  --seed N    the same seed gives the same functions (1)
  --show N    disagreements of each kind to shrink and print (3)
  --exact     also fail where the tools share a faulty line but not all of them
  --record    save rustc's verdicts for replay.test.ts instead of comparing`;
const BATCH = 500;

function wholeNumber(name: string, text: string): number {
  if (!/^\d+$/.test(text)) throw new Error(`--${name} takes a whole number, not "${text}"`);
  return Number(text);
}

function readOptions() {
  const [string, boolean] = [{ type: "string" }, { type: "boolean" }] as const;
  try {
    const { values } = parseArgs({
      options: { count: string, seed: string, show: string, exact: boolean, record: boolean },
    });
    return {
      ...values,
      count: wholeNumber("count", values.count ?? (values.record ? "150" : "1000")),
      seed: wholeNumber("seed", values.seed ?? "1"),
      show: wholeNumber("show", values.show ?? "3"),
    };
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    process.exit(2);
  }
}

function print(trial: Trial): void {
  console.log(`\n--- ${trial.outcome}`);
  marked(trial).forEach((text, at) => {
    console.log(text);
    for (const { line, rule, detail } of trial.reports) {
      if (line === at) console.log(`      ^ plugin: ${rule}: ${detail.split("\n")[0]}`);
    }
  });
}

const options = readOptions();
const random = new Random(options.seed);

if (options.record) {
  writeFileSync(RECORDING, record(makeCases(random, options.count)));
  console.log(`Recorded ${options.count} verdicts in ${RECORDING.pathname}`);
} else {
  const trials: Trial[] = [];
  while (trials.length < options.count) {
    trials.push(...tryCases(makeCases(random, Math.min(BATCH, options.count - trials.length))));
    if (process.stderr.isTTY) process.stderr.write(`${trials.length} of ${options.count}\r`);
  }
  const outcomes = [...new Set(trials.map(({ outcome }) => outcome))].sort();
  const withOutcome = (wanted: Outcome): Trial[] => trials.filter(({ outcome }) => outcome === wanted);
  const failures = outcomes.filter((outcome) =>
    options.exact ? outcome !== "agreed" : isDisagreement(outcome),
  );
  shrink(failures.flatMap((outcome) => withOutcome(outcome).slice(0, options.show))).forEach(print);

  const accepted = trials.filter(({ errors }) => !errors.length).length;
  console.log(`\nSeed ${options.seed}: rustc accepts ${accepted} of ${trials.length} functions`);
  for (const outcome of outcomes) console.log(`  ${outcome}: ${withOutcome(outcome).length}`);
  if (failures.length) process.exitCode = 1;
}
