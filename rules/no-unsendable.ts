import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import { pathText } from "./facts/parts.js";
import { unsendableIn, untransferableIn } from "./facts/sending/sinks.js";
import { calleeName, unwrapped, type Call } from "./facts/syntax.js";
import { quoted } from "./report/library-calls.js";

const HERE = "cloned here";

export default createRule({
  name: "no-unsendable",
  description: "Disallow values that throw or lose their type in structured clone",
  preset: "recommended",
  wording: {
    function: {
      problem: "`{{path}}` can be a function, and `{{sink}}` throws on one.",
      help: "Leave it out, and keep it on this side under an id.",
      here: HERE,
    },
    symbol: {
      problem: "`{{path}}` can be a symbol, and `{{sink}}` throws on one.",
      help: "Use a string instead.",
      here: HERE,
    },
    builtIn: {
      problem: "`{{path}}` can be of type `{{type}}`, which `{{sink}}` cannot clone.",
      help: "{{advice}}",
      here: HERE,
    },
    instance: {
      problem: "`{{path}}` can be of type `{{type}}`, whose `{{member}}` does not survive `{{sink}}`.",
      help: "Pass plain data, and build the object again from the copy.",
      here: HERE,
    },
    container: {
      problem: "`{{path}}` can be of type `{{type}}`, which `{{sink}}` turns into a useless plain object.",
      help: "Use `send()` or `pack()` to move it to another thread, or `clone()` to copy it.",
      here: HERE,
    },
    failure: {
      problem: "`{{path}}` can be an `Err`, and after `{{sink}}` it passes for a success.",
      help: "Use `send()` or `pack()`, or pass its `error` in a plain object.",
      here: HERE,
    },
    buffer: {
      problem:
        "`{{path}}` can be a `Buffer`, which `{{sink}}` turns into a `Uint8Array` while its type stays `Buffer`.",
      help: "Copy it with `Buffer.from()`, or type it as a `Uint8Array`.",
      here: HERE,
    },
    notSend: {
      problem:
        "`{{path}}` can be of type `{{type}}`, which extends `NotSend`, but `{{sink}}` takes it off its thread.",
      help: "Pass something that has a meaning on the other side.",
      here: HERE,
    },
    transferOnly: {
      problem: "`{{path}}` can be of type `{{type}}`, on which `{{sink}}` throws unless it is transferred.",
      help: "Add it to the transfer list.",
      here: "not in the transfer list",
    },
    untransferable: {
      problem: "`{{name}}` is in the transfer list, but cannot be transferred, so `{{sink}}` throws.",
      help: "List the `ArrayBuffer` under a view, as in `view.buffer`. Leave anything else out of the list.",
      here: "cannot be transferred",
    },
  },
  create(context, facts) {
    function checkList(call: Call): void {
      const node = untransferableIn(facts, call);
      if (node)
        context.report({
          node,
          messageId: "untransferable",
          data: { name: quoted(facts, node), sink: sinkName(call) },
        });
    }

    function check(call: Call): void {
      const found = unsendableIn(facts, call);
      if (!found) return checkList(call);
      const { operand, culprit, takesList } = found;
      const { reason, path, typeName = "", member } = culprit;
      const { type } = unwrapped(operand);
      const isSpeltOut = [Syntax.ObjectExpression, Syntax.ArrayExpression, Syntax.NewExpression].includes(
        type,
      );
      const callee = call.callee.type === Syntax.MemberExpression ? call.callee.property : call.callee;
      context.report({
        // A report belongs on the line of the call, wherever a formatter has put the value.
        node: operand.loc.start.line === callee.loc.start.line ? operand : callee,
        messageId: reason === "transferOnly" && !takesList ? "builtIn" : reason,
        data: {
          path: pathText(isSpeltOut && path.length > 0 ? "value" : quoted(facts, operand), path),
          sink: sinkName(call),
          type: typeName,
          member,
          advice: adviceFor(typeName),
        },
      });
    }

    return { CallExpression: check, NewExpression: check };
  },
});

function sinkName(call: Call): string {
  return `${call.type === Syntax.NewExpression ? "new " : ""}${calleeName(call)}`;
}

function adviceFor(typeName: string): string {
  if (typeName === "URL") return "Pass its `href` instead.";
  return typeName.startsWith("Promise")
    ? "Await it, and pass the value."
    : "Pass the plain data that is needed from it.";
}
