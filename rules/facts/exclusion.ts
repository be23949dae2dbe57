/**
 * Whether the tests around two pieces of code can all pass. The flow analysis knows a condition only
 * by its spelling; here each tested value is tried at the constants that it is compared with.
 *
 *     if (reply.status >= 400) log(await reply.text());
 *     if (reply.ok) return reply.json();                   no status passes both
 */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { functionAround, rootOf } from "./expressions.js";
import { constantValueOf, isReassigned, variableOf, type FileFacts } from "./file.js";
import { guardsOf, leaves } from "./guards.js";
import { spelling } from "./spelling.js";
import { calleeName, receiverOf, unwrapped } from "./syntax.js";
import { isPrimitiveAt } from "./values.js";

type Value = string | number;

/** A test that has been understood as far as it concerns some values. */
interface Question {
  /** For each value, by its spelling, those of its cases that are worth trying. */
  readonly cases: readonly (readonly [subject: string, value: Value])[];
  /** Undefined if this value does not decide it. */
  answer(subject: string, value: Value): boolean | undefined;
}

const UNKNOWN: Question = { cases: [], answer: () => undefined };
/** Stands for every value that no test names. */
const OTHER = "\0";
const MAX_DEPTH = 8;

const COMPARISONS: Readonly<Record<string, ((value: Value, constant: Value) => boolean) | undefined>> = {
  "===": (value, constant) => value === constant,
  "!==": (value, constant) => value !== constant,
  "<": (value, constant) => value < constant,
  "<=": (value, constant) => value <= constant,
  ">": (value, constant) => value > constant,
  ">=": (value, constant) => value >= constant,
};

export function excludeEachOther(facts: FileFacts, first: TSESTree.Node, second: TSESTree.Node): boolean {
  if (functionAround(first) !== functionAround(second)) return false;
  const guards = [...guardsOf(first), ...guardsOf(second)].map(({ test, holds, clause }) => ({
    holds,
    ...(clause ? caseOf(facts, clause) : questionOf(facts, test, 0)),
  }));
  const possible = new Map<string, boolean>();
  for (const [subject, value] of guards.flatMap(({ cases }) => cases)) {
    if (!possible.get(subject))
      possible.set(
        subject,
        guards.every(({ holds, answer }) => answer(subject, value) !== !holds),
      );
  }
  return [...possible.values()].includes(false);
}

/** The spelling of a path that means the same wherever it stands. */
function subjectOf(facts: FileFacts, node: TSESTree.Node): string | undefined {
  const root = rootOf(node);
  const variable = root.type === Syntax.Identifier ? variableOf(facts, root) : undefined;
  return variable && !isReassigned(variable) ? spelling(facts, node) : undefined;
}

function about(
  subject: string | undefined,
  values: readonly Value[],
  passes: (value: Value) => boolean,
): Question {
  if (subject === undefined) return UNKNOWN;
  return {
    cases: values.map((value) => [subject, value]),
    answer: (asked, value) => (asked === subject ? passes(value) : undefined),
  };
}

function questionOf(facts: FileFacts, written: TSESTree.Node, depth: number): Question {
  const test = unwrapped(written);
  const part = (node: TSESTree.Node): Question =>
    depth < MAX_DEPTH ? questionOf(facts, node, depth + 1) : UNKNOWN;
  switch (test.type) {
    case Syntax.UnaryExpression: {
      const { cases, answer } = test.operator === "!" ? part(test.argument) : UNKNOWN;
      return {
        cases,
        answer: (...asked) => (answer(...asked) === undefined ? undefined : !answer(...asked)),
      };
    }
    case Syntax.LogicalExpression:
      return test.operator === "??"
        ? UNKNOWN
        : joined([part(test.left), part(test.right)], test.operator === "||");
    case Syntax.BinaryExpression:
      return comparison(facts, test);
    case Syntax.CallExpression:
      return search(facts, test);
    case Syntax.Identifier: {
      const value = constantValueOf(facts, test);
      return value ? part(value) : flag(subjectOf(facts, test));
    }
    case Syntax.MemberExpression:
      return flag(subjectOf(facts, test));
    default:
      return UNKNOWN;
  }
}

/** One part that gives `deciding` decides the whole: true for `||`, false for `&&`. */
function joined(parts: readonly Question[], deciding: boolean): Question {
  return {
    cases: parts.flatMap(({ cases }) => cases),
    answer(subject, value) {
      const answers = parts.map(({ answer }) => answer(subject, value));
      return answers.includes(deciding) ? deciding : answers.includes(undefined) ? undefined : !deciding;
    },
  };
}

function flag(subject: string | undefined): Question {
  if (!subject?.endsWith(".ok")) return about(subject && `${subject}?`, [0, 1], Boolean);
  const isSuccess = (status: Value): boolean => Number(status) >= 200 && Number(status) < 300;
  return about(subject.replace(/ok$/, "status"), [199, 200, 299, 300], isSuccess);
}

function constantOf(node: TSESTree.Node | null | undefined): Value | undefined {
  const value = node?.type === Syntax.Literal ? node.value : undefined;
  return typeof value === "number" || typeof value === "string" ? value : undefined;
}

function casesAround(constant: Value): Value[] {
  return typeof constant === "number" ? [constant - 0.5, constant, constant + 0.5] : [constant, OTHER];
}

function comparison(facts: FileFacts, { left, operator, right }: TSESTree.BinaryExpression): Question {
  const [compare, constant] = [COMPARISONS[operator.replace(/^[=!]=$/, "$&=")], constantOf(right)];
  if (!compare || constant === undefined) return UNKNOWN;
  return about(subjectOf(facts, left), casesAround(constant), (value) => compare(value, constant));
}

function oneOf(
  facts: FileFacts,
  tested: TSESTree.Node,
  options: readonly (TSESTree.Node | null)[],
): Question {
  const constants = options.map(constantOf).filter((constant) => constant !== undefined);
  if (constants.length < options.length) return UNKNOWN;
  return about(subjectOf(facts, tested), constants.flatMap(casesAround), (value) =>
    constants.includes(value),
  );
}

/** A clause is entered by its own test, or by that of an earlier one that falls through. */
function caseOf(facts: FileFacts, clause: TSESTree.SwitchCase): Question {
  const { cases, discriminant } = clause.parent;
  const upToHere = cases.slice(0, cases.indexOf(clause) + 1);
  const barrier = upToHere.findLastIndex((each) => each !== clause && leaves(each.consequent.at(-1)));
  return oneOf(
    facts,
    discriminant,
    upToHere.slice(barrier + 1).map(({ test }) => test),
  );
}

/** A text that is searched for several words, as a media type is, is taken to have one of them at most. */
function search(facts: FileFacts, call: TSESTree.CallExpression): Question {
  const [receiver, [argument], name] = [receiverOf(call), call.arguments, calleeName(call) ?? ""];
  if (!receiver || !argument) return UNKNOWN;
  if (name === "includes" && receiver.type === Syntax.ArrayExpression)
    return oneOf(facts, argument, receiver.elements);
  const isPattern = name === "test" && receiver.type === Syntax.Literal && "regex" in receiver;
  const isWord = /^(?:includes|startsWith|endsWith)$/.test(name) && isPrimitiveAt(facts, receiver);
  const word = isPattern ? receiver.regex.pattern : isWord ? constantOf(argument) : undefined;
  if (typeof word !== "string") return UNKNOWN;
  // A pattern may match what another names, so the words have a subject of their own.
  const subject = subjectOf(facts, isPattern ? argument : receiver);
  return about(subject && `${subject} has`, [word, OTHER], (value) => String(value).includes(word));
}
