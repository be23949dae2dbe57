const PLATFORM_PATH =
  /\/typescript[^/]*\/lib\/lib\.[^/]*d\.ts$|\/node_modules\/(?:@types\/(?:node|web|webworker|serviceworker|audioworklet|deno|dom-[^/]+)|@typescript\/[^/]+|@cloudflare\/workers-types|@webgpu\/types|undici-types|undici|bun-types)\//;
const LIB_FILE = /\/lib\.(?:dom|webworker|es\d+|esnext|decorators)[^/]*\.d\.ts$/;
const DECLARATION_FILE = /\.d(?:\.[^./\\]+)?\.[cm]?ts$/;

/** The innermost package in a path, since a package's dependencies may be installed inside it. */
const INSTALLED = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//;

/** Who wrote a file: the language or a runtime, an installed package, or the user. */
export type Origin = "platform" | "package" | "project";

export function originOfPath(path: string): Origin {
  if (PLATFORM_PATH.test(path) || LIB_FILE.test(path)) return "platform";
  return path.includes("/node_modules/") ? "package" : "project";
}

export function isDeclarationFile(path: string): boolean {
  return DECLARATION_FILE.test(path);
}

/** The installed package that a file is in, or that it gives the types of. */
export function packageOfPath(path: string): string | undefined {
  return INSTALLED.exec(path)?.[1]?.replace(/^@types\/(?:(.+)__)?/, (_, scope?: string) =>
    scope ? `@${scope}/` : "",
  );
}
