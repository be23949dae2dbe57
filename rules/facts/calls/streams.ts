/** What syntax tells about the readers of web streams, and about the callbacks that make one. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { variableOf, type FileFacts } from "../file.js";
import { isPlatformSymbol } from "../origin.js";
import { CHUNK_CALLBACKS } from "../platform/streams.js";
import {
  calleeName,
  consumerOf,
  keyName,
  memberName,
  receiverOf,
  type Call,
  type FunctionNode,
} from "../syntax.js";
import { symbolOf } from "../types.js";

/** The member that is taken from a value; undefined if the whole value goes somewhere. */
function memberTakenFrom(node: TSESTree.Node): string | undefined {
  const consumer = consumerOf(node);
  return consumer?.type === Syntax.MemberExpression ? memberName(consumer) : undefined;
}

function usesOf(facts: FileFacts, name: TSESTree.Identifier): TSESTree.Node[] {
  const references = variableOf(facts, name)?.references ?? [];
  return references.filter((reference) => reference.isRead()).map(({ identifier }) => identifier);
}

/** Whether a call makes a reader or writer that is neither released nor passed on, anywhere. */
export function keepsItsLock(facts: FileFacts, call: Call): boolean {
  if (!/^get(?:Reader|Writer)$/.test(calleeName(call) ?? "")) return false;
  const holder = consumerOf(call);
  const name =
    holder?.type === Syntax.VariableDeclarator &&
    holder.id.type === Syntax.Identifier &&
    holder.parent.parent.type !== Syntax.ExportNamedDeclaration &&
    holder.id;
  return (name ? usesOf(facts, name) : [call]).every(
    (use) => (memberTakenFrom(use) ?? "releaseLock") !== "releaseLock",
  );
}

/** Whether a call may be the one by which a stream's callback says that there is no more to come. */
export function mayEndStream(call: Call): boolean {
  return !!receiverOf(call) && /^(?:close|error|terminate)$/.test(calleeName(call) ?? "");
}

/** Whether a stream runs this function for each chunk, and its own body shows when that stops. */
export function runsForEachChunk(facts: FileFacts, node: FunctionNode): boolean {
  const { parent: option } = node;
  const call = option.type === Syntax.Property ? option.parent.parent : undefined;
  if (option.type !== Syntax.Property || call?.type !== Syntax.NewExpression) return false;
  const callback = CHUNK_CALLBACKS.get(calleeName(call) ?? "");
  if (!callback || callback.name !== keyName(option.key, option.computed)) return false;

  const { sourceCode } = facts;
  const controller = node.params[callback.controller];
  const keepsController =
    !controller ||
    (controller.type === Syntax.Identifier && usesOf(facts, controller).every(memberTakenFrom));
  const scopes = [...(sourceCode.scopeManager?.acquire(node, true)?.childScopes ?? [])];
  for (const scope of scopes) scopes.push(...scope.childScopes);
  const endsLater = scopes.some(
    ({ type, block }) => type === "function" && /\.(?:close|terminate)\(/.test(sourceCode.getText(block)),
  );
  return keepsController && !endsLater && isPlatformSymbol(symbolOf(facts, call.callee));
}
