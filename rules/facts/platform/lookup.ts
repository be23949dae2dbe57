import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "../compiler.js";
import type { Effect, Proviso } from "../effects.js";
import type { FileFacts } from "../file.js";
import { memoizeFor, memoizeIn } from "../memo.js";
import { isPlatformSymbol, originOf } from "../origin.js";
import {
  calleeName,
  consumerOf,
  isAwaited,
  keyName,
  propertyOf,
  receiverOf,
  unwrapped,
  type Call,
} from "../syntax.js";
import {
  isUnknowable,
  lineageOf,
  mayBePlatformType,
  presentMembers,
  propertyOfType,
  symbolOf,
  typeOf,
} from "../types.js";
import { BODY_ENTRIES } from "./bodies.js";
import type { PlatformEntry } from "./entry.js";
import { RESOURCE_ENTRIES } from "./resources.js";
import { STREAM_ENTRIES } from "./streams.js";
import { TRANSFER_ENTRIES } from "./transfers.js";

export const PLATFORM_ENTRIES: readonly PlatformEntry[] = [
  ...TRANSFER_ENTRIES,
  ...BODY_ENTRIES,
  ...STREAM_ENTRIES,
  ...RESOURCE_ENTRIES,
];

const ENTRIES_BY_NAME = new Map<string, PlatformEntry[]>();
for (const entry of PLATFORM_ENTRIES) {
  for (const name of entry.calls) ENTRIES_BY_NAME.set(name, [...(ENTRIES_BY_NAME.get(name) ?? []), entry]);
}

/** The name under which the callee was declared, which an import or a re-export may have changed. */
export function declaredName(facts: FileFacts, call: Call): string | undefined {
  const callee = unwrapped(call.callee);
  return (callee.type === Syntax.Identifier && renamedImports(facts).get(callee.name)) || calleeName(call);
}

const renamedImports = memoizeFor((facts: FileFacts): ReadonlyMap<string, string> => {
  // Following every import to its declaration is worth it only when someone has described a function.
  const follows = facts.settings.names.size > 0 || (!facts.usesMarkers && facts.vocabulary.tagged.size > 0);
  const specifiers = facts.sourceCode.ast.body.flatMap((node) =>
    node.type === Syntax.ImportDeclaration ? node.specifiers : [],
  );
  return new Map(
    specifiers.map((specifier) => {
      const declaration = follows ? symbolOf(facts, specifier.local)?.declarations?.[0] : undefined;
      const declared =
        declaration &&
        !compiler.isSourceFile(declaration) &&
        compiler.getNameOfDeclaration(declaration)?.getText();
      const imported =
        specifier.type === Syntax.ImportSpecifier ? keyName(specifier.imported, false) : undefined;
      return [specifier.local.name, declared || (imported ?? specifier.local.name)];
    }),
  );
});

/** The entries that a call could match, going by its name and the text around it. */
export function entriesNamedLike(facts: FileFacts, call: Call): readonly PlatformEntry[] {
  const name = declaredName(facts, call);
  const entries = ENTRIES_BY_NAME.get(call.type === Syntax.NewExpression ? `new ${name}` : (name ?? ""));
  if (!entries) return [];
  const hasArgument = call.arguments.some(({ type }) => type !== Syntax.SpreadElement);
  return entries.filter(
    ({ hint, isNullary }) => !(isNullary && hasArgument) && (!hint || isHinted(facts, hint)),
  );
}

const isHinted = memoizeIn(({ sourceCode }: FileFacts, hint: RegExp): boolean => hint.test(sourceCode.text));

/** The interface, class or module in which a declaration stands. */
function ownerName(declaration: ts.Node): string | undefined {
  const owner = compiler.findAncestor(
    declaration.parent,
    (node) =>
      compiler.isInterfaceDeclaration(node) ||
      compiler.isClassDeclaration(node) ||
      compiler.isModuleDeclaration(node),
  );
  return (owner as ts.ModuleDeclaration | undefined)?.name?.text.replace(/^node:/, "");
}

/** The table's entries for a call. A user's function of the same name has none. */
export function platformEntriesOf(facts: FileFacts, call: Call): readonly PlatformEntry[] {
  const candidates = entriesNamedLike(facts, call);
  return candidates.length === 0 ? candidates : confirmedEntries(facts, call);
}

