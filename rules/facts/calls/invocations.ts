/** Small questions about one call and its result that lowering asks as it goes. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { type FileFacts } from "../file.js";
import { containsBorrow } from "../markers.js";
import { writesReceiver } from "../mutation.js";
import { intrinsicCalled, signatureOf } from "../signatures.js";
import { calleeName, receiverOf, type Call } from "../syntax.js";
import { tagsOf } from "../tags.js";
import {
  isPrimitive,
  mayBePlatformType,
  mayBePromise,
  presentMembers,
  settledType,
  symbolOf,
  typeOf,
} from "../types.js";
import { receiverMarkerOf } from "./parameters.js";
import { resourceOf, resourceTagOf } from "./resources.js";

export function isCollectionStore(facts: FileFacts, call: Call): boolean {
  const receiver = receiverOf(call);
  if (!receiver || !["push", "unshift", "add", "set"].includes(calleeName(call) ?? "")) return false;
  return mayBePlatformType(facts, typeOf(facts, receiver), ["Array", "Set", "Map"]);
}

/** A result that does its work only when it is read. */
export function isLazy(facts: FileFacts, type: ts.Type): boolean {
  const generators = [
    "Generator",
    "AsyncGenerator",
    "AsyncIterable",
    "AsyncIterableIterator",
    "AsyncIterator",
  ];
  return mayBePlatformType(facts, type, [
    ...generators,
    "ReadableStream",
    "WritableStream",
    "Readable",
    "Writable",
  ]);
}

/** The function in this file that a method call runs. */
export function localMethodOf(
  facts: FileFacts,
  callee: TSESTree.MemberExpression,
): TSESTree.Node | undefined {
  const declarations = symbolOf(facts, callee)?.declarations ?? [];
  // The members of a union have one each, and any of them may run.
  if (new Set(declarations.map(({ parent }) => parent)).size !== 1) return undefined;
  const member = declarations.map((declaration) => facts.esNode(declaration)).at(-1);
  const isMember =
    (member?.type === Syntax.MethodDefinition && member.kind === "method") ||
    member?.type === Syntax.PropertyDefinition ||
    (member?.type === Syntax.Property && member.kind === "init");
  return (isMember && member.value) || undefined;
}

/** A class that is tagged, or a method whose `this` is marked, has said itself what needs exclusive access. */
export function mutatesReceiver(facts: FileFacts, call: Call): boolean {
  const owner = signatureOf(facts, call)?.declaration?.parent;
  return (
    !(owner && tagsOf(owner).length > 0) && !receiverMarkerOf(facts, call) && writesReceiver(facts, call)
  );
}

export function isListOfPromises(facts: FileFacts, type: ts.Type): boolean {
  const element = type.getNumberIndexType();
  return !!element && mayBePromise(facts, element);
}

/** The result as it is declared, where that settles the question without resolving a generic call. */
function declaredResultOf(facts: FileFacts, call: Call): ts.Type | undefined {
  return signatureOf(facts, call)?.getReturnType();
}

export function givesBorrow(facts: FileFacts, call: Call): boolean {
  const declared = declaredResultOf(facts, call);
  if (!declared || isPrimitive(declared)) return false;
  return intrinsicCalled(facts, call)?.startsWith("borrow") || containsBorrow(facts, typeOf(facts, call));
}

export function givesPromise(facts: FileFacts, call: Call): boolean {
  const declared = declaredResultOf(facts, call);
  return !!declared && mayBePromise(facts, declared);
}

export function givesItsOwnKind(facts: FileFacts, call: Call): boolean {
  const receiver = receiverOf(call);
  const own = receiver && resourceOf(facts, typeOf(facts, receiver));
  const declared = own && declaredResultOf(facts, call);
  return !!own && !!declared && resourceOf(facts, settledType(facts, declared))?.name === own.name;
}

/** Whether a constructor or method of a class that is tagged `@resource` gives another such. */
export function isCountedHandle(facts: FileFacts, call: Call): boolean {
  const isTagged = (node: TSESTree.Node | undefined): boolean =>
    !!node && presentMembers(typeOf(facts, node)).some((type) => resourceTagOf(facts, type));
  return (
    facts.usesMarkers && isTagged(call) && (call.type === Syntax.NewExpression || isTagged(receiverOf(call)))
  );
}
