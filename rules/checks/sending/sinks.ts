/** The calls that clone or transfer, and what is wrong with their operands. */
import { isExpectedToFail } from "../../analyse/ordinary/questions/blame.js";
import {
  ancestorsOf,
  calleeName,
  constantBehind,
  consumerOf,
  contains,
  functionAround,
  isDiscarded,
  nodesIn,
  propertyOf,
} from "../../compiler/syntax.js";
import type { Call, Expression, Node, SourceFile } from "../../compiler/tree.js";
import { SENT_WITH, type Effect, type Path } from "../../contracts/contract.js";
import { declaredContractOf } from "../../contracts/declared.js";
import type { Project } from "../../contracts/project.js";
import { mayBeDeclared } from "../../contracts/vocabulary.js";
import { STORING_SINKS } from "../../models/web/serializable.js";
import { builtInCalled, operandOf } from "../values/callees.js";
import type { Flaw, Reason } from "./flaws.js";
import { isPooled, isUntransferable, listedIn, unlistedAmong, type Listed } from "./lists.js";
import { culpritsIn } from "./messages.js";
import { clonedByWrapper } from "./wrappers.js";

export interface Unsendable {
  readonly call: Call;
  readonly operand: Expression;
  /** The first part of a message that will not arrive, or why a member of the transfer list cannot be there. */
  readonly flaw: Flaw | "untransferable" | "pooled";
}

interface Sink {
  readonly call: Call;
  readonly message: Path | undefined;
  readonly lists: readonly Path[];
}

export function unsendablesIn(project: Project, file: SourceFile, isStrict: boolean): Unsendable[] {
  const calls = nodesIn(file, "Call").filter(
    (call) => call.arguments.length > 0 && mayBeDeclared(project, call),
  );
  project.program.expectSymbols(() => calls.map(({ callee }) => callee));
  return calls.flatMap((call) => {
    const declared = declaredContractOf(project, call);
    if (!declared) return throughWrapper(project, call, isStrict) ?? [];
    const sink = sinkOf(call, declared.effects);
    if (!sink.message && sink.lists.length === 0) return [];
    const listed = listedIn(project, call, sink.lists);
    return inMessage(project, sink, listed, isStrict) ?? inList(project, call, listed ?? []) ?? [];
  });
}

/** These fail whichever call clones them, and whatever is in its transfer list. */
const ALWAYS_WRONG: readonly Reason[] = ["function", "symbol", "builtIn", "instance", "container", "failure"];

/**
 * Only a package's typings say that its data has a function or an instance in it. They often name what is left out
 * at run time, or an instance that serves as data, and the program has neither put it there nor asked for it.
 */
function isHearsay({ reason, isForeign }: Flaw): boolean {
  return !!isForeign && (reason === "instance" || reason === "function");
}

function throughWrapper(project: Project, call: Call, isStrict: boolean): Unsendable | undefined {
  const matters = (flaw: Flaw): boolean =>
    ALWAYS_WRONG.includes(flaw.reason) && !isTransferable(flaw) && (isStrict || !isHearsay(flaw));
  for (const operand of clonedByWrapper(project, call)) {
    const [flaw] = culpritsIn(project, operand, [], matters);
    if (flaw) return { call, operand, flaw };
  }
  return undefined;
}

function sinkOf(call: Call, effects: readonly Effect[]): Sink {
  const lists = effects.filter((effect) => effect.does === "spend" && effect.each).map(({ on }) => on);
  const cloned = effects
    .filter((effect) => effect.does === "use" && effect.access === "clone")
    .map(({ on }) => on);
  return { call, lists, message: cloned.find((on) => !lists.some((list) => `${list}` === `${on}`)) };
}

function inList(project: Project, call: Call, listed: Listed): Unsendable | undefined {
  for (const operand of listed.filter((each) => each.kind !== "Spread")) {
    if (isUntransferable(project, operand)) return { call, operand, flaw: "untransferable" };
    if (isPooled(project, operand)) return { call, operand, flaw: "pooled" };
  }
  return undefined;
}

