/** What the results of the platform's functions have in common with their operands, by the declared name. */
import { receiverOf, resultsOf } from "../../compiler/syntax.js";
import type { Call, Expression, Spread } from "../../compiler/tree.js";
import { EVERY, isPath, RESULT, VIEWED } from "../../contracts/contract.js";
import { declaredContractOf } from "../../contracts/declared.js";
import type { Project } from "../../contracts/project.js";
import { operandOf } from "./callees.js";
import { keysFrom } from "./expressions.js";
import type { Keys } from "./parts.js";

/** Nothing. */
export const DECODES = /^(?:parse|json|arrayBuffer|bytes|readFile(?:Sync)?|encode|alloc|split|match|exec)$/;
/** The result is one of the elements of the first operand. */
const PICKS = /^(?:at|get|find|findLast|pop|shift)$/;
/** The result is the first operand, with nothing new in it. */
const GIVES_BACK = /^(?:sort|reverse|freeze|seal)$/;
/** The result is an operand, or holds the operands themselves. */
export const KEEPS = /^(?:sort|reverse|freeze|seal|assign|fill|set|add|of|create|resolve|all)$/;
/** The result is new, and has only elements of the first operand. */
const SELECTS =
  /^(?:slice|filter|toSorted|toReversed|values|from|Set|difference|intersection|Symbol\.iterator)$/;
/** The result is new, and is made of what the operands hold in some other way. */
const COMBINES = /^(?:concat|flat|with|toSpliced|keys|entries|fromEntries|map|flatMap|Array|union)$/;

export const copiesShallowly = (name: string): boolean => SELECTS.test(name) || COMBINES.test(name);

/** The function that makes the elements of the result. */
export function mapperOf(call: Call, name: string): Expression | undefined {
  return operandOf(call, name === "from" ? 1 : name === "map" || name === "flatMap" ? 0 : undefined);
}

/** The operands, without the global of which a function such as `Array.from` is a member. */
export function operandsOf(call: Call): readonly (Expression | Spread)[] {
  const receiver = receiverOf(call);
  const isNamespace = receiver?.kind === "Name" && !receiver.variable;
  return receiver && !isNamespace ? [receiver, ...call.arguments] : call.arguments;
}

/** The operand of whose memory the result is a view, as with `subarray`. */
export function memoryViewedBy(project: Project, call: Call): Expression | undefined {
  const store = declaredContractOf(project, call)?.effects.find(
    ({ on }) => on[0] === RESULT && on[1] === VIEWED,
  );
  const viewed = store?.does === "store" ? store.value?.[0]?.value : undefined;
  const operand = viewed && isPath(viewed) ? operandOf(call, viewed[0]) : undefined;
  if (!operand || !store?.when) return operand;
  // A constructor views a buffer, and copies anything else.
  const types = project.program.typeOf(operand).present;
  return types.some((type) => type.property("byteLength") && !type.property("buffer")) ? operand : undefined;
}

/** Where in the operands the object at `keys` in the result lies, if that is known. */
export function sourcesInBuiltIn(
  project: Project,
  call: Call,
  name: string,
  keys: Keys,
): { node: Expression; keys: Keys }[] | undefined {
  const operands = operandsOf(call);
  if (!operands.every((each) => each.kind !== "Spread") || !operands[0]) return undefined;
  const [first] = operands;
  const [key, ...rest] = keys;
  const viewed = memoryViewedBy(project, call);
  if (viewed) return [{ node: viewed, keys: key === "buffer" && !viewsView(project, viewed) ? rest : keys }];
  if (PICKS.test(name)) return [{ node: first, keys: [EVERY, ...keys] }];
  if (GIVES_BACK.test(name) || (name === "assign" && key === undefined)) return [{ node: first, keys }];
  if (key === undefined) return undefined;
  if (name === "assign") {
    const last = operands.findLastIndex(
      (each) => each.kind === "Object" && keysFrom(each.members, 0).includes(key),
    );
    return operands.slice(Math.max(last, 0)).map((node) => ({ node, keys }));
  }
  if (key !== EVERY && !/^\d+$/.test(key)) return undefined;
  if (name === "concat") {
    const isList = (node: Expression): boolean => !!project.program.typeOf(node).numberIndex;
    return operands.map((node) => ({ node, keys: isList(node) ? [EVERY, ...rest] : rest }));
  }
  const mapper = mapperOf(call, name);
  if (!mapper) return SELECTS.test(name) ? [{ node: first, keys: [EVERY, ...rest] }] : undefined;
  const isPlain = name !== "flatMap" && mapper.kind === "Function" && !mapper.isAsync && !mapper.isGenerator;
  return isPlain ? resultsOf(mapper).map((node) => ({ node, keys: rest })) : undefined;
}

function viewsView({ program }: Project, viewed: Expression): boolean {
  return !!program.typeOf(viewed).property("buffer");
}
