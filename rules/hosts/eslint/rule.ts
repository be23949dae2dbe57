import type { Rule as ESLintRule } from "eslint";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Program } from "../../compiler/program.js";
import type { UserSettings } from "../../contracts/settings.js";
import { findingOf, wordingsOf, type Finding } from "../../report/finding.js";
import { extentOf } from "../../report/place.js";
import { messageOf } from "../../report/wording.js";
import type { Rule, RuleOptions } from "../../rule.js";
import { RULE_PAGES } from "../manifest.js";
import { reportsOf, speaksFor, type Speakers } from "../reports.js";
import { projectOf } from "../settings.js";
import { Manifests } from "../workspace/manifests.js";
import { noteUnfollowed, noteUnmatched } from "./notes.js";
import { explained, subjectOf, type Refusal, type Subject } from "./subject.js";

/** What the rules share while they lint one file, by its syntax tree. */
const passes = new WeakMap<
  object,
  { readonly subject: Subject | Refusal | undefined; readonly speakers: Speakers }
>();
/** They are read again for each new program, so an editor sees a change to one. */
const manifests = new WeakMap<Program, Manifests>();

/** One of our rules, in the form that ESLint and oxlint load. */
export function eslintRuleOf(rule: Rule): ESLintRule.RuleModule & { readonly name: string } {
  return {
    name: rule.name,
    meta: metaOf(rule),
    create: (context) => ({
      Program(ast) {
        try {
          lint(rule, context, ast);
        } catch (error) {
          throw explained(error, context.cwd);
        }
      },
    }),
  };
}

function metaOf(rule: Rule): ESLintRule.RuleMetaData {
  const { name, description, preset, strict, suggestions } = rule;
  const wording = wordingsOf(rule);
  const url = pathToFileURL(join(RULE_PAGES, `${name}.md`)).href;
  const docs = { description, preset, strict, wording, requiresTypeChecking: true, url };
  const messages = Object.entries(wording).map(([id, words]) => [id, messageOf(words)]);
  const option = { strict: { type: "boolean", description: strict } } as const;
  return {
    type: preset === "recommended" ? "problem" : "suggestion",
    docs,
    hasSuggestions: suggestions !== undefined,
    messages: { ...Object.fromEntries(messages), ...suggestions },
    schema: strict ? [{ type: "object", properties: option, additionalProperties: false }] : [],
    defaultOptions: strict ? [{ strict: false }] : [],
  };
}

function lint(rule: Rule, context: ESLintRule.RuleContext, ast: object): void {
  const { cwd } = context;
  let pass = passes.get(ast);
  if (!pass) passes.set(ast, (pass = { subject: subjectOf(context), speakers: new Map() }));
  const { subject, speakers } = pass;
  if (!subject) return;
  if ("messageId" in subject) {
    if (speaksFor("the file", rule, speakers)) context.report({ ...subject, loc: { line: 1, column: 0 } });
    return;
  }
  const { program, file, locate } = subject;
  if (!manifests.has(program)) manifests.set(program, new Manifests(cwd));
  const packaged = manifests
    .get(program)!
    .above(dirname(file.path))
    .map(({ settings }) => settings);
  const project = projectOf(program, [...packaged, context.settings.borrowck as UserSettings | undefined]);
  noteUnmatched(project, cwd);
  const { strict = false } = (context.options[0] ?? {}) as Partial<RuleOptions>;
  for (const report of reportsOf(rule, project, file, { strict }, speakers))
    context.report(descriptorOf(findingOf(rule, report, locate, cwd)));
  noteUnfollowed(project, cwd);
}

function descriptorOf({ messageId, data, place, repairs }: Finding): ESLintRule.ReportDescriptor {
  const { line, column, endLine, endColumn } = extentOf(place);
  const start = { line, column: column - 1 };
  return {
    messageId,
    data,
    loc: place.end > place.start ? { start, end: { line: endLine, column: endColumn - 1 } } : start,
    suggest: repairs.map(({ messageId, data, fix }) => ({ messageId, data, fix: () => fix })),
  };
}
