/** Possible failures that stand for a condition, where an `Err` is as true as any other object. */
import {
  alternativesOf,
  calleeName,
  constantBehind,
  consumerOf,
  nodesIn,
  receiverOf,
  unwrapped,
} from "../../compiler/syntax.js";
import type { Call, Expression, SourceFile } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { endingOf } from "../../contracts/control.js";
import type { Project } from "../../contracts/project.js";
import { builtInCalled, libraryCallAt, operandOf } from "../values/callees.js";
import { mayBeObject, objectTypeOf, withoutAwait } from "../values/expressions.js";
import { readsOf } from "../values/variables.js";
import { isLookUp, shortBodyOf } from "./dropped.js";
import { mayFail } from "./fallibility.js";

export interface Tested {
  readonly node: Expression;
  /** Every success is truthy, so the test can only have meant "did it succeed?". */
  readonly asksForSuccess: boolean;
}

const PREDICATE = /^(?:filter|find|findIndex|findLast|findLastIndex|some|every)$/;

export function testedIn(project: Project, file: SourceFile): Tested[] {
  const [conditions, compared, calls]: [Expression[], Expression[], Call[]] = [[], [], []];
  for (const node of nodesIn(file, "If", "Loop", "Conditional", "Unary", "Binary", "Logical", "Call")) {
    if (node.kind === "Call") calls.push(node);
    else if (node.kind === "If") for (const { test } of node.arms) conditions.push(test);
    else if (node.kind === "Loop" || node.kind === "Conditional")
      conditions.push(...(node.test ? [node.test] : []));
    else if (node.kind === "Unary") conditions.push(...(node.operator === "!" ? [node.operand] : []));
    else if (node.operator === "??") compared.push(node.left);
    // Of `a || b || c`, `a` was seen with the inner expression.
    else if (node.kind === "Logical")
      conditions.push(node.left.kind === "Logical" ? node.left.right : node.left);
    else if (/^[=!]=/.test(node.operator)) {
      if (isAbsence(node.right)) compared.push(node.left);
      else if (isAbsence(node.left)) compared.push(node.right);
    }
  }
  project.program.expectTypes(() =>
    conditions.flatMap(alternativesOf).filter((node) => node.kind !== "Call" && mayBeObject(node)),
  );
  return [
    ...conditions.flatMap((node) => testedBy(project, node)),
    ...compared.flatMap((node) => takenForAbsent(project, node)),
    ...calls.flatMap((call) => testedByCall(project, call)),
  ];
}

const isAbsence = (node: Expression): boolean => node.kind === "Literal" && (node.value ?? null) === null;
const mayBeAbsent = ({ present, members }: Type): boolean => present.length < members.length;

/** The type of an expression that may be an `Err` or a success that is present. */
function resultTypeOf(project: Project, node: Expression): Type | undefined {
  const type = objectTypeOf(project, node);
  // With nothing but `undefined` for a success, truth does tell the two apart.
  return type && mayFail(project, type) && type.present.some((member) => !mayFail(project, member))
    ? type
    : undefined;
}

/** The possible failures that `condition` takes for true. */
function testedBy(project: Project, condition: Expression): Tested[] {
  return alternativesOf(condition).flatMap((node) => {
    // The left side of `&&` and `||` is a condition wherever it stands, and is asked about by itself.
    const consumer = consumerOf(node);
    if (consumer.kind === "Logical" && unwrapped(consumer.left) === node && node !== unwrapped(condition))
      return [];

    const type = resultTypeOf(project, node);
    if (!type || isHandledLater(project, node, type)) return [];
    const successes = type.members.filter((member) => !mayFail(project, member));
    return [
      { node, asksForSuccess: successes.every((each) => !each.isPrimitive && each.kind !== "parameter") },
    ];
  });
}

/** `if (cached) return cached` and `found && !isErr(found)` ask whether there is a result at all. */
function isHandledLater(project: Project, node: Expression, type: Type): boolean {
  const isStored = (value: Expression): boolean => value.kind !== "Call" || isLookUp(project, value);
  const name = node.kind === "Assign" ? node.target : node;
  if (name.kind === "Name") {
    const later = name.variable ? readsOf(name.variable).filter(({ pos }) => pos > node.pos) : [];
    if (later.some((read) => /^is(?:Err|Ok)$/.test(libraryCallAt(project, consumerOf(read)) ?? "")))
      return true;
    return mayBeAbsent(type) && (later.length > 0 || isStored(withoutAwait(constantBehind(name))));
  }
  const consumer = consumerOf(node);
  const flowsOn = consumer.kind === "Logical" && consumer.operator === "||";
  return mayBeAbsent(type) && (flowsOn || isStored(withoutAwait(node)));
}

/** For `parse(text) ?? 0` and `parse(text) === undefined`, where a failure is taken to be an absence. */
function takenForAbsent(project: Project, operand: Expression): Tested[] {
  const type =
    withoutAwait(constantBehind(operand)).kind === "Call" ? resultTypeOf(project, operand) : undefined;
  return type && !mayBeAbsent(type) ? [{ node: unwrapped(operand), asksForSuccess: false }] : [];
}

/** The conditions among a call's arguments: `Boolean(x)`, `assert(x)`, and the body of `filter((x) => …)`. */
function testedByCall(project: Project, call: Call): Tested[] {
  const [first, receiver] = [operandOf(call, 0), receiverOf(call)];
  if (!first || call.isNew) return [];
  if (!receiver || !PREDICATE.test(calleeName(call) ?? "")) {
    const isTest = builtInCalled(project, call) === "Boolean" || endingOf(project, call) === "asserts";
    return isTest ? testedBy(project, first) : [];
  }
  if (!builtInCalled(project, call)) return [];
  const body = first.kind === "Function" ? shortBodyOf(first) : undefined;
  if (body) return testedBy(project, body);
  const isTruth = first.kind === "Name" && !first.variable && first.name === "Boolean";
  const element = isTruth ? project.program.typeOf(receiver).numberIndex : undefined;
  return element && mayFail(project, element) && !mayBeAbsent(element)
    ? [{ node: receiver, asksForSuccess: false }]
    : [];
}
