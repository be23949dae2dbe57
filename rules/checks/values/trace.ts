/**
 * Follows a value back to where it was made: through literals, variables, built-ins and the results of
 * functions in any file. A lead asks about one object, by the keys that go to it from an expression.
 *
 *     function boxed(item) { return { item }; }   // `{ item }` at [item], then `item` at []
 *     const box = boxed(pin);                     // `boxed(pin)` at [item], and last `pin` at []
 *     box.item;                                   // the start: `box.item` at [], then `box` at [item]
 */
import { alternativesOf, receiverOf, resultsOf } from "../../compiler/syntax.js";
import type {
  Call,
  Expression,
  FunctionNode,
  Name,
  Parameter,
  Property,
  Spread,
} from "../../compiler/tree.js";
import { EVERY, isPath } from "../../contracts/contract.js";
import type { Project } from "../../contracts/project.js";
import { sourcesInBuiltIn } from "./built-ins.js";
import { bodiesOf, builtInCalled, forwardedBy, handOverOf, isCloner, operandOf, runsOf } from "./callees.js";
import { mayMeet, startsWith, type Keys } from "./parts.js";
import { assignedAfter, bindingOf, changesBefore, variableOf, type Change } from "./variables.js";

export interface Lead {
  readonly node: Expression;
  readonly keys: Keys;
  /** The keys start from what the expression's promise gives. */
  readonly isAwaited?: boolean;
  /** The call whose body the expression is in, if the trace went in through one. */
  readonly frame?: Frame;
  readonly previous?: Lead;
}

interface Frame {
  /** A call or, for the iterator that a loop runs, the object that is walked. */
  readonly call: Expression;
  readonly receiver: Expression | undefined;
  readonly arguments: Call["arguments"];
  readonly body: FunctionNode;
  readonly outer: Frame | undefined;
}

/** `undefined` where a value cannot be followed, and an empty list where there is surely no such object. */
type Sources = Lead[] | undefined;

/** Only recursion comes back to one expression with ever new keys. */
const MOST_VISITS = 16;

/**
 * The leads at which the trace ends. `judge` ends one by answering true, drops it by answering false, and
 * otherwise lets it go on for as long as it can.
 */
export function* endsOf(
  project: Project,
  start: Lead,
  judge?: (lead: Lead) => boolean | undefined,
): Generator<Lead> {
  const visits = new Map<Expression, Lead[]>();
  const pending = [start];
  for (const whole of pending) {
    for (const node of alternativesOf(whole.node)) {
      const lead = { ...whole, node };
      const earlier = visits.get(node) ?? [];
      if (earlier.some((each) => each.frame?.call === lead.frame?.call && `${each.keys}` === `${lead.keys}`))
        continue;
      visits.set(node, [...earlier, lead].slice(0, MOST_VISITS));
      const walked = earlier.length < MOST_VISITS ? inIterator(project, lead) : undefined;
      const verdict = walked ? undefined : judge?.(lead);
      const goesOn = verdict === undefined && earlier.length < MOST_VISITS;
      const sources = walked ?? (goesOn ? sourcesOf(project, lead) : undefined);
      if (!sources && verdict !== false) yield lead;
      for (const source of sources ?? []) pending.push({ frame: lead.frame, ...source, previous: lead });
    }
  }
}

/** The leads by which the trace came to one, from the start on. */
export function trailTo(end: Lead): Lead[] {
  const trail: Lead[] = [];
  for (let lead: Lead | undefined = end; lead; lead = lead.previous) trail.push(lead);
  return trail.reverse();
}

