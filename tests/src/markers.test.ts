import { fileURLToPath } from "node:url";
import { borrow, borrowMut, own, share, unique } from "borrowck";
import { build } from "esbuild";
import { expect, test } from "vitest";

test.each([own, unique, share, borrow, borrowMut])("%o returns its argument untouched", (mark) => {
  const value = { n: 1 };
  expect(mark(value)).toBe(value);
  expect(Reflect.ownKeys(value)).toEqual(["n"]);
  expect(Object.isExtensible(value)).toBe(true);
  expect(mark(undefined)).toBeUndefined();
});

test("importing only the markers bundles to under 300 bytes", async () => {
  const { outputFiles } = await build({
    stdin: {
      contents: `export { own, unique, share, borrow, borrowMut } from "./index.js";`,
      resolveDir: fileURLToPath(new URL("../../src", import.meta.url)),
    },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  expect(outputFiles[0].contents.length).toBeLessThan(300);
});
