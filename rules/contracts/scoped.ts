/**
 * A program that writes `using handle = await query()` has said that such results are their receiver's to release.
 * That holds even where no body shows one being made, as with a handle that comes back from another process.
 */
import type { Sym } from "../compiler/symbol.js";
import { calleeName, nodesIn, unwrapped } from "../compiler/syntax.js";
import type { Call, Node } from "../compiler/tree.js";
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
  const nodes = project.program.sources.flatMap((file) => nodesIn(file, "Declare", "ForEach"));
  const calls: Call[] = [];
  const targets: Node[] = [];
  for (const node of nodes) {
    if (!node.how?.endsWith("using")) continue;
    const given = node.kind === "Declare" && node.value ? unwrapped(node.value) : undefined;
    const call = given?.kind === "Await" ? unwrapped(given.expression) : given;
    if (call?.kind === "Call" && !call.isNew) calls.push(call);
    if (node.kind === "ForEach" ? node.over === "awaited values" : calls.at(-1) === call)
      targets.push(node.target);
  }
  project.program.expectTypes(() => targets);
  project.program.expectSymbols(() => calls.map(({ callee }) => callee));
  return {
    makers: new Set(calls.flatMap((call) => symbolCalled(project, call.callee) ?? [])),
    types: new Set(
      targets.flatMap((target) =>
        membersOf(project.program.typeOf(target)).flatMap(({ symbol }) => symbol ?? []),
      ),
    ),
  };
});

/** A type that is computed from a type parameter counts as what it is known to be at least. */
function membersOf(type: Type): readonly Type[] {
  return successMembers(type).flatMap((member) =>
    member.kind === "deferred" && member.constraint ? successMembers(member.constraint) : member,
  );
}

/** What an awaited call gives its caller to release, going by those habits. */
export const scopedResultOf = remembered((project, call: Call): Resource | undefined => {
  const { makers, types } = habitsOf(project);
  const symbol = types.size > 0 ? symbolCalled(project, call.callee) : undefined;
  if (!symbol || (LOOKUP.test(calleeName(call) ?? "") && !makers.has(symbol))) return undefined;
  return scopedResourceOf(project, project.program.typeOf(call).settled);
});

export function scopedResourceOf(project: Project, type: Type): Resource | undefined {
  return isScopedType(project, type) ? resourceOf(project, membersOf(type)[0]!) : undefined;
}

function isScopedType(project: Project, type: Type): boolean {
  const { types } = habitsOf(project);
  const members = membersOf(type);
  return members.length > 0 && members.every(({ parts }) => parts.some(({ symbol }) => types.has(symbol)));
}

export function hasHabits(project: Project): boolean {
  return habitsOf(project).types.size > 0;
}

/** The keys of the members of those types. A call of any other needs no question about its receiver. */
export const scopedKeysOf = perProject(
  (project): ReadonlySet<string> =>
    new Set(
      [...habitsOf(project).types].flatMap(
        (symbol) => symbol?.declaredType.apparent.properties.map(({ name }) => name) ?? [],
      ),
    ),
);
