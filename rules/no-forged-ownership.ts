import { falseClaimsIn } from "./checks/forging/claims.js";
import { staleIn } from "./checks/forging/freshness.js";

import { contentOfCast, mintedByCastsIn, mintedByGuardsIn, type Minted } from "./checks/forging/minting.js";
import { forgingStandingsIn } from "./checks/forging/signatures.js";
import { pathText } from "./checks/values/parts.js";
import { textOf } from "./compiler/text.js";
import { isOwning, seesMarkers, type Marker } from "./contracts/markers.js";
import type { Project } from "./contracts/project.js";
import { argumentText, functionName, quoted, suggestClone, suggestUsing } from "./report/library-calls.js";
import { defineRule, type Suggestion } from "./rule.js";
import { wholeBuffersIn } from "./checks/offsets.js";

const MAKERS: Readonly<Record<Marker, string>> = {
  Owned: "own(…)",
  Unique: "unique(…)",
  Shared: "share(unique(…))",
  BorrowedMut: "borrowMut(…)",
  Borrowed: "borrow(…)",
};

export default defineRule({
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
        "`unique` needs a value to which nothing else refers, but {{alias}} shares `{{name}}` or a part of it.",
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
    mixed: {
      problem:
        "This is taken as `Unique`, but only got that mark from a spread, and `{{name}}` in it can be reached from elsewhere.",
      help: "Copy that part with `clone()`.",
      here: "not fresh",
    },
    spoilt: {
      problem:
        "`{{name}}` is taken as `Unique` here, but since {{alias}} a part of it can be reached from elsewhere.",
      help: "Copy that part with `clone()`.",
      here: "no longer unique",
      sites: { alias: "shared here" },
    },
    rewritten: {
      problem:
        "`{{name}}` is taken as `Shared` here, but only got that mark from a spread, and is changed on {{alias}}.",
      help: "Finish the copy before anyone else has it.",
      here: "shared here",
      sites: { alias: "changed here" },
    },
    guarded: {
      problem: "This type predicate makes `{{name}}` `{{marker}}`, although nobody gave it up.",
      help: "Test for the plain type, and claim the value with `{{maker}}`.",
      here: "minted here",
    },
    takes: {
      problem:
        "`{{name}}` takes `{{parameter}}` as `{{marker}}`, but its callers are told that it asks for less.",
      help: "Ask for `{{marker}}<…>` in both signatures, or take a borrow and `clone()` it.",
      here: "asks for more",
    },
    gives: {
      problem:
        "An overload of `{{name}}` promises a result that is `{{marker}}`, but the body does not return one.",
      help: "Declare the result of the body as `{{marker}}<…>` too.",
      here: "gives less",
    },
    unlends: {
      problem: "`{{name}}` returns a borrow, but its callers are told of a plain value, which they may keep.",
      help: "Keep the marker in both signatures, or return a copy made with `clone()`.",
      here: "returns a borrow",
    },
    wholeBuffer: {
      problem: "`{{name}}` may be a window on a larger buffer, and this takes all of that buffer.",
      help: "Pass its `byteOffset` and `byteLength` too, or use the view itself.",
      here: "the whole buffer",
    },
  },
  suggestions: { claim: "Claim it with a call instead of a cast.", clone: "Use a clone." },
  *check(project, file) {
    for (const site of wholeBuffersIn(project, file))
      yield { messageId: "wholeBuffer", site, data: { name: quoted(site.object) } };
    if (!seesMarkers(project, file)) return;
    for (const minted of mintedByCastsIn(project, file)) {
      const { cast, operand, marker, keys, from } = minted;
      const data = { name: pathText(quoted(operand), keys), marker, from, maker: MAKERS[marker] };
      yield {
        messageId: from ? "promoted" : "minted",
        site: cast,
        data,
        suggestions: claims(project, minted),
      };
    }
    for (const { site, parameter, marker, keys } of mintedByGuardsIn(project, file))
      yield {
        messageId: "guarded",
        site,
        data: { name: pathText(parameter, keys), marker, maker: MAKERS[marker] },
      };
    for (const { how, site, value, stale } of falseClaimsIn(project, file)) {
      const suggestions = site === value ? [] : suggestClone(project, value);
      yield {
        messageId: how,
        site,
        data: { name: quoted(stale.node) },
        sites: { alias: stale.alias },
        suggestions,
      };
    }
    for (const { how, standing, marker, parameter } of forgingStandingsIn(project, file))
      yield {
        messageId: how,
        site: standing.site,
        data: { name: functionName(standing), marker, parameter },
      };
  },
});

function claims(project: Project, { cast, operand, marker, keys, from }: Minted): Suggestion<"claim">[] {
  const content = isOwning(marker) && !from && keys.length === 0 ? contentOfCast(project, cast) : undefined;
  if (!content || (marker === "Unique" && staleIn(project, operand, cast))) return [];
  const call = `<${textOf(content)}>(${argumentText(operand)})`;
  return suggestUsing(project, "claim", marker === "Owned" ? "own" : "unique", cast, (maker) => maker + call);
}