const confirmedEntries = memoizeIn((facts: FileFacts, call: Call): readonly PlatformEntry[] => {
  const candidates = entriesNamedLike(facts, call);
  const receiver = receiverOf(call);
  const name = calleeName(call);
  if (receiver && name?.startsWith("Symbol.")) return entriesOfProtocol(facts, typeOf(facts, receiver), name);

  const callee = unwrapped(call.callee);
  let declarations = symbolOf(facts, callee)?.declarations ?? [];
  // `const { port1 } = …` and `const post = port.postMessage` keep the platform's signature.
  if (callee.type === Syntax.Identifier && !declarations.some((node) => originOf(node) === "platform")) {
    declarations = typeOf(facts, callee).getSymbol()?.declarations ?? [];
  }
  const owners = declarations.filter((node) => originOf(node) === "platform").map(ownerName);
  const matches = owners.map((owner) => candidates.filter(({ of }) => !of || of.includes(owner ?? "")));
  // The receiver may be a union, of which only some members do this.
  return matches.some(({ length }) => length === 0) ? [] : [...new Set(matches.flat())];
});

/** The entries for a well-known symbol, which syntax such as `for await` and `using` calls unseen. */
export function entriesOfProtocol(facts: FileFacts, type: ts.Type, name: string): readonly PlatformEntry[] {
  const owners = presentMembers(type)
    .flatMap((member) => lineageOf(facts, member))
    .filter(isPlatformSymbol);
  return (ENTRIES_BY_NAME.get(name) ?? []).filter(({ of }) =>
    owners.some((owner) => of?.includes(owner.name)),
  );
}

/** The effects of the matching entries whose provisos this call meets. */
export function platformEffectsOf(facts: FileFacts, call: Call): readonly Effect[] {
  return platformEntriesOf(facts, call)
    .flatMap((entry) => entry.effects)
    .filter(
      (effect) => (effect.on === "this" || effect.on < call.arguments.length) && applies(facts, call, effect),
    );
}

function applies(facts: FileFacts, call: Call, effect: Effect): boolean {
  const { type, without, awaited, drained, arguments: count = 0 }: Proviso = effect.when ?? {};
  if (
    call.arguments.length < count ||
    (awaited && !isAwaited(call)) ||
    (drained && !isDrainedAtOnce(facts, call))
  )
    return false;
  if (without && mayHaveOption(facts, call, without)) return false;
  const operand = effect.on === "this" ? receiverOf(call) : call.arguments[effect.on];
  if (effect.does === "transferEach" && operand && isNoList(operand, effect.member)) return false;
  if (!type) return true;
  if (!operand || operand.type === Syntax.Literal || operand.type === Syntax.BinaryExpression) return false;
  const own = typeOf(facts, unwrapped(operand));
  const option = effect.member === undefined ? undefined : propertyOf(operand, effect.member);
  const field = effect.member === undefined || option ? undefined : propertyOfType(facts, own, effect.member);
  const part = option ? typeOf(facts, unwrapped(option)) : field && facts.checker.getTypeOfSymbol(field);
  // A wrapper that takes any `RequestInfo` or `BodyInit` is nearly always given a string.
  const fits = (candidate: ts.Type | undefined): boolean => {
    const members = candidate ? presentMembers(candidate) : [];
    return members.length > 0 && members.every((member) => mayBePlatformType(facts, member, type));
  };
  return fits(own) || fits(part);
}

/** Most options that could carry a transfer list are written out, and have none. */
function isNoList(operand: TSESTree.Node, member: string | undefined): boolean {
  if (operand.type === Syntax.Literal) return true;
  if (operand.type !== Syntax.ObjectExpression) return false;
  return (
    member === undefined ||
    operand.properties.every(
      (each) => each.type === Syntax.Property && (keyName(each.key, each.computed) ?? member) !== member,
    )
  );
}

function isDrainedAtOnce({ sourceCode }: FileFacts, call: Call): boolean {
  const consumer = consumerOf(call);
  if (consumer?.type === Syntax.ForOfStatement)
    return consumer.await && !/\bbreak\b/.test(sourceCode.getText(consumer.body));
  return (
    consumer?.type === Syntax.CallExpression &&
    isAwaited(consumer) &&
    /^(?:pipeline|text|json|buffer|finished)$/.test(calleeName(consumer) ?? "")
  );
}

function mayHaveOption(
  facts: FileFacts,
  call: Call,
  [position, ...names]: NonNullable<Proviso["without"]>,
): boolean {
  const options = call.arguments[position];
  if (!options) return false;
  const literal = unwrapped(options);
  if (
    literal.type === Syntax.ObjectExpression &&
    literal.properties.every(({ type }) => type === Syntax.Property)
  ) {
    return names.some((name) => propertyOf(literal, name));
  }
  const type = typeOf(facts, options);
  return isUnknowable(type) || names.some((name) => propertyOfType(facts, type, name));
}
