import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import {
  closed,
  DISPOSED,
  DISPOSERS,
  MOVED,
  type Action,
  type Effect,
  type Operand,
  type Resource,
} from "../effects.js";
import type { FileFacts } from "../file.js";
import { memoizeIn } from "../memo.js";
import { declaredName, entriesNamedLike, platformEffectsOf, platformEntriesOf } from "../platform/lookup.js";
import { PLATFORM_RESOURCES } from "../platform/resources.js";
import { intrinsicCalled, signatureOf, tagsOfCall } from "../signatures.js";
import { calleeName, receiverOf, type Call } from "../syntax.js";
import type { TagName } from "../tags.js";
import { presentMembers, typeArgumentsOf, typeOf } from "../types.js";
import { acquisitionOf } from "./acquisitions.js";
import { configuredFor, namesType, operandOf } from "./configured.js";
import {
  CLOSING_NAMES,
  frameResourceOf,
  isOwnDisposable,
  resourceTagOf,
  stateAfterDispose,
} from "./resources.js";

/** What a call does to ordinary values, as far as anyone has said. */
export interface Contract {
  readonly effects: readonly Effect[];
  readonly acquires?: Resource;
  /** The member of the result that the resource is, and the one that is true when there is none. */
  readonly member?: string;
  readonly unless?: string;
}

const NOTHING_KNOWN: Contract = { effects: [] };

/** Tags come first, then settings, then the platform table. */
export const contractOf = memoizeIn((facts: FileFacts, call: Call): Contract => {
  const name = declaredName(facts, call) ?? "";
  const isTagged = facts.usesMarkers || facts.vocabulary.tagged.has(name);
  const described =
    (isTagged && taggedEffects(facts, call)) ||
    (facts.settings.names.has(name) && configuredEffects(facts, call));
  if (!described && platformEntriesOf(facts, call).length > 0) return platformContract(facts, call);
  const acquires = isTagged || mayMake(facts, name) ? acquisitionOf(facts, call) : undefined;
  const effects = described || conventionalEffects(facts, call, acquires);
  return acquires || effects.length > 0 ? { effects, acquires } : NOTHING_KNOWN;
});

export const isEvent = ({ does }: Action): boolean =>
  does === "spend" || does === "transferEach" || does === "lock" || does === "wait";

/** Whether a call may use up, lock or acquire something, going by its name. Most calls may not. */
export function mayStartSomething(facts: FileFacts, call: Call): boolean {
  return (
    facts.usesMarkers ||
    isInVocabulary(facts, call) ||
    entriesNamedLike(facts, call).some(
      ({ effects, acquires }) => acquires !== undefined || effects.some(isEvent),
    )
  );
}

export function startsSomething(facts: FileFacts, call: Call): boolean {
  if (!mayStartSomething(facts, call)) return false;
  const { effects, acquires } = contractOf(facts, call);
  return acquires !== undefined || effects.some(isEvent);
}

function isInVocabulary(facts: FileFacts, call: Call): boolean {
  const name = declaredName(facts, call) ?? "";
  return (
    facts.vocabulary.tagged.has(name) ||
    mayMake(facts, name) ||
    DISPOSERS.includes(name) ||
    mayClose(facts, name)
  );
}

function mayMake({ vocabulary, settings }: FileFacts, name: string): boolean {
  // A type from the settings may come out of any function.
  const isAnyName = settings.acquires.some((entry) => entry.type !== undefined && entry.method === undefined);
  return isAnyName || vocabulary.makers.has(name) || settings.names.has(name);
}

function mayClose({ vocabulary }: FileFacts, name: string): boolean {
  return vocabulary.hasOwnDisposables && CLOSING_NAMES.includes(name);
}

function platformContract(facts: FileFacts, call: Call): Contract {
  const effects = platformEffectsOf(facts, call);
  const maker = platformEntriesOf(facts, call).find((entry) => entry.acquires !== undefined);
  if (maker?.acquires)
    return { effects, acquires: PLATFORM_RESOURCES.get(maker.acquires), member: maker.member };

  // Each frame read from a stream of frames is the reader's to close.
  const receiver = calleeName(call) === "read" ? receiverOf(call) : undefined;
  const chunks = receiver
    ? presentMembers(typeOf(facts, receiver)).flatMap((type) => typeArgumentsOf(facts, type))
    : [];
  const acquires = chunks[0] && frameResourceOf(facts, chunks[0]);
  return acquires ? { effects, acquires, member: "value", unless: "done" } : { effects };
}

