import { hiddenFailuresIn } from "./checks/clones/hidden-failures.js";
import { contradictionsIn } from "./checks/tags.js";
import { seesMarkers } from "./contracts/markers.js";
import { argumentText, suggestUsing } from "./report/library-calls.js";
import { defineRule } from "./rule.js";

const DECLARE_IT =
  "Declare its result as `MaybeTry<…, E>` and return the `Err`, so that callers can handle it.";

export default defineRule({
  name: "no-effect-mismatch",
  description: "Require a `clone` to fail only as its signature says, and a body to do what its tags say",
  preset: "recommended",
  wording: {
    infallibleThrows: {
      problem: "`{{method}}()` is declared as if it cannot fail, but it throws here.",
      help: DECLARE_IT,
      here: "throws",
    },
    infallibleUnwraps: {
      problem:
        "`{{method}}()` is declared as if it cannot fail, but `unwrap` throws here when it meets an `Err`.",
      help: DECLARE_IT,
      here: "throws on an `Err`",
    },
    fallibleThrows: {
      problem:
        "`{{method}}()` is declared to return its failure, but it throws here, past every `isErr` test.",
      help: "Write `return err(…)` instead.",
      here: "throws",
    },
    fallibleUnwraps: {
      problem: "`{{method}}()` is declared to return its failure, but `unwrap` throws it here instead.",
      help: "Pass it on with `if (isErr(result)) return result`.",
      here: "throws on an `Err`",
    },
    borrowSpent: {
      problem:
        "`@borrows {{name}}` says that the caller still has `{{name}}` afterwards, but it is used up here.",
      help: "Leave that to the caller, or change the tag to `@consumes {{name}}`.",
      here: "used up here",
    },
    borrowKept: {
      problem: "`@borrows {{name}}` says that the function only looks at `{{name}}`, but it is kept here.",
      help: "Keep a copy, or change the tag to `@consumes {{name}}`.",
      here: "kept here",
    },
    neverReleased: {
      problem:
        "`@{{tag}} {{name}}` frees the caller from releasing `{{name}}`, but the function neither releases it nor hands it on.",
      help: "Release it, or change the tag to `@borrows {{name}}`.",
      here: "never released",
    },
    notAcquired: {
      problem:
        "`@acquires` tells the caller to release the result, but this returns a value that somebody else goes on holding.",
      help: "Return a new one, or remove the tag.",
      here: "not the caller's to release",
    },
    notForwarded: {
      problem:
        "`@forwards {{name}}` says that the result is `{{name}}` itself, but this returns another value.",
      help: "Return `{{name}}`, or remove the tag.",
      here: "another value",
    },
  },
  suggestions: { returnErr: "Return it as an `Err`." },
  *check(project, file) {
    for (const { node, how, method, isFallible, returnable } of seesMarkers(project, file)
      ? hiddenFailuresIn(project, file)
      : []) {
      yield {
        messageId:
          `${isFallible ? "fallible" : "infallible"}${how === "throws" ? "Throws" : "Unwraps"}` as const,
        site: node,
        data: { method },
        suggestions:
          returnable &&
          suggestUsing(
            project,
            "returnErr",
            "err",
            node,
            (err) => `return ${err}(${argumentText(returnable)});`,
          ),
      };
    }
    for (const { how, site, tag } of contradictionsIn(project, file))
      yield { messageId: how, site, data: { tag: tag.name, name: tag.subject ?? "this" } };
  },
});
