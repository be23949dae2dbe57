import { unsendablesIn, type Unsendable } from "./checks/sending/sinks.js";
import { pathText } from "./checks/values/parts.js";
import { calleeName, unwrapped } from "./compiler/syntax.js";
import { lineOf } from "./compiler/text.js";
import type { Site } from "./compiler/tree.js";
import { quoted } from "./report/library-calls.js";
import { defineRule } from "./rule.js";

const HERE = "cloned here";

export default defineRule({
  name: "no-unsendable",
  description: "Disallow values that throw or lose their type in structured clone",
  preset: "recommended",
  strict: "Believe a package's types about the functions and instances in its data",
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
    notStored: {
      problem:
        "`{{path}}` can be of type `{{type}}`, which can be posted but not stored, so `{{sink}}` throws.",
      help: "Copy its bytes into an `ArrayBuffer`, and store that.",
      here: "stored here",
    },
    pooled: {
      problem: "`{{name}}` can be the pool that small `Buffer`s share, which `{{sink}}` cannot transfer.",
      help: "Copy the bytes with `new Uint8Array(…)` and list the buffer of that, or leave it out of the list.",
      here: "cannot be transferred",
    },
    untransferable: {
      problem: "`{{name}}` is in the transfer list, but cannot be transferred, so `{{sink}}` throws.",
      help: "List the `ArrayBuffer` under a view, as in `view.buffer`. Leave anything else out of the list.",
      here: "cannot be transferred",
    },
  },
  *check(project, file, { strict }) {
    for (const found of unsendablesIn(project, file, strict)) {
      const { call, operand, flaw } = found;
      const sink = `${call.isNew ? "new " : ""}${calleeName(call)}`;
      if (typeof flaw === "string") {
        yield { messageId: flaw, site: operand, data: { name: quoted(operand), sink } };
        continue;
      }
      const { reason, keys, typeName = "", member } = flaw;
      const value = unwrapped(operand);
      const isSpeltOut =
        value.kind === "Object" || value.kind === "Array" || (value.kind === "Call" && value.isNew);
      const path = pathText(isSpeltOut && keys.length > 0 ? "value" : quoted(operand), keys);
      const data = { path, sink, type: typeName, member, advice: adviceFor(typeName) };
      yield { messageId: reason, site: siteOf(found), data };
    }
  },
});

/** A report belongs on the line of the call, wherever a formatter has put the value. */
function siteOf({ call: { callee }, operand }: Unsendable): Site {
  const name = callee.kind === "Member" ? callee.keySite : callee;
  return lineOf(operand) === lineOf(name) ? operand : name;
}

function adviceFor(typeName: string): string {
  if (typeName === "URL") return "Pass its `href` instead.";
  return typeName.startsWith("Promise")
    ? "Await it, and pass the value."
    : "Pass the plain data that is needed from it.";
}
