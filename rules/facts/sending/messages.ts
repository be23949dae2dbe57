import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import {
  alternativesOf,
  chainFrom,
  isCast,
  isTooDeep,
  isWritten,
  keysOf,
  writtenTypeOf,
} from "../expressions.js";
import { constantValueOf, variableOf, type FileFacts } from "../file.js";
import { isOpen } from "../library/fallibility.js";
import { writesReceiver } from "../mutation.js";
import { ELEMENT, partAt, type Path } from "../parts.js";
import { consumerOf, contains, isFunction, keyName, memberName, unwrapped, wrapped } from "../syntax.js";
import { narrowedTypeOf, presentMembers, typeOf } from "../types.js";
import { fieldsOf, flawsOfType, spreadsNothing, withoutThis, type Flaw } from "./sendable.js";

/** A flaw of a message, and the expression in which it lies. */
export interface Culprit extends Flaw {
  readonly source: TSESTree.Node;
  /** The last steps of `path`, which lead from `source` to the flaw. */
  readonly within: Path;
}

interface Piece {
  readonly node: TSESTree.Node;
  readonly path: Path;
  /** Present if only the members go into the message, less these. */
  readonly without?: ReadonlySet<string | undefined>;
  /** Present if only the elements do. */
  readonly iterated?: boolean;
}

/** Constants can refer to each other in a cycle, or double at every step. */
const MOST_PIECES = 5000;
const LEAVES: readonly Syntax[] = [Syntax.ReturnStatement, Syntax.ThrowStatement, Syntax.ContinueStatement];

/**
 * The members of a variable's value that were assigned or deleted before `use`. Undefined if it may have been
 * changed in other ways, so that only its type can be trusted.
 */
export function changesBefore(
  facts: FileFacts,
  use: TSESTree.Identifier,
): ReadonlyMap<string, TSESTree.Node | undefined> | undefined {
  const changes = new Map<string, TSESTree.Node | undefined>();
  for (const { identifier } of variableOf(facts, use)?.references ?? []) {
    const chain = chainFrom(identifier);
    const { parent } = chain;
    const isCalled = parent?.type === Syntax.CallExpression && parent.callee === chain;
    if (isCalled && !isTooDeep(chain) && writesReceiver(facts, parent)) return undefined;
    if (!isWritten(chain) || identifier.range[0] > use.range[0]) continue;
    const member = unwrapped(chain);
    const isDirect = member.type === Syntax.MemberExpression && member.object === wrapped(identifier);
    const key = isDirect ? memberName(member) : undefined;
    if (key === undefined) return undefined;
    changes.set(key, parent?.type === Syntax.AssignmentExpression ? parent.right : undefined);
  }
  return changes;
}

/** The flaws of a value. Literals and constants are read, since their types may say less than they do. */
export function culpritsIn(facts: FileFacts, value: TSESTree.Node): Culprit[] {
  const culprits: Culprit[] = [];
  const pending: Piece[] = [{ node: value, path: [] }];
  for (const piece of pending) {
    if (pending.length > MOST_PIECES) break;
    for (const node of alternativesOf(piece.node)) {
      if (node.type === Syntax.Literal || isTooDeep(node)) continue;
      const inner = piecesOf(facts, { ...piece, node });
      for (const each of inner ?? []) pending.push(each);
      for (const flaw of inner ? [] : flawsOfPiece(facts, { ...piece, node })) {
        culprits.push({ ...flaw, path: [...piece.path, ...flaw.path], source: node, within: flaw.path });
      }
    }
  }
  return culprits;
}

/** Undefined where syntax shows no more than the type does. */
function piecesOf(facts: FileFacts, piece: Piece): Piece[] | undefined {
  const { node, path, without = new Set() } = piece;
  if (node.type === Syntax.ArrayExpression) {
    return node.elements.flatMap((element, at): Piece[] => {
      if (element?.type === Syntax.SpreadElement) return [{ node: element.argument, path, iterated: true }];
      return element ? [{ node: element, path: [...path, String(at)] }] : [];
    });
  }
  if (node.type === Syntax.ObjectExpression) {
    return node.properties.flatMap((member, at): Piece[] => {
      if (member.type === Syntax.SpreadElement) {
        return [
          {
            node: member.argument,
            path,
            without: new Set([...without, ...keysOf(node.properties.slice(at + 1))]),
          },
        ];
      }
      const key = keyName(member.key, member.computed);
      const isSymbol =
        member.computed && flawsOfType(facts, typeOf(facts, member.key))[0]?.reason === "symbol";
      // A getter is read, and its value sent.
      if (member.kind !== "init" || isSymbol || (key !== undefined && without.has(key))) return [];
      return [{ node: member.value, path: [...path, key ?? ELEMENT] }];
    });
  }
  if (isCast(node)) {
    const isVague = isOpen(writtenTypeOf(facts, node.typeAnnotation));
    return isVague || isLiteral(node.expression) ? [{ ...piece, node: node.expression }] : undefined;
  }
  return node.type === Syntax.Identifier ? piecesOfConstant(facts, piece, node) : undefined;
}

