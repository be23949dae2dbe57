import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import {
  droppedBy,
  droppedByCallbacks,
  droppedByDeclaration,
  takenForAbsent,
  testedBy,
  testedByCall,
  type Dropped,
  type Tested,
} from "./facts/library/unhandled.js";
import { consumerOf, wrapped } from "./facts/syntax.js";
import { argumentText, quoted, suggestUsing } from "./report/library-calls.js";

export default createRule({
  name: "no-unhandled-err",
  description: "Disallow dropping a possible `Err`, or testing it for truth",
  preset: "recommended",
  wording: {
    failure: {
      problem: "`{{name}}` makes an `Err`, but nothing receives it, and the code after it runs on.",
      help: "Return it.",
      here: "dropped here",
    },
    result: {
      problem: "`{{name}}` may give an `Err`, which is dropped here.",
      help: "Test it with `isErr`, return it, or `unwrap` it. To ignore it on purpose, write `void` before it.",
      here: "dropped here",
    },
    content: {
      problem: "What `{{name}}` produces may hold an `Err`, which is dropped here.",
      help: "Take each result and test it with `isErr`. To ignore them on purpose, write `void` before the call.",
      here: "dropped here",
    },
    unread: {
      problem: "`{{name}}` may give an `Err`, which is put in a variable that nothing reads.",
      help: "Test it with `isErr`, return it, or `unwrap` it. To ignore it on purpose, write `void` instead.",
      here: "dropped here",
    },
    tested: {
      problem: "`{{name}}` may be an `Err`, which is an object, so this test takes it for a success.",
      help: "Test it with `isErr` first, or give it a fallback with `unwrapOr`.",
      here: "an `Err` counts as a success",
    },
  },
  suggestions: {
    unwrap: "Throw the failure, with `unwrap`.",
    ignore: "Ignore the failure on purpose, with `void`.",
    isErr: "Test it with `isErr`.",
  },
  create(context, facts) {
    if (!facts.usesMarkers) return {};

    function reportDropped({ node, as }: Dropped): void {
      const whole = wrapped(node);
      const suggest: TSESLint.SuggestionReportDescriptor<"unwrap" | "ignore">[] = [];
      if (as === "result") {
        suggest.push(
          ...suggestUsing(
            facts,
            "unwrap",
            "unwrap",
            whole,
            (name) => `${name}(${argumentText(facts, whole)})`,
          ),
        );
      }
      if ((as === "result" || as === "content") && node.type !== Syntax.Identifier) {
        suggest.push({ messageId: "ignore", fix: (fixer) => fixer.insertTextBefore(whole, "void ") });
      }
      context.report({ node, messageId: as, data: { name: quoted(facts, node) }, suggest });
    }

    function reportTested({ node, asksForSuccess }: Tested): void {
      const consumer = consumerOf(node);
      const isNegated = consumer?.type === Syntax.UnaryExpression;
      // The left side of `||` is a value as well as a condition.
      const isOnlyTested = consumer?.type !== Syntax.LogicalExpression || consumer.operator === "&&";
      const test = (isErr: string): string =>
        `${isNegated ? "" : "!"}${isErr}(${argumentText(facts, wrapped(node))})`;
      context.report({
        node,
        messageId: "tested",
        data: { name: quoted(facts, node) },
        suggest:
          asksForSuccess && isOnlyTested
            ? suggestUsing(facts, "isErr", "isErr", isNegated ? consumer : wrapped(node), test)
            : [],
      });
    }

    function checkDiscarded(node: TSESTree.Node | null): void {
      const steps = node?.type === Syntax.SequenceExpression ? node.expressions : [node];
      for (const step of steps) if (step) droppedBy(facts, step).forEach(reportDropped);
    }

    function checkTest({ test }: { test: TSESTree.Node | null }): void {
      if (test) testedBy(facts, test).forEach(reportTested);
    }

    return {
      ExpressionStatement: ({ expression }) => checkDiscarded(expression),
      VariableDeclarator: (node) => droppedByDeclaration(facts, node).forEach(reportDropped),
      CallExpression(call) {
        droppedByCallbacks(facts, call).forEach(reportDropped);
        testedByCall(facts, call).forEach(reportTested);
      },
      IfStatement: checkTest,
      WhileStatement: checkTest,
      DoWhileStatement: checkTest,
      ForStatement(node) {
        checkDiscarded(node.init);
        checkTest(node);
        checkDiscarded(node.update);
      },
      ConditionalExpression: checkTest,
      UnaryExpression: ({ operator, argument }) => checkTest({ test: operator === "!" ? argument : null }),
      BinaryExpression({ operator, left, right }) {
        const isAbsence =
          right.type === Syntax.Identifier
            ? right.name === "undefined"
            : right.type === Syntax.Literal && right.raw === "null";
        if (isAbsence && /^[=!]=/.test(operator)) takenForAbsent(facts, left).forEach(reportTested);
      },
      LogicalExpression({ operator, left }) {
        if (operator === "??") takenForAbsent(facts, left).forEach(reportTested);
        // Of `a || b || c`, `a` was seen with the inner expression.
        else checkTest({ test: left.type === Syntax.LogicalExpression ? left.right : left });
      },
    };
  },
});
