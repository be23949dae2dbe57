import { open } from "node:fs/promises";
import { drop, ManuallyDrop, unwrap } from "borrowck";
import { expect, test } from "vitest";
import { Probe } from "./probe.js";

test("stops drop's walk, so that its content can go last", () => {
  const log: string[] = [];
  const context = new ManuallyDrop(new Probe("context", log));
  drop({ context, child: new Probe("child", log) });
  context.drop();
  expect(log).toEqual(["drop child", "drop context"]);
  expect(Symbol.dispose in context || Symbol.asyncDispose in context).toBe(false);
});

test("its value can be written and replaced", () => {
  const slot = new ManuallyDrop([1, 2]);
  slot.value.pop();
  slot.value = [...slot.value, 3];
  expect(slot.move().value).toEqual([1, 3]);
});

test.each(["take", "intoInner"] as const)("%s gives the content undestroyed", (method) => {
  const probe = new Probe("a");
  expect([new ManuallyDrop(probe)[method](), probe.log]).toEqual([probe, []]);
});

test("clone copies the content", () => {
  expect(unwrap(new ManuallyDrop(new Probe("a")).clone()).value.name).toBe("a'");
});

test("asynchronous content needs dropAsync", async () => {
  const file = await open(import.meta.filename);
  const slot = new ManuallyDrop<unknown>(file);
  expect(() => slot.drop()).toThrow("only has Symbol.asyncDispose");
  await slot.dropAsync();
  expect(file.fd).toBe(-1);
});
