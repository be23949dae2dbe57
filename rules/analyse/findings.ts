/** What the analyses find. Putting it into words is the rules' job. */
import type { Node } from "../compiler/tree.js";
import type { Trail } from "../contracts/contract.js";
import type { Resource, SpentKind } from "../contracts/states.js";
import type { Escape, Restraint } from "../graph/graph.js";

export type Certainty = "always" | "sometimes" | "iteration" | "rerun" | "recall" | "outlasted";

/** The earlier event that makes the reported code wrong. */
export interface Cause {
  /** From its site in the function with the finding, down to the line that does it. */
  readonly trail: Trail;
  /** What did it, where its site does not say. */
  readonly by?: string;
  readonly certainty: Certainty;
}

export type Interference = "read" | "write" | "move" | "borrowMut";

export type Finding = {
  readonly node: Node;
  /** The steps inside the call at `node`, down to where it goes wrong. */
  readonly inner?: Trail;
  /** The value, as the user wrote it; without one, the code at `node` is quoted. */
  readonly name: string | undefined;
} & (
  | {
      readonly kind: "useAfter";
      readonly state: SpentKind;
      readonly cause: Cause;
      /** The field that is gone, when the rest is still there. */
      readonly part?: string;
      readonly isView?: boolean;
      /** A marked value, which a clone at the move would have kept. */
      readonly isMarked?: boolean;
    }
  | { readonly kind: "listedTwice" }
  /** An iterator is put in a field that a method walks. */
  | { readonly kind: "walkedOnce"; readonly walk: Node }
  | {
      readonly kind: "conflict";
      readonly interference: Interference;
      readonly loan: Node;
      readonly isMutable: boolean;
      readonly laterUse: Node;
    }
  | { readonly kind: "movedOutOfBorrow"; readonly restraint: Restraint }
  | { readonly kind: "locked"; readonly cause: Cause }
  /** A borrow escapes. `source` is the parameter or the loan. */
  | { readonly kind: "borrowEscapes"; readonly how: Escape | "returned"; readonly source: Node }
  /** A borrow is still to be used when its owner's scope ends. */
  | { readonly kind: "outlivesOwner"; readonly owner: string | undefined; readonly release: Cause }
  /** A scoped resource, or something that needs one, escapes. */
  | {
      readonly kind: "resourceEscapes";
      readonly how: Escape | "returned";
      readonly isPromise: boolean;
      readonly release: Cause;
    }
  | {
      readonly kind: "leak";
      readonly resource: Resource;
      /** Absent when no path releases it, or when the path is the one to the function's end. */
      readonly exit?: { readonly how: "return" | "throw" | "await" | "call"; readonly node: Node };
      readonly isEverReleased: boolean;
      /** Some path returns or stores it, so releasing it on every path would be wrong. */
      readonly isHandedOn: boolean;
    }
  /** A resource is put in a field or a variable that nothing releases. */
  | { readonly kind: "neverReleasedField"; readonly resource: Resource }
  /** A field that owns a resource is assigned while it may still hold one. */
  | { readonly kind: "overwritten"; readonly resource: Resource }
  /** A field that owns a resource is emptied, and the resource goes to nobody. */
  | { readonly kind: "dropped"; readonly resource: Resource }
  | { readonly kind: "deadlock"; readonly cause: Cause }
  | { readonly kind: "lockOrder"; readonly held: string; readonly opposite: Node }
  | { readonly kind: "redundantClone" }
  /** Without a reason, the stack overflowed. */
  | { readonly kind: "tooComplex"; readonly reason: string | undefined }
);

export type FindingOf<Kind extends Finding["kind"]> = Extract<Finding, { kind: Kind }>;

/** It leaks only if some call throws, which only `strict` expects. */
export function isWeakLeak(finding: Finding): boolean {
  return finding.kind === "leak" && finding.exit?.how === "call";
}
