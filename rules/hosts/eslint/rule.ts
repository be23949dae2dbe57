import type { Rule as ESLintRule } from "eslint";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { findingOf, wordingsOf, type Finding } from "../../report/finding.js";
import { extentOf } from "../../report/place.js";
import { messageOf } from "../../report/wording.js";
import type { Rule, RuleOptions } from "../../rule.js";
import { RULE_PAGES } from "../manifest.js";
import { reportsOf, speaksFor, type Speakers } from "../reports.js";
import { subjectOf } from "./subject.js";

const TYPESCRIPT_FILE = /\.[cm]?tsx?$/;

const speakersIn = new WeakMap<object, Speakers>();

/** One of our rules, in the form that ESLint and oxlint load. */
export function eslintRuleOf(rule: Rule): ESLintRule.RuleModule & { readonly name: string } {
  return {
    name: rule.name,
    meta: metaOf(rule),
    create: (context) => ({ Program: (ast) => lint(rule, context, ast) }),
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
  let speakers = speakersIn.get(ast);
  if (!speakers) speakersIn.set(ast, (speakers = new Map()));
  const subject = subjectOf(context);
  if (subject === "no types") {
    // Plain JavaScript beside a TypeScript project, such as its config files, is left alone.
    if (!TYPESCRIPT_FILE.test(context.filename) || !speaksFor("noTypes", rule, speakers)) return;
    context.report({ loc: { line: 1, column: 0 }, messageId: "noTypes" });
  } else if (subject) {
    const { strict = false } = (context.options[0] ?? {}) as Partial<RuleOptions>;
    for (const report of reportsOf(rule, subject.project, subject.file, { strict }, speakers))
      context.report(descriptorOf(findingOf(rule, report, subject.locate, context.cwd)));
  }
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
