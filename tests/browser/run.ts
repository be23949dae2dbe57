// Tells the threading story in headless Chromium. Set CHROMIUM if the browser is not on PATH.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { bundleOptions } from "../src/threads/support/bundle.js";

function findChromium(): string {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  const path = process.env.CHROMIUM ?? onPath.find((candidate) => existsSync(candidate));
  if (!path)
    throw new Error(
      "No Chromium on PATH: install it (apt-get install chromium), or set CHROMIUM to its path",
    );
  return path;
}

const scripts = new Map(
  ["page", "worker"].map((name) => {
    const { outputFiles } = buildSync({
      ...bundleOptions,
      entryPoints: [`tests/browser/${name}.ts`],
      write: false,
    });
    return [`/${name}.js`, outputFiles[0]!.text];
  }),
);

const browser = await chromium.launch({
  executablePath: findChromium(),
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
});

const server = createServer((request, response) => {
  const script = scripts.get(request.url!);
  if (request.url !== "/not-isolated") {
    response.setHeader("Cross-Origin-Opener-Policy", "same-origin");
    response.setHeader("Cross-Origin-Embedder-Policy", "require-corp");
  }
  response.setHeader("Content-Type", script ? "text/javascript" : "text/html");
  response.end(script ?? "<!doctype html><title>borrowck</title>");
}).listen(0, "127.0.0.1");
await once(server, "listening");

after(async () => {
  await browser.close();
  server.close();
});

/** Opens a page, and returns a way to evaluate members of `page.ts` in it. */
async function open(path: string) {
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`);
  return <Result>(member: string) =>
    page.evaluate<Result>(`import("/page.js").then((page) => page.${member})`);
}

const [isolated, notIsolated] = [await open("/"), await open("/not-isolated")];

for (const chapter of await isolated<string[]>("chapters")) {
  test(chapter, { timeout: 120_000 }, async () => {
    const pairs = await isolated<[string, string][]>(`tell(${JSON.stringify(chapter)})`);
    assert.ok(pairs.length);
    for (const [actual, expected] of pairs) assert.equal(actual, expected);
  });
}

test("a page without isolation can lock, and is told which headers packing needs", async () => {
  const [value, message] = await notIsolated<[number, string]>("packWithoutIsolation()");
  assert.equal(value, 1);
  assert.match(message, /Cross-Origin-Opener-Policy.*Cross-Origin-Embedder-Policy/);
});