function isLiteral(written: TSESTree.Node): boolean {
  const node = unwrapped(written);
  return node.type === Syntax.ObjectExpression || node.type === Syntax.ArrayExpression || isFunction(node);
}

function piecesOfConstant(facts: FileFacts, piece: Piece, use: TSESTree.Identifier): Piece[] | undefined {
  const initial = constantValueOf(facts, use);
  // Any other initialiser is better known by the constant's narrowed type.
  if (!initial || !(isLiteral(initial) || isOpen(narrowedTypeOf(facts, use)))) return undefined;
  const changes = changesBefore(facts, use);
  if (!changes) return undefined;
  const { path, without } = piece;
  if (changes.size === 0) return [{ ...piece, node: initial }];
  if (unwrapped(initial).type !== Syntax.ObjectExpression) return undefined;
  return [
    { node: initial, path, without: new Set([...(without ?? []), ...changes.keys()]) },
    ...[...changes].flatMap(([key, node]) =>
      node && !without?.has(key) ? [{ node, path: [...path, key] }] : [],
    ),
  ];
}

function flawsOfPiece(facts: FileFacts, { node, without, iterated }: Piece): Flaw[] {
  if (isFunction(node)) return [{ reason: "function", path: [] }];
  const type = narrowedTypeOf(facts, node);
  const flaws = without || iterated ? flawsOfMembers(facts, type, iterated) : flawsOfType(facts, type);
  const changes =
    flaws.length > 0 && node.type === Syntax.Identifier ? changesBefore(facts, node) : undefined;
  const isGone = (step: string): boolean => {
    const value = changes?.get(step);
    const isReplaced =
      !!changes?.has(step) && (!value || flawsOfType(facts, typeOf(facts, value)).length === 0);
    return !!without?.has(step) || isReplaced || isGuarded(facts, node, step);
  };
  return flaws.filter(({ path: [step] }) => step === undefined || !isGone(step));
}

/** The compiler narrows `job.link` after a test of it, but not the `job` that is then sent. */
function isGuarded(facts: FileFacts, use: TSESTree.Node, member: string): boolean {
  const references = (use.type === Syntax.Identifier && variableOf(facts, use)?.references) || [];
  return references.some(({ identifier }) => {
    const access = consumerOf(identifier);
    if (access?.type !== Syntax.MemberExpression || memberName(access) !== member) return false;
    const guard = facts.sourceCode
      .getAncestors(access)
      .findLast((outer) => outer.type === Syntax.IfStatement);
    if (!guard || !contains(guard.test, access)) return false;
    const { consequent } = guard;
    const last = consequent.type === Syntax.BlockStatement ? consequent.body.at(-1) : consequent;
    const leaves = !!last && LEAVES.includes(last.type);
    return contains(guard, use) ? isRuledOutIn(guard, access, use) : leaves && guard.range[1] <= use.range[0];
  });
}

/** Inside `if (job.onDone) { … }` the member is there all the more. */
function isRuledOutIn(guard: TSESTree.IfStatement, access: TSESTree.Node, use: TSESTree.Node): boolean {
  return unwrapped(guard.test) !== access || !contains(guard.consequent, use);
}

function flawsOfMembers(facts: FileFacts, type: ts.Type, iterated = false): Flaw[] {
  return presentMembers(withoutThis(facts, type))
    .flatMap((member) => {
      const element = iterated ? partAt(facts, member, ELEMENT) : undefined;
      if (element) return [[ELEMENT, element] as const];
      return iterated || spreadsNothing(facts, member) ? [] : fieldsOf(facts, member);
    })

    .flatMap(([step, part]) =>
      flawsOfType(facts, part).map((flaw) => ({ ...flaw, path: [step, ...flaw.path] })),
    );
}
