import { mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { writeFiles, type Files } from "../report/files.js";
import { run, succeed } from "./shell.js";

export type Consumer = ReturnType<typeof consumerWith>;

/** A user's project, outside the checkout. */
export function consumerWith(files: Files = {}) {
  const folder = mkdtempSync(join(inject("scratch"), "consumer-"));
  const withTarball = (packages: string[]) =>
    packages.map((name) => (name === "borrowck" ? inject("tarball") : name));
  const consumer = {
    folder,
    binOf: (name: string) => join(folder, "node_modules/.bin", name),
    bin: (name: string, ...args: string[]) => run(folder, consumer.binOf(name), ...args),
    write: (files: Files) => writeFiles(folder, files),
    read: (name: string) => readFileSync(join(folder, name), "utf8"),
    versionOf: (name: string): string =>
      JSON.parse(consumer.read(`node_modules/${name}/package.json`)).version,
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
    pnpm: (...words: string[]) =>
      succeed(folder, "pnpm", ...withTarball(words), `--store-dir=${join(inject("scratch"), "pnpm-store")}`),
  };
  consumer.write({ "package.json": { private: true, type: "module" }, ...files });
  return consumer;
}
