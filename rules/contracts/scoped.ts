/**
 * A program that writes `using handle = await query()` has said that such results are their receiver's to release.
 * That holds even where no body shows one being made, as with a handle that comes back from another process.
 */
import type { Sym } from "../compiler/symbol.js";
import { calleeName, unwrapped } from "../compiler/syntax.js";
import type { Call, Declare } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { LOOKUP } from "../models/conventions.js";
import { successMembers } from "./markers.js";
import { symbolCalled } from "./modelled.js";
import { perProject, remembered, type Project } from "./project.js";
import { resourceOf } from "./resources.js";
import type { Resource } from "./states.js";

interface Habits {
  /** The functions whose results are declared with `using`, and the types of those. */
  readonly makers: ReadonlySet<Sym | undefined>;
  readonly types: ReadonlySet<Sym | undefined>;
}

const habitsOf = perProject((project): Habits => {
  const declared = project.program.sources
    .flatMap(({ functions }) => functions)
    .flatMap(({ nodes }) =>
      nodes.filter((node): node is Declare => node.kind === "Declare" && node.how.endsWith("using")),
    );
  const calls = declared.flatMap(({ value }) => {
    const given = value && unwrapped(value);
    const call = given?.kind === "Await" ? unwrapped(given.expression) : given;
    return call?.kind === "Call" && !call.isNew ? { call, value: value! } : [];
  });
  project.program.expectTypes(() => calls.map(({ value }) => value));
  return {
    makers: new Set(calls.flatMap(({ call }) => symbolCalled(project, call.callee) ?? [])),
    types: new Set(
      calls.flatMap(({ value }) =>
        successMembers(project.program.typeOf(value)).flatMap(({ symbol }) => symbol ?? []),
      ),
    ),
  };
});

/** What an awaited call gives its caller to release, going by those habits. */
export const scopedResultOf = remembered((project, call: Call): Resource | undefined => {
  const { makers, types } = habitsOf(project);
  const symbol = types.size > 0 ? symbolCalled(project, call.callee) : undefined;
  if (!symbol || (LOOKUP.test(calleeName(call) ?? "") && !makers.has(symbol))) return undefined;
  return scopedResourceOf(project, project.program.typeOf(call).settled);
});

export function scopedResourceOf(project: Project, type: Type): Resource | undefined {
  return isScopedType(project, type) ? resourceOf(project, type) : undefined;
}

export function isScopedType(project: Project, type: Type): boolean {
  const { types } = habitsOf(project);
  return successMembers(type).every((member) => types.has(member.symbol));
}

export function hasHabits(project: Project): boolean {
  return habitsOf(project).types.size > 0;
}
