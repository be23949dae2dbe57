/** What the markers and tags on a signature ask of a call's operands. */
import type { Declaration } from "../compiler/declaration.js";
import type { Signature, Sym } from "../compiler/symbol.js";
import { calleeName, receiverOf } from "../compiler/syntax.js";
import type { Tag } from "../compiler/tags.js";
import type { Call, Expression } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { STORING } from "../models/conventions.js";
import {
  intrinsicDeclared,
  isBorrow,
  isOwning,
  markerOf,
  seesMarkers,
  successMembers,
  taggedDeclarations,
  type Marker,
} from "./markers.js";
import { remembered, type Project } from "./project.js";

/** Their parameters are spelt for inference, and show no marker. */
const LENDING_INTRINSICS = new Map<string | undefined, Marker>([
  ["borrow", "Borrowed"],
  ["borrowMut", "BorrowedMut"],
]);

/** What a signature asks of one operand. */
export interface Expectation {
  readonly marker: Marker | undefined;
  readonly type: Type | undefined;
  /** A collection keeps the argument. */
  readonly stores: boolean;
}

const NO_EXPECTATION: Expectation = { marker: undefined, type: undefined, stores: false };
const STORED: Expectation = { ...NO_EXPECTATION, stores: true };

export function expectationOf(project: Project, call: Call, position: number): Expectation {
  const signature = seesMarkers(project, call.file) ? project.program.signatureOf(call) : undefined;
  if (!signature) return NO_EXPECTATION;
  if (fillsCollection(project, call)) return STORED;
  const relay = relayOf(project, call);
  if (relay && position >= relay.from) return relayedAt(project, call, relay, position);
  const expectation = expectationIn(project, signature, position);
  // A collection of `Owned` takes what it stores, not what it looks up.
  return expectation.stores && !STORING.test(calleeName(call) ?? "") ? NO_EXPECTATION : expectation;
}

/** `new Set([doc])` stores as `add` does, although its parameter's type is only inferred. */
function fillsCollection(project: Project, call: Call): boolean {
  if (!call.isNew || call.arguments[0]?.kind !== "Array") return false;
  const type = project.program.typeOf(call);
  const contents = type.typeArguments.map((content) => markerOf(project, content));
  return contents.some(isOwning) && !contents.some(isBorrow) && type.mayBePlatform(["Set", "Map"]);
}

const expectationsOf = remembered<Signature, Expectation[]>(() => []);

function expectationIn(project: Project, signature: Signature, position: number): Expectation {
  return (expectationsOf(project, signature)[position] ??= expectationAt(project, signature, position));
}

/** A call of the platform's that passes its arguments on to another function. */
export interface Relay {
  readonly callee: Expression;
  /** The position of the first operand that is passed on. For a member of `Function` that is the receiver. */
  readonly from: number;
  readonly when: "now" | "bound" | "later" | "often";
}

const RELAYS = new Map<string | undefined, Omit<Relay, "callee">>([
  ["call", { from: 0, when: "now" }],
  ["apply", { from: 0, when: "now" }],
  ["bind", { from: 0, when: "bound" }],
  ["setTimeout", { from: 2, when: "later" }],
  ["setInterval", { from: 2, when: "often" }],
  ["setImmediate", { from: 1, when: "later" }],
  ["nextTick", { from: 1, when: "later" }],
]);

export function isPlatformCall({ program }: Project, call: Call): boolean {
  return program.signatureOf(call)?.declaration?.origin === "platform";
}

export function relayOf(project: Project, call: Call): Relay | undefined {
  const relay = RELAYS.get(calleeName(call));
  const callee = relay && (relay.from === 0 ? receiverOf(call) : call.arguments[0]);
  if (!callee || callee.kind === "Spread" || !isPlatformCall(project, call)) return undefined;
  return project.program.typeOf(callee).callSignatures.length > 0 ? { ...relay, callee } : undefined;
}

function relayedAt(project: Project, call: Call, { callee, from }: Relay, position: number): Expectation {
  // Of several overloads, the compiler passes arguments on to the last.
  const signature = project.program.typeOf(callee).callSignatures.at(-1)!;
  if (from > 0 || (position > 0 && calleeName(call) !== "apply"))
    return { ...expectationIn(project, signature, position - (from || 1)), stores: false };
  if (position > 0) return { ...NO_EXPECTATION, type: project.program.resolvedSignatureOf(call)?.typeAt(1) };
  const type = signature.thisType;
  return { marker: type && markerOf(project, type), type, stores: false };
}

function expectationAt(project: Project, signature: Signature, position: number): Expectation {
  const type = signature.typeAt(position);
  if (!type) return NO_EXPECTATION;
  const marker =
    LENDING_INTRINSICS.get(intrinsicDeclared(signature.declaration)) ?? markerOfParameter(project, type);
  return { marker, type, stores: signature.takesContentAt(position) };
}

/** `Owned<Doc> | PromiseLike<Owned<Doc>>`, as a promise's `resolve` has it, takes an owned value too. */
function markerOfParameter(project: Project, type: Type): Marker | undefined {
  const members = type.kind === "union" ? successMembers(type).filter(({ isPrimitive }) => !isPrimitive) : [];
  return markerOf(project, type) ?? members.map((member) => markerOf(project, member)).find(isOwning);
}

/** The marker on a method's `this` parameter. */
export function receiverMarkerOf(project: Project, call: Call): Marker | undefined {
  const type = seesMarkers(project, call.file) ? project.program.signatureOf(call)?.thisType : undefined;
  return type && markerOf(project, type);
}

/** The tags of the overload that is called. */
export function tagsOfCall(project: Project, call: Call): readonly Tag[] {
  if (taggedDeclarations(project).length === 0) return [];
  const { program } = project;
  const own = program.signatureOf(call)?.declaration?.tags ?? [];
  const symbol = own.length > 0 || call.isNew ? undefined : program.symbolOf(call.callee);
  return symbol ? tagsOfSymbol(project, symbol) : own;
}

/** A comment on a variable or property, or on the member that a method implements or overrides. */
export const tagsOfSymbol = remembered((_, { declarations: [first, overload] }: Sym): readonly Tag[] => {
  if (!first || overload) return [];
  return first.tags.length > 0 ? first.tags : inheritedBy(first).flatMap(({ tags }) => tags);
});

/** The members of other types that a method implements or overrides. */
export function inheritedBy(member: Declaration): readonly Declaration[] {
  const { kind, owner, name } = member;
  if (kind !== "method" || owner?.kind !== "class" || name === undefined) return [];
  return owner.heritage.flatMap((base) => base.property(name)?.declarations ?? []);
}
