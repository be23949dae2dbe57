import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { run, succeed } from "./shell.js";

export type Consumer = ReturnType<typeof consumerWith>;

/** A user's project, outside the checkout. */
export function consumerWith(files: Record<string, string | object> = {}) {
  const folder = mkdtempSync(join(inject("scratch"), "consumer-"));
  const withTarball = (packages: string[]) =>
    packages.map((name) => (name === "borrowck" ? inject("tarball") : name));
  const consumer = {
    folder,
    binOf: (name: string) => join(folder, "node_modules/.bin", name),
    bin: (name: string, ...args: string[]) => run(folder, consumer.binOf(name), ...args),
    write(files: Record<string, string | object>) {
      for (const [name, content] of Object.entries(files)) {
        writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
      }
    },
    versionOf: (name: string): string =>
      JSON.parse(readFileSync(join(folder, "node_modules", name, "package.json"), "utf8")).version,
    npm: (...packages: string[]) =>
      succeed(
        folder,
        "npm",
        "install",
        "--no-audit",
        "--no-fund",
        "--prefer-offline",
        ...withTarball(packages),
      ),
    async pnpm(...packages: string[]) {
      const tools = consumerWith();
      await tools.npm("pnpm@10");
      const store = `--store-dir=${join(inject("scratch"), "pnpm-store")}`;
      await succeed(folder, tools.binOf("pnpm"), "add", store, ...withTarball(packages));
    },
  };
  consumer.write({ "package.json": { private: true, type: "module" }, ...files });
  return consumer;
}
