import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Objects are written as JSON. */
export type Files = Record<string, string | Buffer | object>;

/** Stands for a file that is a link to one of this checkout's packages. */
export function installed(name: string) {
  return new URL(`../../node_modules/${name}`, import.meta.url);
}

export function writeFiles(folder: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    const isRaw = typeof content === "string" || Buffer.isBuffer(content);
    if (content instanceof URL) symlinkSync(content, path);
    else writeFileSync(path, isRaw ? content : JSON.stringify(content));
  }
}