function sourcesOf(project: Project, lead: Lead): Sources {
  const { node, keys, isAwaited, frame } = lead;
  switch (node.kind) {
    case "Cast":
      return [{ node: node.expression, keys, isAwaited }];
    case "Await":
      return [{ node: node.expression, keys, isAwaited: true }];
    case "Assign":
      return node.operator === "" ? [{ node: node.value, keys, isAwaited }] : undefined;
    case "Member":
      return [{ node: node.object, keys: [node.key ?? EVERY, ...keys] }];
    case "Object":
      return keys.length > 0 ? inMembers(node.members, keys) : undefined;
    case "Array":
      return keys.length > 0 ? inElements(node.elements, keys) : undefined;
    case "Name":
      return inVariable(project, lead, node);
    case "This": {
      // A field's arrow function has the `this` of the constructor.
      const owner =
        frame?.body.role === "arrow" && frame.body.parent.kind === "Property"
          ? frame.body.outer
          : frame?.body;
      return frame?.receiver && owner === node.variable?.owner
        ? [{ node: frame.receiver, keys, frame: frame.outer }]
        : undefined;
    }
    case "Call":
      return inResult(project, lead, node);
    default:
      return undefined;
  }
}

function inMembers(members: readonly (Property | Spread)[], keys: Keys): Sources {
  const [key, ...rest] = keys;
  const sources: Lead[] = [];
  for (const member of members.toReversed()) {
    if (member.kind === "Spread") sources.push({ node: member.expression, keys });
    else if (member.value && mayMeet(member.key ?? EVERY, key) && member.form !== "setter") {
      if (member.form === "getter") return undefined;
      sources.push({ node: member.value, keys: rest });
      if (member.key === key) break;
    }
  }
  return sources;
}

function inElements(elements: readonly (Expression | Spread | undefined)[], [key, ...rest]: Keys): Sources {
  const isExact = key !== EVERY && elements.every((each) => each?.kind !== "Spread");
  return elements.flatMap((element, at) => {
    if (!element || (isExact && String(at) !== key)) return [];
    return element.kind === "Spread"
      ? { node: element.expression, keys: [EVERY, ...rest] }
      : { node: element, keys: rest };
  });
}

function inVariable(project: Project, { keys, isAwaited, frame }: Lead, use: Name): Sources {
  const variable = variableOf(project, use);
  if (!variable) return undefined;
  const assigned = variable.isReassigned ? assignedAfter(variable, use) : [];
  if (!assigned) return undefined;
  const isSpeltOut = variable.value?.kind === "Object" || variable.value?.kind === "Array";
  const names = keys.length > 0 ? [...new Set([variable, use.variable!])] : [];
  const changes = names.flatMap((each) => changesBefore(project, each, use));
  // Which members a function sets is not known, and a literal is taken to show the ones that matter.
  const last = changes.findLast(
    (each) => startsWith(keys, each.keys) && !(isSpeltOut && each.how === "by a function"),
  );
  if (last) return afterChange(last, keys);

  const binding = bindingOf(variable);
  if (!binding || binding.isInexact) return undefined;
  const { holder } = binding;
  const inner = { keys: [...binding.keys, ...keys], isAwaited: isAwaited && binding.keys.length === 0 };
  const node =
    holder.kind === "ForEach" ? holder.source : holder.kind === "Declare" ? holder.value : undefined;
  const first =
    holder.kind === "Parameter"
      ? inParameter(project, holder, inner.keys, frame)
      : node && [{ ...inner, node }];
  return first && [...first, ...assigned.map((value) => ({ node: value, keys, isAwaited }))];
}

function afterChange({ how, keys: changed, value }: Change, keys: Keys): Sources {
  if (changed.some((key, at) => key === EVERY || keys[at] === EVERY)) return undefined;
  if (how === "deleted") return [];
  return how === "assigned" ? [{ node: value!, keys: keys.slice(changed.length) }] : undefined;
}

