// What `type-tests/` cannot say: the words of a refusal, and verdicts on generated models.
import { expect, test } from "vitest";
import { compilerErrors } from "../compiler-errors.js";

const errorsIn = (code: string): string[] =>
  compilerErrors(
    `import { type Arc, type IsSend, type Mutex, pack, type Rc, type Sync } from "borrowck";\n${code}`,
  );

test("a refusal names the path and the reason", () => {
  const errors = errorsIn(`
    declare const rc: Rc<number>, port: MessagePort, shared: Arc<Mutex<{ port: MessagePort }>>;
    declare function publish<T>(value: Sync<T>): void;
    interface Tree { children: Tree[]; hooks?: Map<string, { done(): void }> }
    declare const tree: Tree;
    pack({ job: { steps: [{ rc }] } });
    pack(tree);
    pack({ shared });
    pack({ body: document.body });
    publish({ port });`);
  expect(errors).toEqual(
    [
      "value.job.steps[number].rc is not Send: an Rc stays on its thread",
      "value.hooks.get().done is not Send: a function cannot leave its thread",
      "value.shared.value.value.port is not Send: it cannot be stored in the shared memory",
      "value.body is not Send: a DOM node",
      "value.port is not Sync: it can be transferred, but two threads cannot hold it",
    ].map((words) => expect.stringContaining(words)),
  );
});

test("a ring of 200 interfaces is searched to its end, and an endless generic gets an answer", () => {
  const ring = (name: string, last: string) =>
    Array.from(
      { length: 200 },
      (_, at) =>
        `interface ${name}${at} { next: ${name}${(at + 1) % 200}[]; leaf: ${at === 199 ? last : "number"} }`,
    ).join("\n");
  const verdicts = `
    interface Endless<T> { value: T; next: Endless<T[]> }
    export const verdicts: [IsSend<Good0>, IsSend<Bad0>, IsSend<Endless<1>>] = [true, false, true];`;
  expect(errorsIn([ring("Good", "Date"), ring("Bad", "() => void"), verdicts].join("\n"))).toEqual([]);
});
