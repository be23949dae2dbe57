/** The contract that tags, settings and models give a call. */
import { calleeName, receiverOf } from "../compiler/syntax.js";
import type { Call } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { VIEW_TYPES } from "../models/language/collections.js";
import {
  below,
  calls,
  constant,
  gives,
  keeps,
  later,
  lendsUntilSettled,
  needs,
  not,
  onReturn,
  spends,
  stores,
  term,
  uses,
} from "../models/model.js";
import { reads } from "../models/web/bodies.js";
import { detaches, transfers } from "../models/web/transfers.js";
import {
  combined,
  ISSUED,
  LOCKED,
  OWNER,
  RESULT,
  VIEWED,
  type Contract,
  type Effect,
  type Path,
} from "./contract.js";
import { INTRINSICS } from "./intrinsics.js";
import { intrinsicCalled, intrinsicDeclared } from "./markers.js";
import { modelsOfCall } from "./modelled.js";
import { remembered, type Project } from "./project.js";
import { describeResource, isConfigured, sparing } from "./resources.js";
import { tagsOfCall } from "./signatures.js";
import { namesType } from "./specifiers.js";
import { hasSurvivors, statementsOf, type Statement } from "./statements.js";
import { closed, MOVED } from "./states.js";

/** They add up. A model gives way only on the operands of which the user has spoken. */
export const declaredContractOf = remembered((project, call: Call): Contract | undefined => {
  const statements = statementsOf(project, call);
  const isSpokenFor = ({ on }: Effect): boolean =>
    statements.some(({ name, on: other }) => name !== "acquires" && other.join() === on.join());
  const models = modelsOfCall(project, call).map((model) =>
    model.effects.some(isSpokenFor)
      ? { ...model, effects: model.effects.filter((each) => !isSpokenFor(each)) }
      : model,
  );
  const intrinsic =
    tagsOfCall(project, call).length > 0 ? INTRINSICS[intrinsicCalled(project, call) ?? ""] : undefined;
  const parts = [
    ...models,
    ...statements.flatMap((statement) => provided(statement, contractOf(project, call, statement)) ?? []),
    ...(intrinsic ? [intrinsic] : []),
  ];
  if (parts.length === 0) return undefined;
  const whole = combined(parts);
  return hasSurvivors(project)
    ? { ...whole, effects: whole.effects.map((each) => spared(project, call, each)) }
    : whole;
});

/** Where a run cannot tell whether the condition holds, it does not hold the caller to releasing the operand. */
function provided({ name, on, when }: Statement, contract: Contract | undefined): Contract | undefined {
  if (!when || !contract) return contract;
  const effects = contract.effects.map((effect) =>
    effect.does === "use" && effect.access === "read" ? effect : { ...effect, when },
  );
  const doubts = name === "acquires" ? [] : [{ ...keeps(on, "doubted"), when: term("maybe", when) }];
  return { ...contract, effects: [...effects, ...doubts] };
}

/** A message that cannot be packed leaves its handles as they were. */
const PACKED = { ...MOVED, detaches: true };
/** Nobody guards one release against the failure of another, and a lock without a signal only waits. */
const QUIET = { isQuiet: true } as const;

