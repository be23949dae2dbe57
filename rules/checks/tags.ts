/** Tags that the function's own body contradicts. Callers believe a tag, so a wrong one hides bugs or invents them. */
import { summaryOf } from "../analyse/queries.js";
import type { Tag } from "../compiler/tags.js";
import type { FunctionNode, Node, Site, SourceFile } from "../compiler/tree.js";
import {
  isPath,
  RESULT,
  VIEWED,
  type Contract,
  type Effect,
  type Path,
  type Term,
} from "../contracts/contract.js";
import type { Project } from "../contracts/project.js";
import { resourceOf } from "../contracts/resources.js";
import type { Access } from "../contracts/states.js";
import { isLocal, isSame, keepingOf, valuesOf } from "../contracts/effects.js";

export interface Contradiction {
  readonly how: "borrowSpent" | "borrowKept" | "neverReleased" | "notAcquired" | "notForwarded";
  readonly tag: Tag;
  readonly site: Site;
}

/** After any other use, nobody knows whether the value is still whole. */
const ONLY_LOOKS: readonly Access[] = ["test", "copy", "read", "ask", "run"];

export function contradictionsIn(project: Project, file: SourceFile): Contradiction[] {
  const { program } = project;
  return (program.isTagged(file.path) ? file.functions : []).flatMap((node) => {
    const tags = node.isImplicit || node.isGenerator ? [] : program.declarationOf(node).tags;
    // The library's own functions work on what no contract can see.
    if (tags.length === 0 || tags.some(({ name }) => name === "borrowck")) return [];
    return tags.flatMap((tag) => contradictionOf(project, node, tag, tags) ?? []);
  });
}

function contradictionOf(
  project: Project,
  node: FunctionNode,
  tag: Tag,
  tags: readonly Tag[],
): Contradiction | undefined {
  const positionOf = ({ subject }: Tag): number =>
    node.parameters.findIndex(
      ({ target, isRest }) => !isRest && target.kind === "Name" && target.name === subject,
    );
  const position = positionOf(tag);
  const parameter = node.parameters[position];
  const root = (tag.subject ?? "this") === "this" ? "this" : position;
  const summary = summaryOf(project, node);
  const found = (how: Contradiction["how"], site: Site): Contradiction => ({ how, tag, site });
  // A body that only throws is waiting to be overridden.
  if (!summary.isComplete || summary.returns === false) return undefined;

  if (tag.name === "borrows") {
    const spending = summary.effects.find((each) => spends(each, root))?.trail;
    const keeping = keepingOf(summary, root)?.trail;
    return spending ? found("borrowSpent", spending.node) : keeping && found("borrowKept", keeping.node);
  }
  if ((tag.name === "releases" || tag.name === "consumes") && parameter) {
    const isLeft =
      resourceOf(project, project.program.typeOf(parameter.target)) &&
      !summary.effects.some((each) => mayPassOn(each, position));
    return isLeft ? found("neverReleased", parameter.target) : undefined;
  }
  const given = tags.filter(({ name }) => name === "consumes").map(positionOf);
  if (tag.name === "acquires" && !tag.proviso && !tag.subject?.startsWith("result."))
    return givesAnothers(summary, given) ? found("notAcquired", firstReturnOf(node)) : undefined;
  return tag.name === "forwards" && root !== -1 && givesOther(summary, root)
    ? found("notForwarded", firstReturnOf(node))
    : undefined;
}

function firstReturnOf(node: FunctionNode): Node {
  return (
    node.nodes.find((each) => each.kind === "Return" && each.value && each.value.kind !== "Literal") ?? node
  );
}

/** A body, or the buffer under a view, is as good as the value itself. */
function spends({ does, on: [first, key, further] }: Effect, root: unknown): boolean {
  return (
    does === "spend" && first === root && !further && (key === undefined || key === "body" || key === VIEWED)
  );
}

function mayPassOn(effect: Effect, position: number): boolean {
  if (effect.on[0] === position) return effect.does !== "use" || !ONLY_LOOKS.includes(effect.access);
  return valuesOf(effect).some((value) => isSame(value, [position]));
}

function resultsOf({ effects }: Contract): readonly Term[] {
  return effects
    .filter(({ on }) => isSame(on, [RESULT]))
    .flatMap(valuesOf)
    .filter((value) => !("constant" in value));
}

/** It returns what another goes on holding, and keeps no count of that as a pool or a counted handle would. */
function givesAnothers(summary: Contract, consumed: readonly unknown[]): boolean {
  const results = resultsOf(summary);
  const isHeld = (path: Path): boolean =>
    !isLocal(path) &&
    !consumed.includes(path[0]) &&
    !path.slice(1).some((key) => /^[<\d]/.test(key as string));
  const keepsCount = (effect: Effect, held: Path): boolean => {
    if (isLocal(effect.on) || effect.does === "keep")
      return effect.on[0] === held[0] && effect.on.length <= held.length;
    if (effect.does === "use" && ONLY_LOOKS.includes(effect.access)) return effect.access === "run";
    if (effect.does === "use" && effect.access === "return") return false;
    // A cache is filled with what is returned.
    const values = effect.does === "store" && isSame(effect.on, held) ? valuesOf(effect) : [];
    return (
      values.length === 0 ||
      !values.every((value) => isPath(value) && results.some((result) => isSame(result, value)))
    );
  };
  return results
    .filter(isPath)
    .some((held) => isHeld(held) && !summary.effects.some((effect) => keepsCount(effect, held)));
}

/** Each result is another operand, or an object that the body made. */
function givesOther(summary: Contract, root: number | "this"): boolean {
  const results = resultsOf(summary);
  const isMade = (path: Path): boolean =>
    summary.effects.some(
      (each) =>
        each.does === "make" &&
        isSame(each.on, path) &&
        (each.shape.isSealed || each.shape.instanceOf || each.shape.resource),
    );
  return (
    results.length > 0 &&
    results.every((value) => isPath(value) && (isLocal(value) ? isMade(value) : value[0] !== root))
  );
}
