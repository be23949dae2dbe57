/** Real objects of the platform, each with a way to use it up and a use that then fails. */

/** A statement about the value of an expression. */
export type Step = (value: string) => string;

export interface Subject {
  readonly type: string;
  readonly made: string;
  readonly spend: (call: (member: string) => string, value: string) => string;
  readonly use: (call: (member: string) => string, value: string) => string;
}

export const IMPORTS = `import { createHash, type Hash } from "node:crypto";
import { open, type FileHandle } from "node:fs/promises";`;

export const SUBJECTS: readonly Subject[] = [
  {
    type: "Response",
    made: `new Response("1")`,
    spend: (call) => `await ${call("json")}();`,
    use: (call) => `${call("clone")}();`,
  },
  {
    type: "ArrayBuffer",
    made: "new ArrayBuffer(8)",
    spend: (_, value) => `structuredClone(${value}, { transfer: [${value}] });`,
    use: (call) => `${call("slice")}(0);`,
  },
  {
    type: "ReadableStream<string>",
    made: "new ReadableStream<string>()",
    spend: (call) => `${call("getReader")}();`,
    use: (call) => `${call("getReader")}().releaseLock();`,
  },
  {
    type: "Hash",
    made: `createHash("sha1")`,
    spend: (call) => `${call("digest")}();`,
    use: (call) => `${call("update")}("1");`,
  },
  {
    type: "FileHandle",
    made: "await open(process.execPath)",
    spend: (call) => `await ${call("close")}();`,
    use: (call) => `await ${call("stat")}();`,
  },
];
