import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "../compiler.js";
import { closed, DISPOSED, DISPOSERS, type Resource, type SpentState } from "../effects.js";
import type { FileFacts } from "../file.js";
import { isBorrow, markerOf, searchContents } from "../markers.js";
import { memoizeInProgram } from "../memo.js";
import { childrenOf, implementationOf, writtenBy } from "../mutation.js";
import { isPlatformSymbol, originOf } from "../origin.js";
import { PLATFORM_RESOURCES, PRODUCERS, type PlatformResource } from "../platform/resources.js";
import { calleeName, isFunction, keyName } from "../syntax.js";
import { tagsOf, type Tag } from "../tags.js";
import {
  intersectionMembers,
  isPrimitive,
  lineageOf,
  mayBePlatformType,
  propertyOfType,
  successMembers,
  symbolOf,
  typeArgumentsOf,
  typeOf,
  wellKnownMember,
} from "../types.js";
import { namesType } from "./configured.js";

/** Methods that end a value's use, wherever they are found. */
export const CLOSING_NAMES: readonly string[] = [
  "close",
  "dispose",
  "release",
  "destroy",
  "free",
  "terminate",
  "disconnect",
];
/** Methods that may well release a value, so that calling one is no leak. */
const ENDING_NAMES = [
  ...CLOSING_NAMES,
  ...["end", "stop", "abort", "cancel", "commit", "rollback", "unlock", "finish", "finalize", "cleanup"],
  ...["unsubscribe", "disposeAsync", "shutdown", "kill", "quit", "move"],
];
const CONTENT_DEPTH = 3;

function platformResourceOf(facts: FileFacts, type: ts.Type): PlatformResource | undefined {
  const symbol = lineageOf(facts, type).find(
    (one) => PLATFORM_RESOURCES.has(one.name) && isPlatformSymbol(one),
  );
  return symbol && PLATFORM_RESOURCES.get(symbol.name);
}

/** The `@resource` tag of a type or of one that it extends. */
export const resourceTagOf = memoizeInProgram((facts: FileFacts, type: ts.Type): Tag | undefined => {
  return lineageOf(facts, type)
    .flatMap((symbol) => symbol.declarations ?? [])
    .flatMap(tagsOf)
    .find(({ name }) => name === "resource");
});

function disposerOf(facts: FileFacts, type: ts.Type): ts.Symbol | undefined {
  return wellKnownMember(facts, type, "dispose") ?? wellKnownMember(facts, type, "asyncDispose");
}

/** A `Disposable` of the user's own making. Another package's may need no care at all. */
export const isOwnDisposable = memoizeInProgram((facts: FileFacts, type: ts.Type): boolean => {
  const declaration = disposerOf(facts, type)?.declarations?.[0];
  if (!declaration || (wellKnownMember(facts, type, "iterator") && propertyOfType(facts, type, "next")))
    return false;
  if (originOf(declaration) === "project") return true;
  const foreign = lineageOf(facts, type).filter(
    (symbol) => !symbol.declarations?.every((node) => originOf(node) === "project"),
  );
  return foreign.every(({ name }) => name === "Disposable" || name === "AsyncDisposable");
});

/** The obligation that comes with a new value of this type, if there is one. */
export const resourceOf = memoizeInProgram((facts: FileFacts, type: ts.Type): Resource | undefined => {
  const resources = successMembers(type).map((member) => resourceOfMember(facts, member, 0));
  return resources.includes(undefined) ? undefined : resources[0];
});

function resourceOfMember(facts: FileFacts, type: ts.Type, depth: number): Resource | undefined {
  const marker = markerOf(facts, type);
  if (isPrimitive(type) || isBorrow(marker) || marker === "Shared") return undefined;
  const platform = platformResourceOf(facts, type);
  if (platform) return platform.optional ? undefined : platform;

  const tag = resourceTagOf(facts, type);
  const isConfigured = facts.settings.acquires.some(
    (entry) => entry.type !== undefined && entry.method === undefined && namesType(facts, entry.type, type),
  );
  const contents = intersectionMembers(type).flatMap((part) => typeArgumentsOf(facts, part));
  // `@resource T` names a type parameter; any other word is the start of a remark.
  const dependsOnContent = tag?.subject !== undefined && contents.length > 0;
  const mustRelease = dependsOnContent
    ? contents.some((content) => holdsResource(facts, content, depth + 1))
    : tag !== undefined || isConfigured || isOwnDisposable(facts, type);
  return mustRelease ? describeResource(facts, type) : undefined;
}

function holdsResource(facts: FileFacts, type: ts.Type, depth: number): boolean {
  return (
    depth <= CONTENT_DEPTH &&
    searchContents(facts, type, (member) => {
      if (resourceOfMember(facts, member, depth)) return true;
      // Dropping walks plain objects and collections, and stops at any other class.
      const isInstance = lineageOf(facts, member).some(({ flags }) => flags & compiler.SymbolFlags.Class);
      return isInstance || isBorrow(markerOf(facts, member)) ? false : undefined;
    })
  );
}

