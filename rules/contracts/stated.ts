/** All that is said of a call, apart from any body: by tags, settings, models, conventions and the type of its result. */
import type { Call } from "../compiler/tree.js";
import { resultContractOf } from "./acquisitions.js";
import { combined, RESULT, UNSEEN, type Contract, type Effect } from "./contract.js";
import { declaredContractOf } from "./declared.js";
import { intrinsicCalled, isOwning, markerAt } from "./markers.js";
import { conventionsOf, modelsOfCall } from "./modelled.js";
import { remembered, type Project } from "./project.js";
import { mayBeDeclared } from "./vocabulary.js";

/** These end a value or leave its handle inert, so a `using` has nothing left to do. */
const SAFE_FOR_USING = ["drop", "dropAsync", "forget", "pack", "send"];

export const statedContractOf = remembered((project, call: Call): Contract => {
  const declared = mayBeDeclared(project, call) ? declaredContractOf(project, call) : undefined;
  const models = declared ? modelsOfCall(project, call) : [];
  // A model that says what the result is has the last word on it.
  const isModelled =
    models.length > 0 &&
    (project.settings.acquires.length === 0 ||
      models.some(({ effects }) => effects.some(({ on }) => on[0] === RESULT)));
  const result =
    !isModelled &&
    mayBeDeclared(project, call) &&
    (project.settings.acquires.length > 0 || isOwnDeclaration(project, call))
      ? resultContractOf(project, call)
      : undefined;
  const parts = [
    ...(result ? [result] : []),
    ...(declared ? [withoutMovesOfMarked(project, call, declared)] : conventionsOf(project, call)),
  ];
  if (parts.length === 0) return UNSEEN;
  const whole = combined(parts);
  return {
    ...whole,
    defers: parts.find(({ defers }) => defers)?.defers,
    isQuiet: parts.some(({ isQuiet }) => isQuiet),
  };
});

function isOwnDeclaration({ program }: Project, call: Call): boolean {
  return !!program.symbolOf(call.callee)?.declarations.some(({ origin }) => origin !== "platform");
}

/** An owned argument was moved when it was evaluated, and a shared or primitive one is copied. */
function withoutMovesOfMarked(project: Project, call: Call, contract: Contract): Contract {
  const effects = contract.effects.flatMap((effect): Effect[] => {
    const [root] = effect.on;
    const argument =
      effect.does === "spend" &&
      effect.state.kind === "moved" &&
      effect.when === undefined &&
      typeof root === "number" &&
      call.arguments[root];
    if (!argument) return [effect];
    const marker = markerAt(project, argument);
    if (marker === "Shared" || (argument.kind !== "Spread" && project.program.typeOf(argument).isPrimitive))
      return [];
    const gift: Effect[] = SAFE_FOR_USING.includes(intrinsicCalled(project, call) ?? "")
      ? []
      : [{ does: "keep", on: effect.on, how: "given" }];
    return isOwning(marker) ? [...gift, { does: "keep", on: effect.on, how: "stored" }] : [...gift, effect];
  });
  return effects.length === contract.effects.length &&
    effects.every((each, at) => each === contract.effects[at])
    ? contract
    : { ...contract, effects };
}
