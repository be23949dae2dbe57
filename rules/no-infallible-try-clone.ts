import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import { needlessTryAt, type NeedlessTry } from "./facts/library/cloning.js";
import { calleeName, unwrapped } from "./facts/syntax.js";
import { quoted, suggestUsing } from "./report/library-calls.js";

export default createRule({
  name: "no-infallible-try-clone",
  description: "Disallow `tryClone` on a value whose clone cannot fail",
  preset: "recommended",
  wording: {
    infallible: {
      problem: "Cloning `{{name}}` cannot fail, so `{{callee}}` promises an `Err` that never comes.",
      help: "Call `clone` instead.",
      here: "cannot fail",
    },
    inherited: {
      problem:
        "`{{name}}` has only the default from `{{base}}`, which calls its infallible `clone()`, so `{{callee}}` never returns an `Err`.",
      help: "Call `clone()` instead, or override the default with one that can fail.",
      here: "cannot fail",
    },
  },
  suggestions: { clone: "Call `clone` instead." },
  create(context, facts) {
    if (!facts.usesMarkers) return {};

    function repairs(
      call: TSESTree.CallExpression,
      { subject, inheritedFrom, isFunction }: NeedlessTry,
    ): TSESLint.SuggestionReportDescriptor<"clone">[] {
      const callee = unwrapped(call.callee);
      if (!isFunction && callee.type === Syntax.MemberExpression) {
        const name = callee.computed ? '"clone"' : "clone";
        return [{ messageId: "clone", fix: (fixer) => fixer.replaceText(callee.property, name) }];
      }
      if (inheritedFrom === undefined) return suggestUsing(facts, "clone", "clone", callee, (clone) => clone);
      // The library's `clone` would believe the default's signature, and refuse the value.
      const isName = subject.type === Syntax.Identifier || subject.type === Syntax.MemberExpression;
      const text = `${facts.sourceCode.getText(subject)}.clone()`;
      return isName ? [{ messageId: "clone", fix: (fixer) => fixer.replaceText(call, text) }] : [];
    }

    return {
      CallExpression(call) {
        const found = needlessTryAt(facts, call);
        if (!found) return;
        context.report({
          node: call,
          messageId: found.inheritedFrom === undefined ? "infallible" : "inherited",
          data: { name: quoted(facts, found.subject), callee: calleeName(call), base: found.inheritedFrom },
          suggest: repairs(call, found),
        });
      },
    };
  },
});