function inParameter(project: Project, parameter: Parameter, keys: Keys, frame: Frame | undefined): Sources {
  const owner = parameter.parent as FunctionNode;
  const position = owner.parameters.indexOf(parameter);
  if (frame?.body !== owner) {
    const handed = handedTo(project, owner, position, keys);
    return handed.length > 0 ? handed : undefined;
  }
  if (frame.arguments.some(({ kind }) => kind === "Spread")) return undefined;
  const argument = frame.arguments[position] as Expression | undefined;
  const passed = argument ? [{ node: argument, keys, frame: frame.outer }] : [];
  return parameter.fallback ? [...passed, { node: parameter.fallback, keys }] : passed;
}

/** The parts of its other operands that a call passes to a callback, at one of the callback's positions. */
export function handedTo(project: Project, callback: Expression, position: number, keys: Keys): Lead[] {
  const handOver = handOverOf(callback);
  if (!handOver) return [];
  return runsOf(project, handOver.call, handOver.position).flatMap(({ arguments: values = [], over }) => {
    const value = values[position];
    if (!value || !isPath(value)) return [];
    const [root, ...start] = value[0] === "#element" && over ? [...over, EVERY, ...value.slice(1)] : value;
    const node = operandOf(handOver.call, root);
    return node ? [{ node, keys: [...(start as string[]), ...keys] }] : [];
  });
}

function inResult(project: Project, { keys, isAwaited, frame: outer }: Lead, call: Call): Sources {
  const builtIn = builtInCalled(project, call);
  if (builtIn !== undefined) return sourcesInBuiltIn(project, call, builtIn, keys);
  const forwarded = forwardedBy(project, call);
  if (forwarded) return [{ node: forwarded, keys, isAwaited }];

  const bodies = isCloner(project, call.callee) ? [] : bodiesOf(project, call.callee);
  const frames = bodies.map((body) => ({
    call,
    receiver: receiverOf(call),
    arguments: call.arguments,
    body,
    outer,
  }));
  const [frame] = frames;
  if (!frame || !call.isNew) return inBodies(frames, keys, isAwaited);
  const values = initialValuesOf(frame.body, keys[0]);
  return values.length > 0 ? values.map((node) => ({ node, keys: keys.slice(1), frame })) : undefined;
}

/** The elements of an object with an iterator of the program's own are what that gives. */
function inIterator({ program }: Project, { node, keys, frame: outer }: Lead): Sources {
  const isAsked = keys[0] === EVERY && node.kind !== "Array" && node.kind !== "Object";
  const type = isAsked ? program.typeOf(node) : undefined;
  const body = type?.numberIndex
    ? undefined
    : type?.property("Symbol.iterator")?.declarations[0]?.implementation;
  return body && inBodies([{ call: node, receiver: node, arguments: [], body, outer }], keys);
}

function inBodies(frames: readonly Frame[], keys: Keys, isAwaited = false): Sources {
  const isReached = ({ body }: Frame): boolean =>
    body.isGenerator ? keys[0] === EVERY : isAwaited || !body.isAsync;
  if (frames.length === 0 || !frames.every(isReached)) return undefined;
  return frames.flatMap((frame): Lead[] => {
    if (!frame.body.isGenerator)
      return resultsOf(frame.body).map((node) => ({ node, keys, isAwaited, frame }));
    return frame.body.nodes.flatMap((each) =>
      each.kind === "Yield" && each.expression
        ? { node: each.expression, keys: each.delegates ? keys : keys.slice(1), frame }
        : [],
    );
  });
}

/** What a constructor puts in a field. */
function initialValuesOf({ nodes }: FunctionNode, key: string | undefined): Expression[] {
  return (key === undefined ? [] : nodes).flatMap((node) => {
    if (node.kind === "Parameter")
      return node.isField && node.target.kind === "Name" && node.target.name === key ? node.target : [];
    if (node.kind === "Property")
      return (node.parent.kind === "Class" && node.key === key && node.value) || [];
    const target = node.kind === "Assign" ? node.target : undefined;
    return node.kind === "Assign" &&
      target?.kind === "Member" &&
      target.object.kind === "This" &&
      target.key === key
      ? node.value
      : [];
  });
}
