import { AST_NODE_TYPES as Syntax, type TSESLint } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import { libraryCallAt, type Cast } from "./facts/expressions.js";
import { staleIn } from "./facts/library/freshness.js";
import { contentOfCast, mintedBy, type Minted } from "./facts/library/minting.js";
import { isOwning, type Marker } from "./facts/markers.js";
import { pathText } from "./facts/parts.js";
import { isCall } from "./facts/syntax.js";
import { argumentText, quoted, suggestClone, suggestUsing } from "./report/library-calls.js";

const MAKERS: Readonly<Record<Marker, string>> = {
  Owned: "own(…)",
  Unique: "unique(…)",
  Shared: "share(unique(…))",
  BorrowedMut: "borrowMut(…)",
  Borrowed: "borrow(…)",
};

export default createRule({
  name: "no-forged-ownership",
  description: "Disallow casts that mint a marker, and `unique` of a value that is not fresh",
  preset: "recommended",
  wording: {
    minted: {
      problem: "This cast makes `{{name}}` `{{marker}}`, although nobody gave it up.",
      help: "Claim it with `{{maker}}`, which the checker follows.",
      here: "minted here",
    },
    promoted: {
      problem: "This cast makes `{{name}}` `{{marker}}`, although it is only `{{from}}`.",
      help: "Ask for `{{marker}}<…>` where it comes from, or apply `{{maker}}` to a `clone()` of it.",
      here: "minted here",
    },
    reachable: {
      problem:
        "`unique` needs a value to which nothing else refers, but `{{name}}` can be reached from elsewhere.",
      help: "Build it in place, or copy it with `clone()`.",
      here: "not fresh",
    },
    aliased: {
      problem:
        "`unique` needs a value to which nothing else refers, but line {{alias}} shares `{{name}}` or a part of it.",
      help: "Copy it with `clone()`, here or there.",
      here: "not fresh",
      sites: { alias: "shared here" },
    },
    unproven: {
      problem:
        "`unique` needs a value to which nothing else refers, but `{{name}}` may return one that is kept elsewhere.",
      help: "Have the function return `Unique<…>`, or copy its result with `clone()`.",
      here: "not provably fresh",
    },
  },
  suggestions: { claim: "Claim it with a call instead of a cast.", clone: "Use a clone." },
  create(context, facts) {
    if (!facts.usesMarkers) return {};

    function claims(
      cast: Cast,
      { operand, marker, path, from }: Minted,
    ): TSESLint.SuggestionReportDescriptor<"claim">[] {
      const content = isOwning(marker) && !from && path.length === 0 ? contentOfCast(facts, cast) : undefined;
      if (!content || (marker === "Unique" && staleIn(facts, operand, cast))) return [];
      const call = `<${facts.sourceCode.getText(content)}>(${argumentText(facts, operand)})`;
      return suggestUsing(
        facts,
        "claim",
        marker === "Owned" ? "own" : "unique",
        cast,
        (maker) => maker + call,
      );
    }

    function checkCast(cast: Cast): void {
      const minted = mintedBy(facts, cast);
      if (!minted) return;
      const { operand, marker, path, from } = minted;
      context.report({
        node: cast,
        messageId: from ? "promoted" : "minted",
        data: { name: pathText(quoted(facts, operand), path), marker, from, maker: MAKERS[marker] },
        suggest: claims(cast, minted),
      });
    }

    return {
      TSAsExpression: checkCast,
      TSTypeAssertion: checkCast,
      CallExpression(call) {
        const [value] = call.arguments;
        if (!value || value.type === Syntax.SpreadElement || libraryCallAt(facts, call) !== "unique") return;
        const stale = staleIn(facts, value, call);
        if (!stale) return;
        context.report({
          node: call,
          messageId: stale.alias ? "aliased" : isCall(stale.node) ? "unproven" : "reachable",
          data: { name: quoted(facts, stale.node), alias: stale.alias?.loc.start.line },
          suggest: suggestClone(facts, value),
        });
      },
    };
  },
});
