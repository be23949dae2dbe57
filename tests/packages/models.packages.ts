// A model that names what its package no longer declares would do nothing, and say nothing.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import type { Declaration } from "../../rules/compiler/declaration.js";
import { packageOfPath } from "../../rules/compiler/origin.js";
import { librariesOf } from "../../rules/contracts/libraries.js";
import { ownerName } from "../../rules/contracts/modelled.js";
import { openProject } from "../../rules/contracts/project.js";
import { readSettings } from "../../rules/contracts/settings.js";
import { DISPOSERS } from "../../rules/contracts/states.js";
import type { Library } from "../../rules/models/model.js";
import { PACKAGES } from "../../rules/models/packages/index.js";
import { libraryOfGlue } from "../../rules/models/packages/wasm-bindgen.js";
import { openFixtures } from "./programs.js";

const { program, close } = openFixtures("6.0");
afterAll(close);

function declarationsOf(packages: readonly string[]) {
  return program.backend.paths
    .filter((path) => packages.includes(packageOfPath(path) ?? ""))
    .flatMap((path) => program.declarationsIn(path));
}

/** The names in a library that match none of the declarations. */
function strays({ models, resources = [] }: Library, declarations: readonly Declaration[]) {
  const types = declarations.filter(({ kind }) => kind === "class" || kind === "interface");
  const typeNamed = (name: string) => types.find((type) => type.name === name)?.symbol?.declaredType;
  const isDeclared = (call: string, of: readonly string[] | undefined) =>
    call.startsWith("new ")
      ? !!typeNamed(call.slice("new ".length))
      : declarations.some(
          (each) => each.name === call.replace("get ", "") && (!of || of.includes(ownerName(each))),
        );
  return [
    // Whether a type is disposable depends on the version, and on the compiler's `lib`.
    ...models.flatMap(({ calls, of }) =>
      calls.filter((call) => !DISPOSERS.includes(call) && !isDeclared(call, of)),
    ),
    ...models.flatMap(({ of = [] }) => of.filter((name) => !typeNamed(name))),
    ...resources.flatMap(({ name, releasers }) =>
      releasers.filter((method) => !typeNamed(name)?.property(method)).map((method) => `${name}.${method}`),
    ),
  ];
}

describe.each(PACKAGES)("$name", (library) => {
  it("names only what the package declares", () => {
    expect(strays(library, declarationsOf(library.packages ?? [library.name]))).toEqual([]);
  });

  it("is loaded", () => {
    const loaded = librariesOf(openProject(program, readSettings(undefined)));
    expect(loaded.map(({ models }) => models)).toContain(library.models);
  });
});

it("finds a method that is gone, one that has moved, and a type that is gone", () => {
  const models = [
    { calls: ["connect", "checkOut", "release"], of: ["Pool"], effects: [] },
    { calls: ["query"], of: ["ClientBase", "Cursor"], effects: [] },
  ];
  expect(strays({ models }, declarationsOf(["pg"]))).toEqual(["checkOut", "release", "Cursor"]);
});

describe("the glue of wasm-bindgen", () => {
  const glueOf = (file: string) =>
    readFileSync(join(import.meta.dirname, "node_modules/prqlc/dist", file), "utf8");
  const takenIn = (text: string) =>
    libraryOfGlue(text)?.models.flatMap(({ calls: [name], effects }) =>
      effects.flatMap(({ does, on }) =>
        does === "spend" || does === "acquire" ? `${name} ${does}s ${on.join()}` : [],
      ),
    );

  it.each(["node/prqlc_js.js", "web/prqlc_js.js", "bundler/prqlc_js_bg.js"])("is read in %s", (file) => {
    expect(takenIn(glueOf(file))).toEqual(["free spends this", "compile spends 1"]);
  });

  it("leaves a new value to be freed where there is no finalizer", () => {
    const text = glueOf("node/prqlc_js.js").replaceAll(/^.*Finalization\.register.*$/gm, "");
    expect(takenIn(text)).toContain("new CompileOptions acquires #result");
  });

  it("is not seen in other JavaScript", () => expect(takenIn(glueOf("bundler/prqlc_js.js"))).toBeUndefined());
});
