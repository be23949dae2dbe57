/** A rule, and what it gives a host. Nothing here knows ESLint. */
import type { Site, SourceFile } from "./compiler/tree.js";
import type { Project } from "./contracts/project.js";
import type { Wording } from "./report/wording.js";

export type Preset = "recommended" | "strict";

export interface RuleOptions {
  readonly strict: boolean;
}

/** A change to the source. `keyword` replaces the first word of the site. */
export interface Edit {
  readonly site: Site;
  readonly how: "before" | "after" | "replace" | "keyword";
  readonly text: string;
}

export interface Suggestion<Id extends string = string> {
  readonly messageId: Id;
  readonly data?: Readonly<Record<string, string>>;
  readonly edits: readonly Edit[];
}

/** A labelled site, in any file. */
export interface Step {
  readonly site: Site;
  readonly label: string;
}

export interface Report<Id extends string = string, SuggestionId extends string = string> {
  readonly messageId: Id;
  /** Always in the file that is being checked. */
  readonly site: Site;
  /** Only the start of the site is meant, as for a whole function. */
  readonly isPoint?: boolean;
  readonly data?: Readonly<Record<string, string | undefined>>;
  /** The other sites that the wording names, by placeholder. Each is shown as `line 4` or `src/a.ts:4`. */
  readonly sites?: Readonly<Record<string, Site | undefined>>;
  /** Where the cause really lies, when that is inside a function that a site calls. It fills `{{via}}`. */
  readonly origin?: { readonly site: Site; readonly by: string };
  /** The steps inside called functions: from the use down to where it fails, then down to the cause. */
  readonly chain?: readonly Step[];
  readonly suggestions?: readonly Suggestion<SuggestionId>[];
}

export interface Rule<Id extends string = string, SuggestionId extends string = string> {
  readonly name: string;
  readonly description: string;
  /** The mildest preset that turns the rule on. */
  readonly preset: Preset;
  /** What the `strict` option adds, if the rule has it. The `strict` preset sets it. */
  readonly strict?: string;
  readonly wording: Readonly<Record<Id, Wording>>;
  readonly suggestions?: Readonly<Record<SuggestionId, string>>;
  /** It may also give a `tooComplex` report, of which a host shows each once however many rules give it. */
  check(
    project: Project,
    file: SourceFile,
    options: RuleOptions,
  ): Iterable<Report<NoInfer<Id> | "tooComplex", NoInfer<SuggestionId>>>;
}

export function defineRule<Id extends string, SuggestionId extends string = never>(
  rule: Rule<Id, SuggestionId>,
): Rule<Id, SuggestionId> {
  return rule;
}
