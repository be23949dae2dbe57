/**
 * A view's whole `buffer` taken for its content. A view may be a window on a larger buffer, as a pooled `Buffer`
 * or a `subarray` is:
 *
 *     new DataView(bytes.buffer);                                          reported
 *     new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);      right
 */
import { calleeName, consumerOf, functionAround, resultsOf, unwrapped } from "../compiler/syntax.js";
import type { Call, Expression, FunctionNode, Member, Node, SourceFile } from "../compiler/tree.js";
import { modelsOfCall } from "../contracts/modelled.js";
import type { Project } from "../contracts/project.js";
import { VIEW_TYPES } from "../models/language/collections.js";
import { endsOf, type Lead } from "./values/trace.js";

/** The platform's functions that take all the bytes of their first argument. */
const READERS = [
  ...VIEW_TYPES,
  "from",
  "Blob",
  "File",
  "Response",
  "decode",
  "decodeAudioData",
  "send",
  "postMessage",
];

/** These take all the bytes of any argument. */
const CIPHERS = ["digest", "sign", "verify", "encrypt", "decrypt", "importKey"];

export function* wholeBuffersIn(project: Project, file: SourceFile): Generator<Member> {
  for (const node of file.accesses.get("buffer") ?? []) {
    if (node.kind !== "Member") continue;
    const isRead = isReadWhole(project, node);
    if ((!isRead && !isReturned(node)) || mindsOffsets(node)) continue;
    const isView = project.program
      .typeOf(node.object)
      .present.some((type) => type.mayBePlatform([...VIEW_TYPES, "ArrayBufferView"]));
    if (isView && mayBeWindow(project, node.object, isRead)) yield node;
  }
}

function isReturned(node: Node): boolean {
  return resultsOf(functionAround(node)).some((result) => unwrapped(result) === node);
}

function isReadWhole(project: Project, node: Node): boolean {
  const consumer = consumerOf(node);
  if (consumer.kind === "Conditional" || consumer.kind === "Logical") return isReadWhole(project, consumer);
  const isPart = consumer.kind === "Array";
  const call = isPart ? consumerOf(consumer) : consumer;
  const name = call.kind === "Call" ? (calleeName(call) ?? "") : "";
  if (call.kind !== "Call") return false;
  if (!isPart && CIPHERS.includes(name)) return !!project.program.symbolOf(call.callee)?.isPlatform;
  if (!READERS.includes(name) || isPart !== (name === "Blob" || name === "File")) return false;
  const [first, second] = call.arguments;
  const isBounded = !!second && (name === "from" || VIEW_TYPES.includes(name));
  return (
    !!first &&
    unwrapped(first) === (isPart ? consumer : node) &&
    !isBounded &&
    !!project.program.symbolOf(call.callee)?.isPlatform
  );
}

function mindsOffsets(node: Member): boolean {
  const consumers = (key: string): Node[] =>
    (node.file.accesses.get(key) ?? []).filter((each) => functionAround(each) === functionAround(node));
  const asksSize = consumers("buffer").some((each) => (consumerOf(each) as Member).key === "byteLength");
  return asksSize || consumers("byteOffset").length > 0;
}

/** It is known to be one or, where it is read, it is whatever bytes the callers of an exported function have. */
function mayBeWindow(project: Project, view: Expression, isRead: boolean): boolean {
  const judge = ({ node, keys }: Lead): boolean | undefined =>
    (keys.length === 0 && node.kind === "Call" && isWindow(project, node)) || undefined;
  return [...endsOf(project, { node: view, keys: [] }, judge)].some(
    (end) => judge(end) ?? isAnyonesBytes(project, end, isRead),
  );
}

function isWindow(project: Project, call: Call): boolean {
  const name = calleeName(call) ?? "";
  if (!project.program.symbolOf(call.callee)?.isPlatform) return false;
  if (call.isNew)
    return (
      VIEW_TYPES.includes(name) &&
      call.arguments.length > 1 &&
      (call.arguments[1] as { value?: unknown }).value !== 0
    );
  const isPooled = project.program.typeOf(call).mayBePlatform(["Buffer"]) && POOLED.includes(name);
  return isPooled || (name === "subarray" && modelsOfCall(project, call).length > 0);
}

/** Node cuts the small results of these from a shared pool. */
const POOLED = ["from", "concat", "allocUnsafe", "slice", "readFileSync"];

function isAnyonesBytes({ program }: Project, { node, keys }: Lead, isRead: boolean): boolean {
  const variable = keys.length === 0 && node.kind === "Name" ? node.variable : undefined;
  if (variable?.how !== "parameter") return false;
  const type = program.typeOf(node);
  const isGeneral = type.present.some(({ symbol }) =>
    ["Uint8Array", "DataView", "ArrayBufferView"].includes(symbol?.name ?? ""),
  );
  return type.mayBePlatform(["Buffer"]) || (isRead && isGeneral && isExported(variable.owner));
}

function isExported({ parent }: FunctionNode): boolean {
  return parent.kind === "Declare" && parent.target.kind === "Name" && !!parent.target.variable?.isExported;
}
