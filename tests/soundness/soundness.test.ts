import { expect, test } from "vitest";
import borrowck from "../../rules/index.js";
import { trialOf } from "./trial.js";

// For a longer search: SOUNDNESS_SEED=2 SOUNDNESS_COUNT=5000 npx vitest run tests/soundness
const trial = trialOf(Number(process.env.SOUNDNESS_SEED ?? 1), Number(process.env.SOUNDNESS_COUNT ?? 600));
const { recommended } = borrowck.configs;

test("a marked program that compiles and lints clean runs without a fault", async () => {
  const accepted = await trial.accepted(recommended);
  expect(accepted.length).toBeGreaterThan(150);
  expect(accepted.filter(({ faults }) => faults.length > 0)).toEqual([]);
});

test.each([
  ["no-use-after-move", "use after a move"],
  ["no-borrow-conflict", "two exclusive borrows"],
  ["no-borrow-conflict", "change under a view"],
  ["no-shared-mutation", "write through a view"],
])("without %s, some program gets as far as a %s", async (rule, fault) => {
  const accepted = await trial.accepted({
    ...recommended,
    rules: { ...recommended.rules, [`borrowck/${rule}`]: "off" },
  });
  expect(accepted.flatMap(({ faults }) => faults)).toContain(fault);
});
