/** Opens projects with TypeScript 7. */
import fs from "node:fs";
import module from "node:module";
import path from "node:path";
import url from "node:url";
import type * as ts7 from "ts7/sync";
import type { Enums } from "./backend.js";
import type { Compiler, Fault, Opened, Unsaved } from "./compiler.js";
import { nativeBackend } from "./native.js";
import { Program } from "./program.js";

const CANNOT_READ = 5083;

/** `folder` is that of the `typescript` package. */
export function nativeCompiler(folder: string, version: string, cwd: string): Compiler {
  // From its own manifest, a package finds itself even if it is installed under another name.
  const require = module.createRequire(path.join(folder, "package.json"));
  const { name } = require("./package.json") as { name: string };
  const sync = require(`${name}/sync`) as typeof ts7;
  const enums = { ...sync, ...require(`${name}/ast`) } as Enums;
  const api = new sync.API({ cwd, tsserverPath: executableOf(require) });

  function opened(snapshot: ts7.Snapshot, id: ts7.ProjectId, unsaved: Unsaved): Opened {
    const made = snapshot.getProgram(id)!;
    return {
      program: new Program(nativeBackend(api, enums, made, cwd, unsaved)),
      syntaxFaultsIn: (paths) => (paths.length > 0 ? made.getSyntacticDiagnostics(paths).map(faultOf) : []),
      edited(path, text) {
        const next = snapshot.update({ fileSystem: layerOf([[path, text]]), ensurePrograms: true });
        return opened(next, id, new Map(unsaved).set(path, text));
      },
      close: () => snapshot.dispose(),
    };
  }

  function isAlive(): boolean {
    try {
      return !!api.parseCommandLine([]);
    } catch {
      return false;
    }
  }

  return {
    version,
    readConfig(path) {
      // Only this call reports a file that cannot be read, or is not JSON.
      const { error } = api.readConfigFile(path);
      if (error?.code === CANNOT_READ)
        return { files: [], options: {}, references: [], faults: [faultOf(error)] };
      const {
        fileNames: files,
        options,
        projectReferences: references = [],
        errors,
      } = api.parseConfigFile(path);
      return { files, options, references, faults: [...(error ? [error] : []), ...errors].map(faultOf) };
    },
    readOptions: (compilerOptions, folder) =>
      api.parseJsonConfigFileContent(
        { compilerOptions, files: [] },
        { configFileName: path.join(folder, "tsconfig.json") },
      ).options,
    open({ files, options, references }, unsaved = new Map()) {
      const snapshot = api.createSnapshot({
        fileSystem: unsaved.size > 0 ? layerOf(unsaved) : undefined,
        createPrograms: [
          {
            rootFiles: files,
            compilerOptions: options as ts7.RawCompilerOptions,
            options: { projectReferences: references },
          },
        ],
      });
      return opened(snapshot, snapshot.operation.createdPrograms[0].id, unsaved);
    },
    isAlive,
    close() {
      try {
        api.close();
      } catch (error) {
        if (isAlive()) throw error;
      }
    },
  };
}

/** The API would learn too late that its program cannot be run: from an event, with nobody to catch it. */
function executableOf(require: NodeJS.Require): string {
  const find = require("./lib/getExePath.js") as { default(modules: object): string };
  const executable = find.default({ fs, module, path, url });
  fs.accessSync(executable, fs.constants.X_OK);
  return executable;
}

function layerOf(
  texts: Iterable<readonly [string, string]>,
): NonNullable<ts7.CreateSnapshotParams["fileSystem"]> {
  return { kind: "layer", files: Object.fromEntries(texts) };
}

function faultOf({ code, text, fileName, pos, startPosition: start }: ts7.Diagnostic): Fault {
  return {
    code,
    text,
    at: fileName &&
      start && { path: fileName, offset: pos, line: start.line + 1, column: start.character + 1 },
  };
}