/** How a value of this type would be released, given that it must be. */
export const describeResource = memoizeInProgram((facts: FileFacts, declared: ts.Type): Resource => {
  const [type = declared] = successMembers(declared);
  const name = lineageOf(facts, type).find((symbol) => !/^(?:__|Owned|Unique)/.test(symbol.name))?.name;
  const configured = facts.settings.releases.flatMap((entry) => entry.method ?? []);
  const methods = [...configured, ...ENDING_NAMES, ...facts.vocabulary.releasers];
  const tagged = type
    .getProperties()
    .filter((member) =>
      member.declarations?.flatMap(tagsOf).some((tag) => tag.name === "releases" && tag.subject === "this"),
    );
  const contents = intersectionMembers(type).flatMap((part) => typeArgumentsOf(facts, part));
  const needsAwait = [type, ...contents].some(
    (one) => disposerOf(facts, one) && !wellKnownMember(facts, one, "dispose"),
  );
  return {
    name: name ?? "value",
    releasers: [
      ...tagged.map((member) => member.name),
      ...methods.filter((method) => type.getProperty(method)),
      ...DISPOSERS,
    ],
    declaration: disposerOf(facts, type) && (needsAwait ? "await using" : "using"),
    ignorable: name === "Disposable",
    callable: type.getCallSignatures().length > 0,
  };
});

/** A frame that comes out of a decoder or a stream is its receiver's to close. */
export function frameResourceOf(facts: FileFacts, type: ts.Type): Resource | undefined {
  return mayBePlatformType(facts, type, ["VideoFrame", "AudioData"]) ? resourceOf(facts, type) : undefined;
}

/** The resource that the platform hands to this function, as it does to a decoder's `output`. */
export function producedFor(facts: FileFacts, node: TSESTree.Node): Resource | undefined {
  const { parent: option } = node;
  const call = option?.type === Syntax.Property ? option.parent.parent : undefined;
  if (option?.type !== Syntax.Property || call?.type !== Syntax.NewExpression || !isFunction(node))
    return undefined;
  const [parameter] = node.params;
  const isReceiver = PRODUCERS.get(calleeName(call) ?? "") === keyName(option.key, option.computed);
  if (!parameter || !isReceiver || !/Frame|AudioData|Decoder/.test(facts.sourceCode.getText(call)))
    return undefined;
  return isPlatformSymbol(symbolOf(facts, call.callee))
    ? frameResourceOf(facts, typeOf(facts, parameter))
    : undefined;
}

/** What is left of a value of this type once it has been disposed. */
export const stateAfterDispose = memoizeInProgram((facts: FileFacts, declared: ts.Type): SpentState => {
  const [type = declared] = successMembers(declared);
  return platformResourceOf(facts, type)?.afterRelease ?? (resourceTagOf(facts, type) ? closed() : DISPOSED);
});

const QUERY_NAME = /^(?:is|has|get|to|count|size|length|peek)(?![a-z])/;
const TIDYING_NAME = /^(?:off|remove(?:Event|All)?Listeners?|unref)$/;
const RESTART_NAME = /^(?:re)?(?:open|connect|start|init|initiali[sz]e|set|load|acquire)$/;

/** A disposed value may be opened again. */
export function restarts(method: string): boolean {
  return RESTART_NAME.test(method);
}

/** Whether a method of a disposed value may fail or do harm. One that only computes an answer may not. */
export function needsLiveReceiver(facts: FileFacts, receiver: TSESTree.Node, method: string): boolean {
  if (ENDING_NAMES.includes(method) || TIDYING_NAME.test(method) || facts.vocabulary.releasers.has(method))
    return false;
  const declaration = propertyOfType(facts, typeOf(facts, receiver), method)?.valueDeclaration;
  if (!declaration || originOf(declaration) === "platform") return false;
  const implementation = implementationOf(declaration);
  if (!implementation) return !QUERY_NAME.test(method);
  const pending: ts.Node[] = [implementation.body];
  for (const node of pending) {
    if (compiler.isThrowStatement(node) || compiler.isAwaitExpression(node) || writtenBy(node)) return true;
    if (compiler.isCallExpression(node)) {
      const isCommand = compiler.isExpressionStatement(node.parent) && !node.getText().startsWith("console.");
      if (isCommand || (!QUERY_NAME.test(method) && reachesResource(facts, node))) return true;
    }
    pending.push(...childrenOf(node));
  }
  return false;
}

function reachesResource(facts: FileFacts, { expression }: ts.CallExpression): boolean {
  if (!compiler.isPropertyAccessExpression(expression)) return false;
  const holder = expression.expression;
  return (
    holder.kind !== compiler.SyntaxKind.ThisKeyword &&
    !!resourceOf(facts, facts.checker.getTypeAtLocation(holder))
  );
}
