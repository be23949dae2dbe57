import { ESLintUtils, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { factsOf, type FileFacts } from "./facts/file.js";
import { memoize } from "./facts/memo.js";
import { messageOf, SHARED_WORDING, TOO_DEEP, type Wording } from "./report/wording.js";

export type Preset = "recommended" | "strict";

export interface RuleDocs {
  /** The mildest preset that turns the rule on. */
  readonly preset: Preset;
  /** What the `strict` option adds, if the rule has it. The `strict` preset sets it. */
  readonly strict?: string;
  readonly wording: Readonly<Record<string, Wording>>;
  readonly requiresTypeChecking: true;
}

export type Options = [{ strict?: boolean }?];
type SharedId = keyof typeof SHARED_WORDING;
export type RuleContext<Id extends string> = Readonly<TSESLint.RuleContext<Id | SharedId, Options>>;
export type Rule<Id extends string = string> = TSESLint.RuleModule<Id | SharedId, Options, RuleDocs> & {
  name: string;
};

export interface RuleDefinition<FindingId extends string, SuggestionId extends string> {
  readonly name: string;
  readonly description: string;
  readonly preset: Preset;
  readonly strict?: string;
  readonly wording: Readonly<Record<FindingId, Wording>>;
  readonly suggestions?: Readonly<Record<SuggestionId, string>>;
  create(context: RuleContext<NoInfer<FindingId | SuggestionId>>, facts: FileFacts): TSESLint.RuleListener;
}

const TYPESCRIPT_FILE = /\.[cm]?tsx?$/;
const create = ESLintUtils.RuleCreator<RuleDocs>(
  (name) => new URL(`../../docs/rules/${name}.md`, import.meta.url).href,
);
const speakers = memoize<object, Partial<Record<SharedId, string>>>(() => ({}));

/** True for the first rule that asks, so that a file hears each shared message from one rule only. */
export function speaksFor(context: RuleContext<never>, message: SharedId): boolean {
  return (speakers(context.sourceCode)[message] ??= context.id) === context.id;
}

/** The type checker overflows its stack on some code. That is said once, and the rest of the file is still checked. */
function survivingOverflow(
  context: RuleContext<never>,
  listener: TSESLint.RuleListener,
): TSESLint.RuleListener {
  const guarded = (visit: (node: TSESTree.Node) => void) => (node: TSESTree.Node) => {
    try {
      visit(node);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      if (!speaksFor(context, "tooComplex")) return;
      context.report({
        loc: node.loc.start,
        messageId: "tooComplex",
        data: { what: "This code", reason: TOO_DEEP },
      });
    }
  };
  return Object.fromEntries(
    Object.entries(listener).map(([selector, visit]) => [selector, guarded(visit as never)]),
  );
}

export function createRule<FindingId extends string, SuggestionId extends string = never>(
  definition: RuleDefinition<FindingId, SuggestionId>,
): Rule<FindingId | SuggestionId> {
  const { name, description, preset, strict, suggestions } = definition;
  const wording: Readonly<Record<string, Wording>> = { ...definition.wording, ...SHARED_WORDING };
  const messages = Object.fromEntries(Object.entries(wording).map(([id, words]) => [id, messageOf(words)]));
  return create<Options, FindingId | SuggestionId | SharedId>({
    name,
    meta: {
      type: preset === "recommended" ? "problem" : "suggestion",
      docs: { description, preset, strict, wording, requiresTypeChecking: true },
      hasSuggestions: suggestions !== undefined,
      messages: { ...messages, ...suggestions } as Record<FindingId | SuggestionId | SharedId, string>,
      schema: strict
        ? [
            {
              type: "object",
              properties: { strict: { type: "boolean", description: strict } },
              additionalProperties: false,
            },
          ]
        : [],
      defaultOptions: strict ? [{ strict: false }] : [],
    },
    create(context) {
      const facts = factsOf(context);
      if (facts) return survivingOverflow(context, definition.create(context, facts));
      // Plain JavaScript beside a TypeScript project, such as its config files, is left alone.
      if (!TYPESCRIPT_FILE.test(context.filename) || !speaksFor(context, "noTypes")) return {};
      return { Program: () => context.report({ loc: { line: 1, column: 0 }, messageId: "noTypes" }) };
    },
  });
}
