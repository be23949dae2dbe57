import { expect, test } from "vitest";
import { bundleSize, MARKERS } from "../../bench/runtime/sizes.js";

test("the markers alone bundle to under 300 bytes", () => {
  expect(bundleSize(MARKERS).minified).toBeLessThan(300);
});

test("the whole runtime bundles to under 10 kB, minified and gzipped", () => {
  expect(bundleSize("*").gzipped).toBeLessThan(10_000);
});
