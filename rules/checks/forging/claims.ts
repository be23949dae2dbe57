/** The places that take a value as `Unique` or `Shared` although it is not: `unique` itself, and any demand. */
import { alternativesOf } from "../../compiler/syntax.js";
import type { Expression, Node, SourceFile } from "../../compiler/tree.js";
import { markerAt, markerOf, type Marker } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { expectationOf } from "../../contracts/signatures.js";
import { libraryCallAt } from "../values/callees.js";
import { argumentsIn, conversionsIn } from "../values/conversions.js";
import { changesOf } from "../values/variables.js";
import { isComposed, staleIn, type Stale } from "./freshness.js";

export interface FalseClaim {
  readonly how: "reachable" | "aliased" | "unproven" | "mixed" | "spoilt" | "rewritten";
  readonly site: Node;
  readonly value: Expression;
  readonly stale: Stale;
}

export function falseClaimsIn(project: Project, file: SourceFile): FalseClaim[] {
  const passed = argumentsIn(file).flatMap(({ call, position, value }): FalseClaim[] => {
    if (libraryCallAt(project, call) !== "unique")
      return inDemand(project, value, expectationOf(project, call, position).marker);
    const stale = staleIn(project, value, call);
    const how = stale?.alias ? "aliased" : stale?.node.kind === "Call" ? "unproven" : "reachable";
    return stale ? [{ how, site: call, value, stale }] : [];
  });
  const given = conversionsIn(project, file).flatMap(({ value, target }) =>
    inDemand(project, value, target && markerOf(project, target)),
  );
  return [...passed, ...given];
}

/** The compiler has seen to the mark, but a spread copies that, and a `Unique` value can be given new members. */
function inDemand(project: Project, whole: Expression, marker: Marker | undefined): FalseClaim[] {
  if (marker !== "Unique" && marker !== "Shared") return [];
  return alternativesOf(whole).flatMap((value): FalseClaim[] => {
    if (markerAt(project, value) !== marker) return [];
    if (marker === "Unique") {
      const stale = staleIn(project, value, whole.parent);
      return stale ? [{ how: stale.alias ? "spoilt" : "mixed", site: value, value, stale }] : [];
    }
    const variable = value.kind === "Name" && isComposed(project, value) ? value.variable : undefined;
    const change = variable && changesOf(project, variable).find(({ node }) => node.pos > value.pos);
    return change
      ? [{ how: "rewritten", site: value, value, stale: { node: value, alias: change.node } }]
      : [];
  });
}
