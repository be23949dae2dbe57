/** Opens a project where the host gives no types, and keeps it in step with an editor and the disk. */
import { statSync } from "node:fs";
import { dirname } from "node:path";
import type { Opened } from "../../compiler/compiler.js";
import { compilerPath, stampOf } from "../../compiler/disk.js";
import type { Program } from "../../compiler/program.js";
import { Compilers } from "../workspace/compilers.js";
import { openTsconfig } from "../workspace/open.js";
import { isWithin } from "../workspace/paths.js";
import { isComponent, isJavaScript, sourcesUnder } from "../workspace/sources.js";
import { Tsconfigs, type Tsconfig } from "../workspace/tsconfigs.js";

/** In milliseconds. Looking at the disk for each file of a first run would cost the square of their number. */
const LOOK_AGAIN_AFTER = 1000;

export interface Found {
  readonly tsconfig: Tsconfig;
  /** There is none for JavaScript that the tsconfig leaves out. */
  readonly program?: Program;
}

export class OwnPrograms {
  readonly compilers: Compilers;
  #tsconfigs: Tsconfigs;
  readonly #defaults = new Map<string, Tsconfig>();
  readonly #open = new Map<Tsconfig, { opened: Opened; readonly extras: readonly string[] }>();
  /** The last text of each file that differed from the disk, and the stamp that the file had then. */
  readonly #unsaved = new Map<string, { readonly text: string; readonly stamp: string | undefined }>();
  /** The files and folders that the open programs were made from. */
  readonly #stamps = new Map<string, string | undefined>();
  readonly #linted = new Set<string>();
  readonly #refused = new Set<string>();
  #lookedAt = 0;

  constructor(private readonly cwd: string) {
    this.compilers = new Compilers(cwd);
    this.#tsconfigs = new Tsconfigs(this.compilers, cwd);
  }

  /** A program in which the file has this text. */
  programFor(file: string, text: string): Found {
    // What a broken tsconfig lacks may turn up anywhere.
    if (this.#refused.has(file)) this.#forget();
    if (this.#linted.has(file) || Date.now() - this.#lookedAt > LOOK_AGAIN_AFTER) this.#followDisk();
    this.#linted.add(file);
    const { owner, nearby } = this.#tsconfigs.homeOf(file);
    const tsconfig = owner ?? nearby[0] ?? this.#defaultFor(file);
    for (const { path, folder } of [tsconfig, ...nearby]) this.#watch([path, folder]);
    if (tsconfig.failure) {
      this.#refused.add(file);
      throw tsconfig.failure;
    }

    const path = compilerPath(file);
    let opened = this.#open.get(tsconfig)?.opened;
    if (!opened?.program.backend.file(path)) {
      if (!owner && nearby.length > 0 && isJavaScript(file)) return { tsconfig };
      if (stampOf(file) === undefined) this.#unsaved.set(path, { text, stamp: undefined });
      opened = this.#reopen(tsconfig, owner ? undefined : file);
    }
    if (opened.program.backend.file(path)?.text !== text) this.#edit(path, text);
    return { tsconfig, program: this.#open.get(tsconfig)!.opened.program };
  }

  #defaultFor(file: string): Tsconfig {
    const folder = isWithin(file, this.cwd) ? this.cwd : dirname(file);
    if (!this.#defaults.has(folder)) this.#defaults.set(folder, this.#tsconfigs.defaultIn(folder));
    return this.#defaults.get(folder)!;
  }

  /** One file that the tsconfig leaves out brings all such files, so that the program is not made anew for each. */
  #reopen(tsconfig: Tsconfig, stray: string | undefined): Opened {
    const before = this.#open.get(tsconfig);
    const known = before?.extras ?? [];
    const folders = stray ? [dirname(stray), ...(known.length > 0 ? [] : [tsconfig.folder])] : [];
    const found = folders.flatMap((folder) => this.#straysUnder(folder, tsconfig));
    const extras = [...new Set([...known, ...found, ...(stray ? [stray] : [])])];
    const opened = openTsconfig(
      tsconfig,
      extras,
      new Map([...this.#unsaved].map(([path, { text }]) => [path, text])),
    );
    before?.opened.close();
    this.#open.set(tsconfig, { opened, extras });
    const own = opened.program.backend.paths.filter((path) => !path.includes("/node_modules/"));
    this.#watch([...own, ...own.map((path) => dirname(path))]);
    return opened;
  }

  #straysUnder(folder: string, tsconfig: Tsconfig): string[] {
    const sources = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? sourcesUnder(folder) : [];
    return sources.filter((file) => {
      if (isComponent(file)) return false;
      const { owner, nearby } = this.#tsconfigs.homeOf(file);
      return !owner && (nearby.length === 0 || (nearby[0] === tsconfig && !isJavaScript(file)));
    });
  }

  /** Any open program may have the file, through a reference or an import. */
  #edit(path: string, text: string): void {
    this.#unsaved.set(path, { text, stamp: stampOf(path) });
    for (const entry of this.#open.values()) {
      const { opened } = entry;
      if (!opened.program.backend.file(path)) continue;
      entry.opened = opened.edited(path, text);
      opened.close();
    }
  }

  #watch(paths: readonly string[]): void {
    for (const path of paths) if (!this.#stamps.has(path)) this.#stamps.set(path, stampOf(path));
  }

  /** After any change on disk, everything is read again. */
  #followDisk(): void {
    this.#lookedAt = Date.now();
    if ([...this.#stamps].some(([path, stamp]) => stampOf(path) !== stamp)) this.#forget();
  }

  /** What was saved replaces what was typed. */
  #forget(): void {
    for (const [path, { stamp }] of this.#unsaved) if (stampOf(path) !== stamp) this.#unsaved.delete(path);
    for (const { opened } of this.#open.values()) opened.close();
    for (const known of [this.#open, this.#stamps, this.#defaults, this.#refused]) known.clear();
    this.#tsconfigs = new Tsconfigs(this.compilers, this.cwd);
  }
}
