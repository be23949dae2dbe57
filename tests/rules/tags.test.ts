import ts from "typescript";
import { describe, expect, it } from "vitest";
import { classicBackend } from "../../rules/compiler/classic.js";
import { Program } from "../../rules/compiler/program.js";
import { openProject } from "../../rules/contracts/project.js";
import { readSettings } from "../../rules/contracts/settings.js";
import { unmatchedTags } from "../../rules/contracts/unmatched.js";
import { asMarks, marksIn } from "../support/marks.js";
import { projectOf } from "../support/project.js";

const LIBRARY = `
/** @resource */
export declare class Texture {
  width: number;
  /** @survives */
  label(): string;
  /** @lends this */
  get pixels(): { at(x: number): number };
  /** @releases this */
  unload(): void;
  /** @consumes this */
  intoBytes(): Uint8Array;
}
/** @resource T */
export declare class Slot<T> {
  /** @consumes content */
  constructor(content: T);
  peek(): number;
}
export declare class Atlas {
  /** @consumes texture */
  constructor(texture: Texture);
}
export interface Sink {
  /** @consumes texture */
  take(texture: Texture): void;
}
export declare class Bin implements Sink {
  take(texture: Texture): void;
}
export declare class Gate {
  /**
   * @acquires
   * @locks this
   * @waits this
   */
  enter(): Promise<Disposable>;
}
/** @waits gate */
export declare function pass(gate: Gate): Promise<void>;
/** @consumes texture */
export declare function upload(texture: Texture): void;
/** @consumes first, third */
export declare function blend(first: Texture, second: Texture, third: Texture): void;
/** @consumes textures */
export declare const uploadAll: (...textures: Texture[]) => void;
/** @consumes texture */
export declare function store(texture: Texture, keeps: true): void;
export declare function store(texture: Texture): void;
/** @consumes misspelt */
export declare function mistagged(texture: Texture): void;
/** @borrows texture */
export declare function draw(texture: Texture): void;
/** @forwards texture */
export declare function checked(texture: Texture): Texture;
/** @lends texture */
export declare function rowsOf(texture: Texture): { next(): number };
/** @acquires result.pen */
export declare function getKit(): { pen: { close(): void }; ruler: { close(): void } };
/** @consumes job.texture */
export declare function submit(job: { texture: Texture; mask: Texture }): void;
/** @lends work.texture */
export declare function withScratch(work: (size: number, texture: Texture) => void): void;
/** @owes ready.1 */
export declare function load(ready: (error: Error | null, texture: Texture) => void): void;
/** @acquires */
export declare function getPen(): { close(): void; write(): void };
/** @consumes texture */
export default function discard(texture: Texture): void;
`;

