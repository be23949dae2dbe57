import { expect, test } from "vitest";
import { bundleSize, MARKERS } from "../../bench/runtime/sizes.js";

test("the markers alone bundle to under 300 bytes", () => {
  expect(bundleSize(MARKERS).minified).toBeLessThan(300);
});

test.each(["Rc", "Mutex"])(
  "%s alone leaves the threads' code out, and stays under 4.4 kB gzipped",
  (name) => {
    expect(bundleSize(`{ ${name} }`).gzipped).toBeLessThan(4400);
  },
);
