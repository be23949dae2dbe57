import type ts from "typescript";
import { memoize } from "./memo.js";

const PLATFORM_PATH =
  /\/typescript[^/]*\/lib\/lib\.[^/]*d\.ts$|\/node_modules\/(?:@types\/(?:node|web|webworker|serviceworker|audioworklet|deno|dom-[^/]+)|@typescript\/[^/]+|@cloudflare\/workers-types|undici-types|undici|bun-types)\//;
const LIB_FILE = /\/lib\.(?:dom|webworker|es\d+|esnext|decorators)[^/]*\.d\.ts$/;

/** Who wrote a file: the language or a runtime, an installed package, or the user. */
export type Origin = "platform" | "package" | "project";

export const originOfFile = memoize((file: ts.SourceFile): Origin => {
  if (PLATFORM_PATH.test(file.fileName) || LIB_FILE.test(file.fileName)) return "platform";
  return file.fileName.includes("/node_modules/") ? "package" : "project";
});

export function originOf(declaration: ts.Node): Origin {
  return originOfFile(declaration.getSourceFile());
}

export function isPlatformSymbol(symbol: ts.Symbol | undefined): boolean {
  return symbol?.declarations?.some((declaration) => originOf(declaration) === "platform") ?? false;
}