function inMessage(
  project: Project,
  { call, message, lists }: Sink,
  listed: Listed | undefined,
  isStrict: boolean,
): Unsendable | undefined {
  const [root, key] = message ?? [];
  const argument = operandOf(call, root);
  const name = builtInCalled(project, call) ?? "";
  const staysHere = name === "structuredClone";
  if (!argument || carriesItsList(project, argument) || isProbe(call, staysHere)) return undefined;
  const operand = (key && propertyOf(argument, key)) || argument;

  const matters = (flaw: Flaw): boolean => {
    const { reason, keys, isOneOfSeveral, typeName } = flaw;
    if (!isStrict && isHearsay(flaw)) return false;
    // The bytes arrive. Only `structuredClone` goes on to claim that they are still a `Buffer`.
    if (reason === "buffer") return staysHere && !isOneOfSeveral;
    if (reason === "notSend") return lists.length > 0 && !staysHere;
    // `ArrayBufferLike` is nearly always the unshared kind.
    if (reason === "notStored")
      return STORING_SINKS.includes(name) && !(isOneOfSeveral && typeName === "SharedArrayBuffer");
    return reason !== "instance" || keys.length > 0 || !restoresClass(project, call);
  };
  const culprits = [...culpritsIn(project, operand, key && operand === argument ? [key] : [], matters)];
  if (culprits.length === 0) return undefined;

  const movable = culprits.filter(isTransferable);
  const unlisted = listed && !hasTwinWithList(call) ? unlistedAmong(project, movable, listed) : [];
  const flaw = culprits.find((each) => !movable.includes(each) || unlisted.includes(each));
  const takesList = lists.length > 0 && project.program.signatureOf(call)?.parameters.length !== 1;
  return (
    flaw && {
      call,
      operand,
      flaw: flaw.reason === "transferOnly" && !takesList ? { ...flaw, reason: "builtIn" } : flaw,
    }
  );
}

function carriesItsList(project: Project, message: Expression): boolean {
  const source = constantBehind(message);
  const contract = source.kind === "Call" ? declaredContractOf(project, source) : undefined;
  return !!contract?.effects.some(({ on }) => on.at(-1) === SENT_WITH);
}

/** Node transfers a signal that `transferableAbortSignal` has marked. */
function isTransferable({ reason, typeName, type }: Flaw): boolean {
  const isOfNode = (): boolean => !!type?.symbol?.declarations.some((each) => each.package === "node");
  return reason === "transferOnly" || (typeName === "AbortSignal" && isOfNode());
}

/** `try { structuredClone(value) } catch { … }` only asks whether the value can be cloned, and so does an assertion that it throws or does not. */
function isProbe(call: Call, staysHere: boolean): boolean {
  if (isExpectedToFail(call, true)) return true;
  const block = consumerOf(call).parent;
  return (
    staysHere &&
    isDiscarded(call) &&
    block.parent.kind === "Try" &&
    block.parent.body === block &&
    !!block.parent.handler
  );
}

/** In `if (list) post(message, list); else post(message)`, the callers decide what needs a list. */
function hasTwinWithList(call: Call): boolean {
  const choice = [...ancestorsOf(call)].find(({ kind }) => kind === "If" || kind === "Conditional");
  if (!choice || call.arguments.length !== 1) return false;
  return functionAround(call).nodes.some(
    (twin) =>
      twin.kind === "Call" &&
      twin.arguments.length > 1 &&
      contains(choice, twin) &&
      calleeName(twin) === calleeName(call) &&
      isSameMessage(operandOf(twin, 0), operandOf(call, 0)),
  );
}

/** Literals are alike if they are made of the same variables and members. */
function isSameMessage(...messages: (Expression | undefined)[]): boolean {
  const [one = [], other = []] = messages.map(
    (message) =>
      message &&
      functionAround(message)
        .nodes.filter((node) => contains(message, node))
        .map(essenceOf),
  );
  return one.length === other.length && one.every((each, at) => each === other[at]);
}

function essenceOf(node: Node): unknown {
  if (node.kind === "Name" || node.kind === "This") return node.variable;
  return node.kind === "Member" || node.kind === "Property" ? node.key : node.kind;
}

/** `Object.assign(new Doc(), structuredClone(this))` wants the fields only. */
function restoresClass(project: Project, call: Call): boolean {
  const consumer = consumerOf(call);
  return (
    consumer.kind === "Call" && /^(?:assign|setPrototypeOf)$/.test(builtInCalled(project, consumer) ?? "")
  );
}
