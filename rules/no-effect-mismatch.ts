import { createRule } from "./create-rule.js";
import { hiddenFailuresOf, type Member } from "./facts/library/clone-effects.js";
import { argumentText, suggestUsing } from "./report/library-calls.js";

const DECLARE_IT =
  "Declare its result as `MaybeTry<…, E>` and return the `Err`, so that callers can handle it.";

export default createRule({
  name: "no-effect-mismatch",
  description: "Require a `clone` to fail only in the way that its signature says",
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
  },
  suggestions: { returnErr: "Return it as an `Err`." },
  create(context, facts) {
    if (!facts.usesMarkers) return {};

    function check(member: Member): void {
      for (const { node, how, method, isFallible, returnable } of hiddenFailuresOf(facts, member)) {
        context.report({
          node,
          messageId: `${isFallible ? "fallible" : "infallible"}${how === "throws" ? "Throws" : "Unwraps"}`,
          data: { method },
          suggest:
            returnable &&
            suggestUsing(
              facts,
              "returnErr",
              "err",
              node,
              (err) => `return ${err}(${argumentText(facts, returnable)});`,
            ),
        });
      }
    }

    return { MethodDefinition: check, PropertyDefinition: check, Property: check };
  },
});
