/** Everyday ways to move a step somewhere else. Only the flags change whether it happens. */
import type { Step } from "./subjects.js";

export interface Workshop {
  readonly type: string;
  name(): string;
  flip(): boolean;
  /** Adds a declaration to the other file. */
  declare(code: string): void;
}

type Refactoring = (step: Step, shop: Workshop) => Step;

/** Declares something under a new name, and gives the step that goes through it. */
const through =
  (
    declaration: (name: string, step: Step, type: string) => string,
    use: (name: string, value: string, shop: Workshop) => string,
  ): Refactoring =>
  (step, shop) => {
    const name = shop.name();
    shop.declare(`export ${declaration(name, step, shop.type)}`);
    return (value) => use(name, value, shop);
  };

const inPlace =
  (write: (step: Step, value: string, name: string, type: string) => string): Refactoring =>
  (step, shop) =>
  (value) =>
    `{ ${write(step, value, shop.name(), shop.type)} }`;

export const REFACTORINGS: Readonly<Record<string, Refactoring>> = {
  helper: through(
    (name, step, type) => `async function ${name}(given: ${type}) { ${step("given")} }`,
    (name, value) => `await ${name}(${value});`,
  ),
  "long helper": through(
    (name, step, type) =>
      `const ${name} = async (given: ${type}, count = 0) => { ${"if (Date.now() % 2) count++;\n".repeat(30)} ${step("given")} return count; };`,
    (name, value) => `await ${name}(${value});`,
  ),
  "constant flag": through(
    (name, step, type) =>
      `async function ${name}(given: ${type}, isOn: boolean) { if (!isOn) return; ${step("given")} }`,
    (name, value, shop) => `await ${name}(${value}, ${shop.flip()});`,
  ),
  "options object": through(
    (name, step, type) =>
      `async function ${name}({ item, isOff = false }: { item: ${type}; isOff?: boolean }) { if (!isOff) { ${step("item")} } }`,
    (name, value, shop) => `await ${name}({ item: ${value}${shop.flip() ? "" : ", isOff: true"} });`,
  ),
  "wrapper class": through(
    (name, step, type) =>
      `class ${name} { constructor(private readonly item: ${type}) {} async run() { ${step("this.item")} } }`,
    (name, value) => `await new ${name}(${value}).run();`,
  ),
  inheritance: through(
    (name, step, type) =>
      `class ${name}Base { #item: ${type}; constructor(item: ${type}) { this.#item = item; } protected get item() { return this.#item; } }
      export class ${name} extends ${name}Base { async run() { ${step("this.item")} } }`,
    (name, value) => `await new ${name}(${value}).run();`,
  ),
  interface: through(
    (name, step, type) =>
      `const ${name}: ${name}Kind = { async run(given) { ${step("given")} } };
      interface ${name}Kind { run(given: ${type}): Promise<void> }`,
    (name, value) => `await ${name}.run(${value});`,
  ),
  factory: through(
    (name, step, type) =>
      `function ${name}(given: ${type}) { return { run: async () => { ${step("given")} } }; }`,
    (name, value) => `await ${name}(${value}).run();`,
  ),
  recursion: through(
    (name, step, type) =>
      `async function ${name}(given: ${type}, left: number): Promise<void> { if (left > 0) return ${name}(given, left - 1); ${step("given")} }`,
    (name, value) => `await ${name}(${value}, 2);`,
  ),
  alias: inPlace((step, value, name) => `const ${name} = same(${value}); ${step(name)}`),
  callback: inPlace((step, value) => `await timed(async () => { ${step(value)} });`),
  "callback's argument": inPlace(
    (step, value, name) => `await passing(${value}, async (${name}) => { ${step(name)} });`,
  ),
  array: inPlace((step, value, name) => `for (const ${name} of [${value}]) { ${step(name)} }`),
  map: inPlace(
    (step, value, name, type) =>
      `const ${name} = new Map<string, ${type}>(); ${name}.set("key", ${value}); ${step(`${name}.get("key")!`)}`,
  ),
  "Promise.all": inPlace(
    (step, value, name) => `await Promise.all([${value}].map(async (${name}) => { ${step(name)} }));`,
  ),
  then: inPlace(
    (step, value, name) => `await Promise.resolve(${value}).then(async (${name}) => { ${step(name)} });`,
  ),
  race: inPlace((step, value) => `await Promise.race([(async () => { ${step(value)} })()]);`),
  "awaited later": inPlace(
    (step, value, name) => `const ${name} = (async () => { ${step(value)} })(); Date.now(); await ${name};`,
  ),
  "joined lists": inPlace(
    (step, value, name, type) =>
      `for (const ${name} of ([] as ${type}[]).concat([${value}].filter(Boolean))) { ${step(name)} }`,
  ),
  bound: inPlace(
    (step, value, name, type) =>
      `await (async (${name}: ${type}) => { ${step(name)} }).bind(null, ${value})();`,
  ),
  decorator: through(
    (name, step, type) => `const ${name} = decorated(async (given: ${type}) => { ${step("given")} });`,
    (name, value) => `await ${name}(${value});`,
  ),
  generator: through(
    (name, step, type) => `async function* ${name}(given: ${type}) { yield 1; ${step("given")} }`,
    (name, value) => `for await (const _ of ${name}(${value}));`,
  ),
  "static method": through(
    (name, step, type) =>
      `class ${name} { static run(given: ${type}) { return this.#run(given); } static async #run(given: ${type}) { ${step("given")} } }`,
    (name, value) => `await ${name}.run(${value});`,
  ),
  "optional hook": inPlace(
    (step, value, name) => `await hooked(${value}, { async onValue(${name}) { ${step(name)} } });`,
  ),
  rethrow: inPlace(
    (step, value) => `try { ${step(value)} } catch (cause) { throw new Error("failed", { cause }); }`,
  ),
  finally: inPlace((step, value) => `try { Date.now(); } finally { ${step(value)} }`),
};

export const GENERICS = `export function same<Value>(value: Value): Value { return value; }
export async function timed<Result>(work: () => Promise<Result>) { const start = Date.now(); await work(); return Date.now() - start; }
export const decorated = <Value>(work: (value: Value) => Promise<void>) => async (value: Value) => { Date.now(); await work(value); };
export async function hooked<Value>(value: Value, hooks: { onValue?(value: Value): Promise<void> }) { await hooks.onValue?.(value); }
export function passing<Value, Result>(value: Value, work: (value: Value) => Result): Result { return work(value); }`;
