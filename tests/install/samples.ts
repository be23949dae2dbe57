/** A function that consumes its argument, with nothing wrong in it. */
export const PARSE = `export async function parse(reply: Response): Promise<unknown> {
  return await reply.json();
}
`;

/** It reads the body again on line 4. */
export const rereadAfter = (module: string) => `import { parse } from "${module}";
export async function load(reply: Response): Promise<string> {
  await parse(reply);
  return await reply.text();
}
`;

/** It leaks a handle on line 3. */
export const LEAK = `import { open } from "node:fs/promises";
export async function sizeOf(path: string): Promise<number> {
  const file = await open(path);
  return (await file.stat()).size;
}
`;

/** The `file:line` of each finding that the command or the formatter drew. */
export function sitesIn(stdout: string) {
  return stdout.match(/(?<=--> )\S+:\d+(?=:\d+$)/gm) ?? [];
}