function actionOfTag(facts: FileFacts, call: Call, tag: TagName): Action | undefined {
  switch (tag) {
    case "consumes": {
      // A message that cannot be packed leaves its handles as they were.
      const packs = ["pack", "send"].includes(intrinsicCalled(facts, call) ?? "");
      return { does: "spend", state: packs ? { ...MOVED, evenOnThrow: false, detaches: true } : MOVED };
    }
    case "releases":
      return { does: "spend", state: closed(calleeName(call) ?? "") };
    case "borrows":
      return { does: "look" };
    case "lends":
      return { does: "lend", borrows: true };
    case "forwards":
      return { does: "forward" };
    case "locks":
      return { does: "lock", until: "released", mutex: true };
    case "waits":
      return { does: "wait" };
    default:
      return undefined;
  }
}

function taggedEffects(facts: FileFacts, call: Call): readonly Effect[] | undefined {
  const tags = tagsOfCall(facts, call);
  if (tags.length === 0) return undefined;
  const parameters = signatureOf(facts, call)?.parameters ?? [];
  const operandsNamed = (subject: string): Operand[] => {
    if (subject === "this") return ["this"];
    const position = parameters.findIndex(({ name }) => name === subject);
    const positions = call.arguments.map((_, at) => at);
    // The last parameter may be a rest parameter.
    return positions.filter((at) => at === position || (position === parameters.length - 1 && at > position));
  };
  const effects = tags.flatMap(({ name, subject = "this" }) => {
    const action = actionOfTag(facts, call, name);
    return action ? operandsNamed(subject).map((on): Effect => ({ ...action, on })) : [];
  });
  return effects.length > 0 ? effects : undefined;
}

function configuredEffects(facts: FileFacts, call: Call): readonly Effect[] | undefined {
  const { consumes, borrows, releases, acquires } = facts.settings;
  const receiver = receiverOf(call);
  // What hands out resources, as a mutex does, also takes them back, and lives on.
  const isIssuer =
    receiver !== undefined &&
    acquires.some(({ type, method }) => type && method && namesType(facts, type, typeOf(facts, receiver))) &&
    !acquires.some(({ type, method }) => type && !method && namesType(facts, type, typeOf(facts, receiver)));
  const released: Action = { does: "spend", state: closed(calleeName(call) ?? "") };
  const effects = [
    ...configuredFor(facts, consumes, call).map((entry): Effect => ({
      does: "spend",
      state: MOVED,
      on: operandOf(entry, call),
    })),
    ...configuredFor(facts, borrows, call).map((entry): Effect => ({
      does: "look",
      on: operandOf(entry, call),
    })),
    ...configuredFor(facts, releases, call).map((entry): Effect => {
      const on = operandOf(entry, call);
      return on === "this" && isIssuer ? { does: "reclaim", on } : { ...released, on };
    }),
    ...(isIssuer
      ? configuredFor(facts, acquires, call).map((): Effect => ({ does: "issue", on: "this" }))
      : []),
  ];
  return effects.length > 0 ? effects : undefined;
}

/** What follows from the language's own protocol and from names that everyone uses alike. */
function conventionalEffects(
  facts: FileFacts,
  call: Call,
  acquires: Resource | undefined,
): readonly Effect[] {
  const name = calleeName(call) ?? "";
  const receiver = call.type === Syntax.CallExpression ? receiverOf(call) : undefined;
  if (!receiver || receiver.type === Syntax.Super) return [];
  if (DISPOSERS.includes(name)) {
    return [{ does: "spend", state: stateAfterDispose(facts, typeOf(facts, receiver)), on: "this" }];
  }
  if (mayClose(facts, name) && call.arguments.length === 0) {
    const isOwn = presentMembers(typeOf(facts, receiver)).some((type) => isOwnDisposable(facts, type));
    return isOwn ? [{ does: "spend", state: DISPOSED, on: "this" }] : [];
  }
  // The clones of a counted handle share one content.
  const tag = acquires && name === "clone" ? resourceTagOf(facts, typeOf(facts, call)) : undefined;
  return tag && tag.subject === undefined
    ? [{ does: "forward", as: "value", on: "this", member: "value" }]
    : [];
}
