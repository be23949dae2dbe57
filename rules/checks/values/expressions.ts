/** Questions about expressions that several checks ask. */
import { alternativesOf, nodesIn, unwrapped, wrapped } from "../../compiler/syntax.js";
import type { Cast, Expression, Node, Property, SourceFile, Spread } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { EVERY } from "../../contracts/contract.js";
import type { Project } from "../../contracts/project.js";
import type { Keys } from "./parts.js";

/** `any` and `never` take on whatever type their place asks for. */
export function isCastToAnything(node: Node): boolean {
  return node.kind === "Cast" && (node.type.form === "any" || node.type.form === "never");
}

/** The outermost of a run of casts decides the type. `as const` gives none. */
export function castsIn(file: SourceFile): Cast[] {
  return nodesIn(file, "Cast").filter(({ parent, type }) => parent.kind !== "Cast" && type.form !== "const");
}

/** The operand of a run of casts: `doc` in `doc as unknown as Draft`. */
export function uncast(start: Expression): Expression {
  let node = start;
  while (node.kind === "Cast") node = node.expression;
  return node;
}

export function withoutAwait(node: Expression): Expression {
  return node.kind === "Await" ? unwrapped(node.expression) : node;
}

/** The whole of the member chain that starts at `root`, and its keys: `doc.tags[0]` for `doc`. */
export function chainFrom(root: Expression): { readonly chain: Expression; readonly keys: Keys } {
  const keys: string[] = [];
  let chain = wrapped(root) as Expression;
  while (chain.parent.kind === "Member" && chain.parent.object === chain) {
    keys.push(chain.parent.key ?? EVERY);
    chain = wrapped(chain.parent) as Expression;
  }
  return { chain, keys };
}

const NEVER_OBJECTS: readonly Node["kind"][] = ["Literal", "Unary", "Update"];

/** False where the kind of an expression shows that it gives a primitive. */
export function mayBeObject(node: Expression): boolean {
  if (node.kind === "Binary") return node.operator === ",";
  return node.kind === "Opaque" ? node.form === "unseen" : !NEVER_OBJECTS.includes(node.kind);
}

/** The type of an expression that may be an object. */
export function objectTypeOf({ program, filters }: Project, node: Expression): Type | undefined {
  if (!mayBeObject(node)) return undefined;
  // This spares a generic call its inference, and an overloaded one its resolution.
  const signatures =
    filters && node.kind === "Call" && !node.isNew ? program.typeOf(node.callee).callSignatures : [];
  if (signatures.length > 0 && signatures.every(({ result }) => result.isPrimitive)) return undefined;
  const type = program.typeOf(node);
  return type.isPrimitive ? undefined : type;
}

/** The keys that the members of a literal from a position on define, and so take from an earlier spread. */
export function keysFrom(members: readonly (Property | Spread)[], position: number): string[] {
  return members.slice(position).flatMap((each) => (each.kind === "Property" && each.key) || []);
}

/** An expression that goes into a larger value, at `place`. */
export interface Piece {
  readonly node: Expression;
  readonly place: Keys;
  /** Present if only the members of the expression go there, less some. */
  readonly spread?: { readonly into: Expression; readonly without: readonly string[] };
}

/** Takes literals and conditionals apart, so that each part is judged, and reported, by itself. */
export function piecesOf(whole: Piece): Piece[] {
  const pieces: Piece[] = [];
  const pending = [whole];
  for (const { node: written, place, spread } of pending) {
    for (const node of alternativesOf(written)) {
      const members =
        node.kind === "Object" ? node.members : node.kind === "Array" ? node.elements : undefined;
      if (!members) pieces.push({ node, place, spread });
      members?.forEach((member, at) => {
        if (member?.kind === "Spread") {
          const later = node.kind === "Object" ? keysFrom(node.members, at) : [];
          const without = [...(spread?.without ?? []), ...later];
          pending.push({ node: member.expression, place, spread: { into: spread?.into ?? node, without } });
        } else if (member?.kind === "Property") {
          const { key = EVERY, value, form } = member;
          if (value && form !== "getter" && form !== "setter" && !spread?.without.includes(key))
            pending.push({ node: value, place: [...place, key] });
        } else if (member) pending.push({ node: member, place: [...place, String(at)] });
      });
    }
  }
  return pieces;
}
