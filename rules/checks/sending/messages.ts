/**
 * The flaws of a message. Its types and its literals name the suspects, and each suspect is then traced to
 * where its value was made: a member that was left out, overwritten or deleted on the way does not count.
 */
import {
  ancestorsOf,
  calleeName,
  constantBehind,
  consumerOf,
  contains,
  receiverOf,
  resultsOf,
  unwrapped,
} from "../../compiler/syntax.js";
import type { Expression, If, Name, Node, Statement } from "../../compiler/tree.js";
import { EVERY } from "../../contracts/contract.js";
import type { Project } from "../../contracts/project.js";
import { bodiesOf, builtInCalled, operandOf } from "../values/callees.js";
import { piecesOf, type Piece } from "../values/expressions.js";
import { isOpen, partsAt, type Keys } from "../values/parts.js";
import { endsOf, trailTo, type Lead } from "../values/trace.js";
import { changesBefore, variableOf } from "../values/variables.js";
import { flawsOfSpread, flawsOfType, withoutThis, type Flaw } from "./flaws.js";

/** A flaw that a message may really have, and where the flawed value comes from. */
export interface Culprit extends Flaw {
  readonly origins: readonly Lead[];
}

/** Constants can refer to each other in a cycle, or double at every step. */
const MOST_PIECES = 5000;

/** The flaws that `matters` accepts, in the part of a value that lies at `within`. */
export function* culpritsIn(
  project: Project,
  value: Expression,
  within: Keys,
  matters: (flaw: Flaw) => boolean,
): Generator<Culprit> {
  const tried = new Set<string>();
  for (const flaw of suspectsIn(project, value)) {
    const identity = `${flaw.keys} ${flaw.reason} ${flaw.typeName}`;
    if (tried.has(identity) || within.some((key, at) => key !== flaw.keys[at]) || !matters(flaw)) continue;
    tried.add(identity);
    const origins = [
      ...endsOf(project, { node: value, keys: flaw.keys }, (lead) => judge(project, lead, flaw)),
    ];
    const guilty = origins.filter((lead) => !isSeenInto(lead) || mayHave(project, lead, flaw));
    if (guilty.length > 0) yield { ...flaw, origins: guilty };
  }
}

/** What the literals show comes first, since it says more than a type does. */
function suspectsIn(project: Project, value: Expression): Flaw[] {
  const [shown, typed]: [Flaw[], Flaw[]] = [[], []];
  const pending: Piece[] = [{ node: value, place: [] }];
  for (const whole of pending) {
    for (const piece of pending.length > MOST_PIECES ? [] : piecesOf(whole)) {
      if (piece.node.kind === "Literal" || isKeyedBySymbol(project, piece)) continue;
      const hidden = hiddenByType(project, piece);
      for (const each of hidden) pending.push(each);
      for (const flaw of flawsOfPiece(project, piece))
        (hidden.length > 0 ? typed : shown).push({ ...flaw, keys: [...piece.place, ...flaw.keys] });
    }
  }
  return [...shown, ...typed];
}

function isKeyedBySymbol({ program }: Project, { node: { parent }, place }: Piece): boolean {
  const index = parent.kind === "Property" ? parent.index : undefined;
  return (
    place.some((key) => key.startsWith("Symbol.")) || (!!index && program.typeOf(index).kind === "symbol")
  );
}

function flawsOfPiece(project: Project, { node, spread }: Piece): readonly Flaw[] {
  if (node.kind === "Function") return spread ? [] : [{ reason: "function", keys: [] }];
  const type = project.program.typeOf(node);
  return spread ? flawsOfSpread(project, type, spread.into.kind === "Array") : flawsOfType(project, type);
}

const isLiteral = (node: Expression): boolean =>
  ["Object", "Array", "Function"].includes(unwrapped(node).kind);

