import { pathText } from "./checks/values/parts.js";
import { misusesIn } from "./checks/views/misuses.js";
import { brokenViewsIn } from "./checks/views/signatures.js";
import { contains } from "./compiler/syntax.js";
import { seesMarkers } from "./contracts/markers.js";
import { functionName, quoted, suggestClone } from "./report/library-calls.js";
import { defineRule } from "./rule.js";

const TAKE_MUT = "Take a `BorrowedMut<…>` to change the original, or change a copy made with `clone()`.";

export default defineRule({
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
      help: TAKE_MUT,
      here: "changed here",
    },
    narrowed: {
      problem:
        "`{{name}}` is `{{marker}}`, but is written here: the test of its class made the compiler forget that.",
      help: TAKE_MUT,
      here: "changed here",
    },
    hidden: {
      problem: "`{{name}}` is written here, but comes from `{{origin}}`, which is `{{marker}}`.",
      help: TAKE_MUT,
      here: "changed here",
    },
    writesParameter: {
      problem:
        "`{{name}}` writes to `{{parameter}}`, but its callers are told that they may pass a `{{marker}}` value.",
      help: "Ask for `BorrowedMut<…>` in both signatures, or change a copy made with `clone()`.",
      here: "writes to a view",
    },
    exposesResult: {
      problem:
        "`{{name}}` returns a `{{marker}}` value, but its callers are told that they may write to the result.",
      help: "Keep `{{marker}}<…>` in both signatures, or return a copy made with `clone()`.",
      here: "returns a view",
    },
    passed: {
      problem: "`{{name}}` is `{{marker}}`, but `{{callee}}` takes it as a writable value.",
      help: "Declare the parameter as `Borrowed<…>`, or pass a copy made with `clone()`.",
      here: "may be changed here",
    },
  },
  suggestions: { clone: "Use a clone." },
  *check(project, file, { strict }) {
    if (!seesMarkers(project, file)) return;
    const misuses = misusesIn(project, file, strict);
    for (const { how, node, keys, marker, callee, origin } of misuses) {
      yield {
        messageId: how,
        site: node,
        data: {
          name: pathText(quoted(node), keys),
          marker,
          callee: callee && quoted(callee),
          origin: origin && quoted(origin),
        },
        // Changing a copy that is then thrown away would only hide the mistake.
        suggestions: how === "laundered" || how === "passed" ? suggestClone(project, node) : [],
      };
    }
    for (const { standing, marker, parameter } of brokenViewsIn(project, file)) {
      const { site } = standing;
      // What a callback does to the views that it is handed has been said at the call.
      if (misuses.some(({ callee }) => callee && contains(callee, site))) continue;
      const data = { name: functionName(standing), marker, parameter };
      yield { messageId: parameter ? "writesParameter" : "exposesResult", site, data };
    }
  },
});
