import { Random } from "../judge/random.js";
import { REFACTORINGS, type Workshop } from "./refactorings.js";
import { SUBJECTS, type Step } from "./subjects.js";

export interface Program {
  /** A function of one boolean. */
  readonly name: string;
  readonly main: string;
  readonly library: string;
  readonly exports: readonly string[];
}

/** Words that a checker which read text or names might take for a hint. */
const WORDS = ["off", "closed", "clone", "store", "rows", "done", "once", "copy", "fresh"];
const CONDITIONS = ["true", "true", "true", "mode", "!mode", "mode === false"];

export function generate(seed: number): Program {
  const random = new Random(seed);
  const subject = random.pick(SUBJECTS)!;
  const [library, exports]: [string[], string[]] = [[], []];
  let names = 0;
  const shop: Workshop = {
    type: subject.type,
    name: () => `${random.pick(WORDS)}${seed}_${names++}`,
    flip: () => random.chance(0.75),
    declare(code) {
      library.push(code);
      exports.push(...Array.from(code.matchAll(/export (?:async )?[\w*]+ (\w+)/g), (match) => match[1]!));
    },
  };

  const respelt =
    (action: "spend" | "use"): Step =>
    (value) => {
      const call = (member: string) => (random.chance(0.2) ? `${value}["${member}"]` : `${value}.${member}`);
      return `/* ${random.pick(WORDS)}: return */ ${subject[action](call, value)}`;
    };
  const refactored = (action: "spend" | "use") =>
    Array.from({ length: random.between(0, 3) }, () => random.pick(Object.values(REFACTORINGS))!).reduce(
      (step, refactor) => refactor(step, shop),
      respelt(action),
    );

  const value = shop.name();
  const actions = random.pick([
    ["spend", "use"],
    ["spend", "use"],
    ["use", "spend"],
    ["use", "spend", "use"],
  ] as const)!;
  let steps = actions.map((action) => `  if (${random.pick(CONDITIONS)}) { ${refactored(action)(value)} }`);
  // The first step becomes a callback of a helper that takes the others.
  if (random.chance(0.25)) {
    const [helper, first] = [shop.name(), steps.shift()];
    const parameter = `${value}: ${subject.type}`;
    shop.declare(`export async function ${helper}(${parameter}, mode: boolean, hook: (${parameter}) => Promise<void>) {
      await hook(${value});
      ${steps.join("\n")}
    }`);
    steps = [`  await ${helper}(${value}, mode, async (${value}) => { ${first} });`];
  }
  const name = `program${seed}`;
  const main = [
    `export async function ${name}(mode: boolean) {`,
    `  const ${value} = ${subject.made};`,
    ...steps,
    "}",
  ];
  return { name, main: main.join("\n"), library: library.join("\n"), exports };
}
