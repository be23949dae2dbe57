/** The contract that tags, settings or a model give a call. */
import { calleeName, receiverOf } from "../compiler/syntax.js";
import type { Tag } from "../compiler/tags.js";
import type { Call } from "../compiler/tree.js";
import {
  below,
  constant,
  gives,
  keeps,
  later,
  needs,
  not,
  onReturn,
  spends,
  stores,
  term,
  uses,
} from "../models/model.js";
import { combined, ISSUED, LOCKED, RESULT, type Contract, type Effect, type Path } from "./contract.js";
import { INTRINSICS } from "./intrinsics.js";
import { intrinsicCalled } from "./markers.js";
import { modelsOfCall } from "./modelled.js";
import { remembered, type Project } from "./project.js";
import { isConfigured } from "./resources.js";
import type { Declared } from "./settings.js";
import { tagsOfCall } from "./signatures.js";
import { configuredFor, namesType } from "./specifiers.js";
import { closed, MOVED } from "./states.js";

/** Tags come first, then settings, then the models. */
export const declaredContractOf = remembered((project, call: Call): Contract | undefined => {
  const stated = taggedContract(project, call) ?? configuredContract(project, call);
  const models = stated ? [] : modelsOfCall(project, call);
  return stated ?? (models.length > 0 ? combined(models) : undefined);
});

/** A message that cannot be packed leaves its handles as they were. */
const PACKED = { ...MOVED, detaches: true };

function taggedContract(project: Project, call: Call): Contract | undefined {
  const tags = tagsOfCall(project, call);
  if (tags.length === 0) return undefined;
  const signature = project.program.signatureOf(call);
  const parameters = signature?.parameters ?? [];
  const pathsNamed = (subject = "this"): Path[] => {
    const [name, ...keys] = subject.split(".");
    if (name === "this") return [["this", ...keys]];
    const parameter = parameters.find((each) => each.name === name);
    // A rest parameter stands for several arguments.
    return call.arguments.flatMap((_, at): Path[] =>
      parameter && signature?.parameterAt(at) === parameter ? [[at, ...keys]] : [],
    );
  };
  const isAsync =
    tags.some(({ name }) => name === "waits" || name === "locks") && !!signature?.result.mayBePromise;
  const effects = tags.flatMap((tag) =>
    pathsNamed(tag.subject).flatMap((on) => effectsOfTag(project, call, tag, on, isAsync)),
  );
  const intrinsic = INTRINSICS[intrinsicCalled(project, call) ?? ""];
  if (effects.length === 0 && !intrinsic) return undefined;
  // Nobody guards one release against the failure of another, and a lock without a signal only waits.
  const isQuiet = effects.some((effect) =>
    effect.does === "use"
      ? effect.access === "wait" && !takesSignal(project, call)
      : effect.does === "spend" && isReleaseOnly(call, effect),
  );
  return combined([
    { effects, isQuiet, defers: isAsync ? "promise" : undefined },
    ...(intrinsic ? [intrinsic] : []),
  ]);
}

function isReleaseOnly(call: Call, { on, state }: Effect & { does: "spend" }): boolean {
  return on[0] === "this" || state.kind === "closed" || call.arguments.length === 1;
}

function takesSignal({ program }: Project, call: Call): boolean {
  return call.arguments.some((argument) => {
    const type = program.typeOf(argument);
    return type.mayBePlatform(["AbortSignal"]) || !!type.property("signal");
  });
}

function effectsOfTag(project: Project, call: Call, { name }: Tag, on: Path, isAsync: boolean): Effect[] {
  const when = isAsync ? later : (effect: Effect): Effect => effect;
  switch (name) {
    case "consumes": {
      const packs = ["pack", "send"].includes(intrinsicCalled(project, call) ?? "");
      return [
        ...(on[0] === "this" ? [] : [uses(on, "read")]),
        packs ? onReturn(spends(on, PACKED)) : spends(on, MOVED),
      ];
    }
    case "releases":
      return [spends(on, closed(calleeName(call) ?? ""))];
    case "borrows":
      return [uses(on, "read")];
    case "lends":
      return [uses(on, "read"), { does: "borrow", on, isMutable: false, isKept: true }, needs(on)];
    case "forwards":
      return [uses(on, "read"), gives(on)];
    case "locks":
      return [
        when(onReturn({ does: "lock", on, isMutex: true, when: not(term("isErr", [RESULT])) })),
        when(onReturn(stores([RESULT, LOCKED], on))),
      ];
    case "waits":
      return [when(uses(on, "wait"))];
    default:
      return [];
  }
}

function configuredContract(project: Project, call: Call): Contract | undefined {
  const { consumes, borrows, releases, acquires, names } = project.settings;
  if (names.size === 0) return undefined;
  const operands = (list: readonly Declared[]): Path[] =>
    configuredFor(project, list, call).map(({ argument, method }) => [
      argument ?? (method === undefined ? 0 : "this"),
    ]);
  const receiver = receiverOf(call);
  const type =
    receiver && acquires.some(({ method }) => method) ? project.program.typeOf(receiver) : undefined;
  // What hands out resources, as a mutex does, also takes them back, and lives on.
  const isIssuer =
    !!type &&
    acquires.some((entry) => entry.type && entry.method && namesType(project, entry.type, type)) &&
    !isConfigured(project, type);
  const [consumed, released] = [operands(consumes), operands(releases)];
  const effects = [
    ...consumed.flatMap((on) => [...(on[0] === "this" ? [] : [uses(on, "read")]), spends(on, MOVED)]),
    ...operands(borrows).map((on) => uses(on, "read")),
    ...released.flatMap((on) =>
      on[0] === "this" && isIssuer
        ? [keeps(below(on, ISSUED)), stores(below(on, ISSUED), constant(undefined))]
        : [spends(on, closed(calleeName(call) ?? ""))],
    ),
    ...(isIssuer && operands(acquires).length > 0 ? [onReturn(stores(["this", ISSUED], [RESULT]))] : []),
  ];
  const isQuiet = released.length > 0 || consumed.some(([root]) => root === "this");
  return effects.length > 0 ? { effects, isQuiet } : undefined;
}
