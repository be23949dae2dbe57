/** An installed TypeScript, for a host that has to open a project itself. */
import type { Program } from "./program.js";

/** Something that the compiler could not parse. */
export interface Fault {
  readonly code: number;
  readonly text: string;
  /** Lines and columns are from 1. */
  readonly at?: {
    readonly path: string;
    readonly offset: number;
    readonly line: number;
    readonly column: number;
  };
}

/** The options that a host looks at or sets. The rest go back to the compiler as they came. */
export interface CompilerOptions {
  readonly allowJs?: boolean;
  readonly outDir?: string;
  readonly types?: readonly string[];
}

/** What a tsconfig says. */
export interface Config {
  readonly files: readonly string[];
  readonly options: CompilerOptions;
  /** Each names a tsconfig or its folder. */
  readonly references: readonly { readonly path: string }[];
  readonly faults: readonly Fault[];
}

/** Texts that stand in for what is on disk, by path. */
export type Unsaved = ReadonlyMap<string, string>;

/** A program, which holds on to the compiler's memory until it is closed. */
export interface Opened {
  readonly program: Program;
  syntaxFaultsIn(paths: readonly string[]): readonly Fault[];
  /** The same files after an edit. This one stays open. */
  edited(path: string, text: string): Opened;
  close(): void;
}

export interface Compiler {
  readonly version: string;
  readConfig(path: string): Config;
  /** Reads options as a tsconfig in the folder would spell them. */
  readOptions(spelt: object, folder: string): CompilerOptions;
  /** As in an editor, a referenced project is read from its sources and need not be built. */
  open(config: Config, unsaved?: Unsaved): Opened;
  /** False once a compiler that runs as a process has died. */
  isAlive(): boolean;
  close(): void;
}
