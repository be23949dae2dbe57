import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import type { Effect } from "../effects.js";
import { isTooDeep } from "../expressions.js";
import { constantValueOf, variableOf, type FileFacts } from "../file.js";
import { isOpen } from "../library/fallibility.js";
import { ELEMENT, MAP_KEY, pathText } from "../parts.js";
import { declaredName, entriesNamedLike, platformEffectsOf, platformEntriesOf } from "../platform/lookup.js";
import { NEVER_TRANSFERRED } from "../platform/serializable.js";
import { signatureOf } from "../signatures.js";
import { LONGEST_ALIAS, spelling } from "../spelling.js";
import { calleeName, consumerOf, isCall, isDiscarded, propertyOf, unwrapped, type Call } from "../syntax.js";
import { isPrimitive, mayBePlatformType, presentMembers, propertyOfType, typeOf } from "../types.js";
import { changesBefore, culpritsIn, type Culprit } from "./messages.js";

/** A value that a call clones, and the first part of it that will not arrive. */
export interface Unsendable {
  readonly operand: TSESTree.Node;
  readonly culprit: Culprit;
  /** Whether the call can be given a transfer list at all. */
  readonly takesList: boolean;
}

const clones = (effect: Effect): boolean => effect.does === "need" && effect.access === "clone";
const transfers = ({ does }: Effect): boolean => does === "transferEach";

export function unsendableIn(facts: FileFacts, call: Call): Unsendable | undefined {
  if (!entriesNamedLike(facts, call).some(({ effects }) => effects.some(clones)) || isTooDeep(call))
    return undefined;
  const effects = platformEffectsOf(facts, call);
  const effect = effects.find(clones);
  const argument = effect && effect.on !== "this" ? call.arguments[effect.on] : undefined;
  if (!effect || !argument || argument.type === Syntax.SpreadElement) return undefined;

  const { member } = effect;
  const operand = (member && propertyOf(argument, member)) || argument;
  const culprits = culpritsIn(facts, operand).filter(
    ({ path }) => !member || operand !== argument || path[0] === member,
  );
  if (culprits.length === 0) return undefined;

  const mayTransfer = platformEntriesOf(facts, call).some((entry) => entry.effects.some(transfers));
  const takesList = mayTransfer && signatureOf(facts, call)?.parameters.length !== 1;
  const unlisted = unlistedAmong(facts, culprits, listedIn(facts, call, effects.filter(transfers)));
  const staysHere = declaredName(facts, call) === "structuredClone";
  if (staysHere && isProbe(call)) return undefined;
  const culprit = culprits.find((each) => {
    if (each.reason === "transferOnly") return unlisted.includes(each) && !hasTwinWithList(facts, call);
    // The bytes arrive. Only `structuredClone` goes on to claim that they are still a `Buffer`.
    if (each.reason === "buffer") return staysHere && !each.isOneOfSeveral;
    if (each.reason === "notSend") return mayTransfer && !staysHere;
    return each.reason !== "instance" || each.path.length > 0 || !restoresClass(call);
  });
  return culprit && { operand, culprit, takesList };
}

/** A member of a call's transfer list that can never be transferred, although its type lets it in. */
export function untransferableIn(facts: FileFacts, call: Call): TSESTree.Node | undefined {
  if (!entriesNamedLike(facts, call).some(({ effects }) => effects.some(transfers)) || isTooDeep(call))
    return undefined;
  return listedIn(facts, call, platformEffectsOf(facts, call).filter(transfers))?.find((node) => {
    const types = node.type === Syntax.SpreadElement ? [] : presentMembers(typeOf(facts, unwrapped(node)));
    const isNever = (type: ts.Type): boolean =>
      !type.isIntersection() && mayBePlatformType(facts, type, NEVER_TRANSFERRED);
    return types.length > 0 && types.every(isNever);
  });
}

/** `try { structuredClone(value) } catch { … }` only asks whether the value can be cloned. */
function isProbe(call: Call): boolean {
  const block = consumerOf(call)?.parent;
  return (
    isDiscarded(call) &&
    block?.parent?.type === Syntax.TryStatement &&
    block.parent.block === block &&
    !!block.parent.handler
  );
}

/** In `if (list) post(message, list); else post(message)`, the callers decide what needs a list. */
function hasTwinWithList(facts: FileFacts, call: Call): boolean {
  const choice = facts.sourceCode.getAncestors(call).findLast((node) => node.type === Syntax.IfStatement);
  const [message] = call.arguments;
  if (!choice || !message || call.arguments.length > 1) return false;
  const twin = `${calleeName(call)}(${facts.sourceCode.getText(message)},`;
  return facts.sourceCode.getText(choice).includes(twin);
}

