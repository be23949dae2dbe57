/** A WebAssembly memory that grows empties every view of it, and any call into its module may grow it. */
import type { Sym } from "../../../compiler/symbol.js";
import { constantBehind, isDiscarded, receiverOf, unwrapped } from "../../../compiler/syntax.js";
import type { Call, Expression } from "../../../compiler/tree.js";
import type { Trail } from "../../../contracts/contract.js";
import { perProject, type Project } from "../../../contracts/project.js";
import { GROWN } from "../../../models/web/memory.js";
import type { Guard } from "../../machine/logic.js";
import { spend } from "../questions/spending.js";
import type { Run } from "../run.js";
import { accessesOf } from "../values/volatility.js";

export function grow(run: Run, trail: Trail, guard: Guard): void {
  run.raise(run.grown, guard, trail);
  for (const buffer of run.growable) spend(run, buffer.alone, GROWN, trail, guard);
}

const viewsMemory = perProject((project): boolean => {
  const isOfMemory = (symbol: Sym | undefined): boolean =>
    !!symbol?.isPlatform && symbol.declarations.some(({ owner }) => owner?.name === "Memory");
  const accesses = accessesOf(project, "buffer");
  project.program.expectSymbols(() => accesses);
  return accesses.some((access) => isOfMemory(project.program.symbolOf(access)));
});

/** Whether the callee is one of a module's exports: it comes from an object that has the memory too. */
export function entersModule(project: Project, call: Call): boolean {
  // One that is given nothing and asked for an answer is taken to look up an address or a length.
  const isLookup = call.arguments.length === 0 && !isDiscarded(call);
  const exports = viewsMemory(project) && !call.isNew && !isLookup ? ownerOf(call) : undefined;
  return (
    !!exports &&
    project.program
      .typeOf(exports)
      .present.some(
        (type) =>
          (type.alias?.name === "Exports" && type.alias.isPlatform) ||
          (!type.is("Class") &&
            !type.symbol?.isPlatform &&
            type.properties.some((member) => member.type.mayBePlatform(["Memory"]))),
      )
  );
}

function ownerOf(call: Call): Expression | undefined {
  const callee = unwrapped(constantBehind(call.callee));
  if (callee.kind === "Member") return callee.object;
  const member = callee.kind === "Name" ? callee.variable?.declaration?.parent : undefined;
  const declaration = member?.kind === "PatternMember" ? member.parent.parent : undefined;
  return declaration?.kind === "Declare" ? declaration.value : receiverOf(call);
}