/** The expressions behind a cast, a constant or a call that may show more than its type does. */
function hiddenByType(project: Project, piece: Piece): Piece[] {
  const { node, place, spread } = piece;
  const type = project.program.typeOf(node);
  const isVague = isOpen(type) || type.present.some(({ stringIndex }) => stringIndex && isOpen(stringIndex));
  if (node.kind === "Cast")
    return isOpen(type) || isLiteral(node.expression) ? [{ ...piece, node: node.expression }] : [];
  if (node.kind === "Call") {
    const [only, other] = isVague && !node.isNew ? bodiesOf(project, node.callee).flatMap(resultsOf) : [];
    return only && !other && isLiteral(only) ? [{ ...piece, node: only }] : [];
  }
  const variable = node.kind === "Name" ? variableOf(project, node) : undefined;
  if (!variable?.value || !(isVague || isLiteral(variable.value))) return [];
  const assigned = changesBefore(project, variable, node).flatMap(({ value, keys }) =>
    value && !spread?.without.includes(keys[0]!) ? [{ node: value, place: [...place, ...keys] }] : [],
  );
  return [{ ...piece, node: variable.value }, ...assigned];
}

function judge(project: Project, lead: Lead, flaw: Flaw): boolean | undefined {
  const { node, keys, frame } = lead;
  if (isSifted(project, node)) return false;
  if (node.kind === "Literal" || (node.kind === "Name" && isGuarded(node, keys[0]))) return false;
  if (node.kind === "Cast" && !isOpen(project.program.typeOf(node)) && !isLiteral(node.expression))
    return true;
  // A function's own tests narrow what it returns.
  return frame && !isLiteral(node) && !mayHave(project, lead, flaw) ? false : undefined;
}

/** Filtering the entries of a record is the way to leave out what cannot be sent, and its type does not show it. */
function isSifted(project: Project, node: Expression): boolean {
  if (node.kind !== "Call" || builtInCalled(project, node) !== "fromEntries") return false;
  let step = operandOf(node, 0);
  for (; step; step = receiverOf(step)) {
    step = constantBehind(step);
    if (step.kind !== "Call" || calleeName(step) === "filter") break;
  }
  return step?.kind === "Call";
}

/** A trace that met no literal and no body has only found a wider type for the same value. */
function isSeenInto(end: Lead): boolean {
  return trailTo(end).some(({ node, frame }) => frame || isLiteral(node) || node.parent.kind === "Assign");
}

function mayHave(project: Project, { node, keys, isAwaited }: Lead, { reason }: Flaw): boolean {
  const type = project.program.typeOf(node);
  let types = (isAwaited ? type.settled : type).present;
  for (const key of keys)
    types = partsAt(
      project,
      types.flatMap((each) => withoutThis(each).settled.present),
      key,
    );
  // An interface with methods is an instance to the types, and a literal of functions when it is made.
  const isAlike = (flaw: Flaw): boolean =>
    reason === "instance" || (flaw.reason === reason && flaw.keys.length === 0);
  return types.some(
    (each) =>
      isOpen(withoutThis(each)) ||
      flawsOfType(project, each.settled).concat(flawsOfType(project, each)).some(isAlike),
  );
}

/** The compiler narrows `job.link` after a test of it, but not the `job` that is then sent. */
function isGuarded(use: Name, key: string | undefined): boolean {
  return (key === undefined || key === EVERY ? [] : (use.variable?.references ?? [])).some((mention) => {
    const access = consumerOf(mention);
    if (access.kind !== "Member" || access.key !== key) return false;
    const choice = [...ancestorsOf(access)].find((outer): outer is If => outer.kind === "If");
    const arm = choice?.arms.find(({ test }) => contains(test, access));
    if (!choice || !arm || use.pos < arm.test.end) return false;
    // Inside `if (job.onDone) { … }` the member is there all the more.
    if (contains(choice, use)) return unwrapped(arm.test) !== access || !contains(arm.body, use);
    return leaves(arm.body);
  });
}

function leaves(statement: Statement): boolean {
  const last: Node | undefined = statement.kind === "Block" ? statement.body.at(-1) : statement;
  return (
    last?.kind === "Return" || last?.kind === "Throw" || (last?.kind === "Jump" && last.how === "continue")
  );
}