/** `Object.assign(new Doc(), structuredClone(this))` wants the fields only. */
function restoresClass(call: Call): boolean {
  const consumer = consumerOf(call);
  return !!consumer && isCall(consumer) && /^(?:assign|setPrototypeOf)$/.test(calleeName(consumer) ?? "");
}

/** An expression, or the initialiser of the unchanged constant that it names. */
function resolved(facts: FileFacts, start: TSESTree.Node): TSESTree.Node {
  let node = unwrapped(start);
  for (let links = 0; links < LONGEST_ALIAS && node.type === Syntax.Identifier; links++) {
    const initial = constantValueOf(facts, node);
    if (!initial || changesBefore(facts, node)?.size !== 0 || isHandedOver(facts, node)) break;
    node = unwrapped(initial);
  }
  return node;
}

/** A function that is given a list may fill it. */
function isHandedOver(facts: FileFacts, use: TSESTree.Identifier): boolean {
  return !!variableOf(facts, use)?.references.some(({ identifier, init }) => {
    const consumer = consumerOf(identifier);
    return identifier !== use && !init && consumer?.type !== Syntax.MemberExpression;
  });
}

/** The members of a call's transfer list. Undefined if the list cannot be read, and so may hold anything. */
function listedIn(facts: FileFacts, call: Call, effects: readonly Effect[]): TSESTree.Node[] | undefined {
  if (call.arguments.some(({ type }) => type === Syntax.SpreadElement)) return undefined;
  const listed: TSESTree.Node[] = [];
  for (const { on, member } of effects) {
    const argument = on === "this" ? undefined : call.arguments[on];
    if (!argument) continue;
    const holder = resolved(facts, argument);
    const isSpeltOut =
      holder.type === Syntax.ObjectExpression &&
      holder.properties.every(({ type }) => type === Syntax.Property);
    if (isSpeltOut || holder.type === Syntax.ArrayExpression) {
      const written = member ? propertyOf(holder, member) : isSpeltOut ? undefined : holder;
      const list = written && resolved(facts, written);
      if (list && list.type !== Syntax.ArrayExpression) return undefined;
      listed.push(...(list?.elements ?? []).filter((element) => element !== null));
    } else if (mayHoldList(facts, argument, member)) return undefined;
  }
  return listed;
}

function mayHoldList(facts: FileFacts, argument: TSESTree.Node, member: string | undefined): boolean {
  return presentMembers(typeOf(facts, argument)).some(
    (type) =>
      isOpen(type) ||
      (!isPrimitive(type) && (member ? propertyOfType(facts, type, member) : type.getNumberIndexType())),
  );
}

/** The transfer-only parts of a message that no member of the list can be. */
function unlistedAmong(
  facts: FileFacts,
  culprits: readonly Culprit[],
  listed: readonly TSESTree.Node[] | undefined,
): Culprit[] {
  if (!listed) return [];
  const parts = culprits
    .filter(({ reason }) => reason === "transferOnly")
    .map((culprit) => ({ culprit, name: pathText(spelling(facts, culprit.source), culprit.within) }));
  const members = parts.length > 0 ? listed.map((node) => ({ node, name: spelling(facts, node) })) : [];
  const otherEnd = (name: string): string =>
    name.replace(/\.port([12])$/, (_, end) => (end === "1" ? ".port2" : ".port1"));

  return parts
    .filter(({ culprit, name }) => {
      const isOneOfMany = culprit.within.includes(ELEMENT) || culprit.within.includes(MAP_KEY);
      return !members.some((member) => {
        if (member.name === name) return true;
        const isAnother = member.name === otherEnd(name) || parts.some((part) => part.name === member.name);
        return (isOneOfMany || !isAnother) && mayBe(facts, member.node, culprit.typeName ?? "");
      });
    })
    .map(({ culprit }) => culprit);
}

function mayBe(facts: FileFacts, member: TSESTree.Node, typeName: string): boolean {
  if (member.type === Syntax.SpreadElement) return true;
  const type = typeOf(facts, unwrapped(member));
  const isVague = presentMembers(type).some((each) => isOpen(each) || !each.getSymbol());
  return isVague || mayBePlatformType(facts, type, [typeName]);
}
