import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import type { Cast } from "./facts/expressions.js";
import {
  launderedByBinding,
  launderedByCast,
  launderedByResult,
  writtenThroughCast,
  type FoundView,
} from "./facts/library/laundering.js";
import { narrowedViewAt } from "./facts/library/narrowed-views.js";
import { misusesIn, type Misuse } from "./facts/library/view-calls.js";
import { pathText } from "./facts/parts.js";
import type { Call } from "./facts/syntax.js";
import { quoted, suggestClone } from "./report/library-calls.js";

export default createRule({
  name: "no-shared-mutation",
  description: "Disallow changing a `Borrowed` or `Shared` value, or giving it a writable type",
  preset: "recommended",
  strict: "Assume that a function writes every parameter whose type allows it",
  wording: {
    laundered: {
      problem:
        "`{{name}}` is `{{marker}}`, but gets a writable type here: the compiler ignores `readonly` in assignments.",
      help: "Keep `{{marker}}<…>` in the type, or make a copy with `clone()`.",
      here: "made writable here",
    },
    written: {
      problem: "`{{name}}` is `{{marker}}`, but `{{callee}}` writes to it.",
      help: "Take a `BorrowedMut<…>` to change the original, or change a copy made with `clone()`.",
      here: "changed here",
    },
    narrowed: {
      problem:
        "`{{name}}` is `{{marker}}`, but is written here: the test of its class made the compiler forget that.",
      help: "Take a `BorrowedMut<…>` to change the original, or change a copy made with `clone()`.",
      here: "changed here",
    },
    passed: {
      problem: "`{{name}}` is `{{marker}}`, but `{{callee}}` takes it as a writable value.",
      help: "Declare the parameter as `Borrowed<…>`, or pass a copy made with `clone()`.",
      here: "may be changed here",
    },
  },
  suggestions: { clone: "Use a clone." },
  create(context, facts) {
    if (!facts.usesMarkers) return {};
    const strict = context.options[0]?.strict ?? false;

    function report(view: FoundView, messageId: Misuse["how"] | "narrowed", callee?: TSESTree.Node): void {
      const { node, path, marker } = view;
      context.report({
        node,
        messageId,
        data: {
          name: pathText(quoted(facts, node), path),
          marker,
          callee: callee ? quoted(facts, callee) : "",
        },
        // Changing a copy that is then thrown away would only hide the mistake.
        suggest: messageId === "written" || messageId === "narrowed" ? [] : suggestClone(facts, node),
      });
    }

    function checkBinding(binding: TSESTree.Node, value: TSESTree.Node | null): void {
      for (const view of value ? launderedByBinding(facts, binding, value) : []) report(view, "laundered");
    }

    function checkResult(value: TSESTree.Node | null | undefined): void {
      for (const view of value ? launderedByResult(facts, value) : []) report(view, "laundered");
    }

    function checkCast(cast: Cast): void {
      for (const view of launderedByCast(facts, cast)) report(view, "laundered");
      for (const view of writtenThroughCast(facts, cast)) report(view, "laundered");
    }

    function checkWrite(target: TSESTree.Node): void {
      const view = target.type === Syntax.MemberExpression ? narrowedViewAt(facts, target.object) : undefined;
      if (view) report(view, "narrowed");
    }

    function checkCall(call: Call): void {
      for (const misuse of misusesIn(facts, call, strict)) report(misuse, misuse.how, misuse.callee);
    }

    return {
      VariableDeclarator: ({ id, init }) => checkBinding(id, init),
      PropertyDefinition: (node) => checkBinding(node, node.value),
      AccessorProperty: (node) => checkBinding(node, node.value),
      AssignmentPattern: ({ left, right }) => checkBinding(left, right),
      AssignmentExpression({ operator, left, right }) {
        checkWrite(left);
        if (["=", "??=", "||=", "&&="].includes(operator)) checkBinding(left, right);
      },
      UpdateExpression: ({ argument }) => checkWrite(argument),
      ReturnStatement: ({ argument }) => checkResult(argument),
      YieldExpression: ({ argument }) => checkResult(argument),
      ArrowFunctionExpression: ({ expression, body }) => checkResult(expression ? body : null),
      TSAsExpression: checkCast,
      TSTypeAssertion: checkCast,
      CallExpression: checkCall,
      NewExpression: checkCall,
    };
  },
});