function contractOf(project: Project, call: Call, { name, on, parameter }: Statement): Contract | undefined {
  if (parameter !== undefined) return ofCallback(project, call, name === "owes", on, parameter);
  const isReceiver = on[0] === "this";
  switch (name) {
    case "consumes": {
      const packs = ["pack", "send"].includes(intrinsicCalled(project, call) ?? "");
      const effects = [
        ...(isReceiver ? [] : [uses(on, "read")]),
        packs ? onReturn(spends(on, PACKED)) : spends(on, MOVED),
      ];
      return { effects, ...((isReceiver || call.arguments.length === 1) && QUIET) };
    }
    case "releases":
      return isReceiver && on.length === 1 && isIssuer(project, call)
        ? { effects: [keeps(below(on, ISSUED)), stores(below(on, ISSUED), constant(undefined))], ...QUIET }
        : { effects: [spends(on, closed(calleeName(call) ?? ""))], ...QUIET };
    case "acquires":
      return isIssuer(project, call) && modelsOfCall(project, call).length === 0
        ? { effects: [onReturn(stores(["this", ISSUED], on))] }
        : undefined;
    case "transfers": {
      const type = typeAt(project, call, on);
      if (type?.mayBePlatform(["Array", "ReadonlyArray", "Iterable"]) || type?.isTuple)
        return { effects: transfers(on) };
      const isView = type?.mayBePlatform([...VIEW_TYPES, "ArrayBufferView"]);
      return { effects: [uses(on, "read"), detaches(isView ? below(on, VIEWED) : on)] };
    }
    case "readsBody":
      return {
        effects: reads(typeAt(project, call, on)?.mayBePlatform(["ReadableStream"]) ? on : below(on, "body")),
      };
    case "borrows":
      return { effects: [uses(on, "read")] };
    case "lends": {
      // A value has one owner, and merely needs whatever else it is lent.
      const isOwner = statementsOf(project, call).find((each) => each.name === name)!.on === on;
      const need = isOwner && !isOurs(project, call) ? stores([RESULT, OWNER], on) : needs(on);
      return { effects: [uses(on, "read"), { does: "borrow", on, isMutable: false, isKept: true }, need] };
    }
    case "forwards":
      return { effects: [uses(on, "read"), gives(on)] };
    case "locks":
      return whenSettled(project, call, [
        onReturn({ does: "lock", on, isMutex: true, when: not(term("isErr", [RESULT])) }),
        onReturn(stores([RESULT, LOCKED], on)),
      ]);
    case "waits":
      return { ...whenSettled(project, call, [uses(on, "wait")]), ...(!takesSignal(project, call) && QUIET) };
    default:
      return undefined;
  }
}

/** The loans of borrowck's own containers are followed by their markers, and one mistake is reported once. */
function isOurs({ program }: Project, call: Call): boolean {
  const declaration = program.signatureOf(call)?.declaration;
  return !!(intrinsicDeclared(declaration) ?? intrinsicDeclared(declaration?.owner));
}

function whenSettled({ program }: Project, call: Call, effects: Effect[]): Contract {
  return program.signatureOf(call)?.result.mayBePromise
    ? { effects: effects.map(later), defers: "promise" }
    : { effects };
}

/** A call that gives nothing back is taken to run its callback later. */
function ofCallback(
  project: Project,
  call: Call,
  isOwed: boolean,
  on: Path,
  position: number,
): Contract | undefined {
  const { program } = project;
  const result = program.typeOf(call);
  if (!isOwed) {
    return result.mayBePromise
      ? lendsUntilSettled(on, closed(), { position })
      : { effects: [calls(on, "now", { lends: { position, state: closed() } })] };
  }
  const callback = on
    .slice(1)
    .reduce<Type | undefined>(
      (type, key) => type?.property(key as string)?.type,
      program.signatureOf(call)?.typeAt(on[0] as number),
    );
  const [signature] = callback?.callSignatures ?? [];
  const type = signature?.typeAt(position);
  if (!type) return undefined;
  const isAfterError = position > 0 && signature!.typeAt(0)?.mayBePlatform(["Error"]);
  const owes = { position, resource: describeResource(project, type), unless: isAfterError ? 0 : undefined };
  return { effects: [calls(on, result.kind === "absent" ? "later" : "now", { owes, result: RESULT })] };
}

function takesSignal({ program }: Project, call: Call): boolean {
  return call.arguments.some((argument) => {
    const type = program.typeOf(argument);
    return type.mayBePlatform(["AbortSignal"]) || !!type.property("signal");
  });
}

/** What hands out resources, as a mutex does, also takes them back, and lives on. */
function isIssuer(project: Project, call: Call): boolean {
  const receiver = receiverOf(call);
  const issuing = project.settings.acquires.filter(({ type, method }) => type && method);
  const type = receiver && issuing.length > 0 ? project.program.typeOf(receiver) : undefined;
  return (
    !!type && issuing.some((entry) => namesType(project, entry.type!, type)) && !isConfigured(project, type)
  );
}

function spared(project: Project, call: Call, effect: Effect): Effect {
  const type = effect.does === "spend" && typeAt(project, call, effect.on);
  return type ? { ...effect, state: sparing(project, type, effect.state) } : effect;
}

function typeAt({ program }: Project, call: Call, [root, ...keys]: Path): Type | undefined {
  const operand =
    root === "this" ? receiverOf(call) : typeof root === "number" ? call.arguments[root] : undefined;
  return keys.reduce<Type | undefined>(
    (outer, key) => outer?.property(key)?.type,
    operand && program.typeOf(operand),
  );
}
