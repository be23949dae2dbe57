// `wrangler types` writes the runtime's declarations into the project, where no path shows what they are.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { asMarks, marksIn } from "../support/marks.js";
import { nativeProjectOf } from "../support/native.js";
import { projectOf } from "../support/project.js";

const RUNTIME = readFileSync(
  join(import.meta.dirname, "node_modules/@cloudflare/workers-types/index.d.ts"),
  "utf8",
);

const WORKER = `
  export async function logsThenForwards(request: Request, env: Env) {
    console.log(await request.json());
    return env.API.fetch(request); // ERROR no-use-after-move
  }
  export async function cachesWithoutAClone(request: Request) {
    const response = await fetch(request);
    await caches.default.put(request.url, response);
    return response; // ERROR no-use-after-move
  }
  export async function readsAnObjectTwice(object: R2ObjectBody) {
    console.log(await object.text());
    return new Response(object.body); // ERROR no-use-after-move
  }
  export async function pipesWhileLocked(source: ReadableStream, sink: WritableStream) {
    source.getReader();
    await source.pipeTo(sink); // ERROR no-borrow-conflict
  }
  export async function clonesFirst(request: Request) {
    return Response.json([await request.clone().text(), await request.json()]);
  }`;

const FILES = {
  "worker.ts": WORKER,
  "worker-configuration.d.ts": `
    declare namespace Cloudflare {
      interface GlobalProps { mainModule: typeof import("./worker.js") }
      interface Env { API: Fetcher }
    }
    interface Env extends Cloudflare.Env {}
    ${RUNTIME}`,
};
const OPTIONS = { lib: ["lib.es2024.d.ts", "lib.esnext.disposable.d.ts"], types: [] };

it("bodies and streams are checked on TypeScript 6.0", () => {
  const project = projectOf(FILES, OPTIONS);
  expect(project.compilerErrors("worker.ts")).toEqual([]);
  expect(asMarks(project.lint("worker.ts"))).toEqual(marksIn(WORKER));
});

it("and on TypeScript 7", () => {
  expect(asMarks(nativeProjectOf(FILES, OPTIONS).lint("worker.ts"))).toEqual(marksIn(WORKER));
});
