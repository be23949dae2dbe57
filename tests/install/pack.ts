import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { succeed, TOOLS_VARIABLE } from "./shell.js";

declare module "vitest" {
  interface ProvidedContext {
    scratch: string;
    repository: string;
    tarball: string;
  }
}

const ROOT = join(import.meta.dirname, "../..");

/** Copies the working tree into a repository outside the checkout, and packs that. */
export default async function pack(project: TestProject) {
  const scratch = mkdtempSync(join(tmpdir(), "borrowck-install-"));
  const repository = join(scratch, "repository");
  const files = await succeed(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(repository, file));
  }
  const author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"];
  await succeed(repository, "git", "init");
  await succeed(repository, "git", "add", ".");
  await succeed(repository, "git", ...author, "commit", "--no-gpg-sign", "-m", "Snapshot");

  symlinkSync(join(ROOT, "node_modules"), join(repository, "node_modules"));
  mkdirSync(join(repository, "dist"));
  writeFileSync(join(repository, "dist/stale.js"), "");
  const packed = await succeed(repository, "npm", "pack", "--silent", "--pack-destination", scratch);

  const tools = join(scratch, "tools");
  await succeed(scratch, "npm", "install", "--no-audit", "--no-fund", "--prefix", tools, "pnpm@10");
  process.env[TOOLS_VARIABLE] = tools;

  project.provide("scratch", scratch);
  project.provide("repository", repository);
  project.provide("tarball", join(scratch, packed.trim().split("\n").at(-1)!));
  return () => rmSync(scratch, { recursive: true, force: true });
}