/** `LIBRARY` stands for the module that declares the tags. */
const USES: Record<string, string> = {
  consumes: `
    import { Atlas, Bin, blend, mistagged, store, Texture, upload, uploadAll } from "LIBRARY";
    export function f(a: Texture, b: Texture, c: Texture, d: Texture, e: Texture) {
      upload(a);
      a.unload(); // ERROR no-use-after-move
      b.intoBytes();
      b.intoBytes(); // ERROR no-use-after-move
      new Atlas(c);
      c.width++; // ERROR no-use-after-move
      new Bin().take(d);
      d.width++; // ERROR no-use-after-move
      mistagged(e);
      store(e);
      store(e, true);
      e.width++; // ERROR no-use-after-move
    }
    export function g(a: Texture, b: Texture, c: Texture, d: Texture) {
      blend(a, b, c);
      a.width++; // ERROR no-use-after-move
      c.width++; // ERROR no-use-after-move
      uploadAll(b, d);
      d.width++; // ERROR no-use-after-move
    }`,
  releases: `
    import { Texture } from "LIBRARY";
    export function f() {
      const texture = new Texture();
      texture.unload();
      texture.unload();
      return texture.width; // ERROR no-use-after-move
    }`,
  "resource, acquires and borrows": `
    import { draw, getPen, mistagged, Slot, Texture } from "LIBRARY";
    class Sprite extends Texture {}
    export function f() {
      draw(new Texture()); // ERROR no-leaked-resource
      draw(new Sprite()); // ERROR no-leaked-resource
      mistagged(new Texture());
      new Slot(new Texture()).peek(); // ERROR no-leaked-resource
      new Slot(1).peek();
      getPen().write(); // ERROR no-leaked-resource
      getPen().close();
    }`,
  "forwards and lends": `
    import { checked, rowsOf, Texture } from "LIBRARY";
    export function f(texture: Texture) {
      checked(texture).unload();
      return texture.width; // ERROR no-use-after-move
    }
    export function g() {
      const texture = new Texture();
      try {
        return rowsOf(texture); // ERROR no-dangling-borrow
      } finally {
        texture.unload();
      }
    }`,
  members: `
    import { getKit, submit, Texture } from "LIBRARY";
    export function f(texture: Texture, mask: Texture) {
      getKit().ruler.close(); // ERROR no-leaked-resource
      getKit().pen.close();
      submit({ texture, mask });
      mask.width++;
      texture.width++; // ERROR no-use-after-move
    }`,
  "survives, and a getter that lends": `
    import { Texture } from "LIBRARY";
    export function f(texture: Texture) {
      const { pixels } = texture;
      texture.unload();
      texture.label();
      pixels.at(0); // ERROR no-use-after-move
    }`,
  "a callback's parameter": `
    import { draw, load, withScratch } from "LIBRARY";
    export function f() {
      withScratch((size, texture) => {
        setTimeout(() => console.log(size));
        setTimeout(() => draw(texture)); // ERROR no-dangling-borrow
      });
      load((error, texture) => void (error || draw(texture))); // ERROR no-leaked-resource
      load((error, texture) => void (error || texture.unload()));
    }`,
  "locks and waits": `
    import { Gate, pass } from "LIBRARY";
    export async function f(gate: Gate) {
      {
        using inside = await gate.enter();
        await pass(gate); // ERROR no-deadlock
      }
      await pass(gate);
    }`,
  "a renamed import, a namespace and a default": `
    import discard, { Texture as Image, upload as put } from "LIBRARY";
    import * as gpu from "LIBRARY";
    export function f(a: Image, b: Image, c: Image) {
      put(a);
      a.width++; // ERROR no-use-after-move
      gpu.upload(b);
      b.width++; // ERROR no-use-after-move
      discard(c);
      c.width++; // ERROR no-use-after-move
      new Image(); // ERROR no-leaked-resource
    }`,
  "another function of the same name": `
    import type { Texture } from "LIBRARY";
    declare function upload(texture: Texture): void;
    export function f(texture: Texture) {
      upload(texture);
      return texture.width;
    }`,
};

const MODULES = { "another file": "./gpu.js", "a package": "gpu", "a re-export": "./barrel.js" };

const cases = Object.entries(MODULES).flatMap(([place, module]) =>
  Object.entries(USES).map(([title, code]) => ({ place, title, code: code.replaceAll("LIBRARY", module) })),
);
const UNDER_NEW_NAMES = `
    import { send, type Texture } from "./barrel.js";
    import throwAway from "gpu";
    export function f(a: Texture, b: Texture) {
      send(a);
      a.width++; // ERROR no-use-after-move
      throwAway(b);
      b.width++; // ERROR no-use-after-move
    }`;

const project = projectOf({
  "gpu.d.ts": LIBRARY,
  "node_modules/gpu/package.json": `{ "type": "module", "types": "index.d.ts" }`,
  "node_modules/gpu/index.d.ts": LIBRARY,
  "barrel.ts": `export * from "gpu"; export { default, upload as send } from "gpu";`,
  "new-names.ts": UNDER_NEW_NAMES,
  ...Object.fromEntries(cases.map(({ code }, at) => [`case-${at}.ts`, code])),
});

describe("tags", () => {
  it.each(cases.map((test, at) => ({ ...test, name: `case-${at}.ts` })))(
    "in $place: $title",
    ({ name, code }) => {
      expect(project.compilerErrors(name)).toEqual([]);
      expect(asMarks(project.lint(name))).toEqual(marksIn(code));
    },
  );

  it("that name no parameter are listed, if they are the project's own", () => {
    const program = new Program(classicBackend(ts, project.program));
    expect(unmatchedTags(openProject(program, readSettings({})))).toEqual([
      { text: "`@consumes misspelt`", path: project.pathOf("gpu.d.ts") },
    ]);
  });

  it("under the new name of a re-export or a default import", () => {
    expect(asMarks(project.lint("new-names.ts"))).toEqual(marksIn(UNDER_NEW_NAMES));
  });
});
