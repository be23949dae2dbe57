/** What the analyses find. Putting it into words is the rules' job. */
import type { TSESTree } from "@typescript-eslint/utils";
import type { Resource, SpentKind } from "../facts/effects.js";
import type { Escape, Exit } from "./graph.js";

export type Certainty = "always" | "sometimes" | "iteration" | "rerun";

/** The earlier event that makes the reported code wrong. */
export interface Cause {
  readonly node: TSESTree.Node;
  /** What did it, as a message would put it: "`json()`", "the assignment". */
  readonly by: string;
  readonly certainty: Certainty;
}

export type Interference = "read" | "write" | "move" | "borrowMut";

export type Finding = {
  readonly node: TSESTree.Node;
  /** The value, as the user wrote it. */
  readonly name: string;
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
  | {
      readonly kind: "conflict";
      readonly interference: Interference;
      readonly loan: TSESTree.Node;
      readonly isMutable: boolean;
      readonly laterUse: TSESTree.Node;
    }
  | { readonly kind: "movedOutOfBorrow" }
  | { readonly kind: "locked"; readonly cause: Cause }
  /** A borrow escapes. `source` is the parameter or the loan. */
  | { readonly kind: "borrowEscapes"; readonly how: Escape; readonly source: TSESTree.Node }
  /** A borrow is still to be used when its owner's scope ends. */
  | { readonly kind: "outlivesOwner"; readonly owner: string; readonly release: Cause }
  /** A scoped resource, or something that needs one, escapes. */
  | {
      readonly kind: "resourceEscapes";
      readonly how: Escape;
      readonly isPromise: boolean;
      readonly release: Cause;
    }
  | {
      readonly kind: "leak";
      readonly resource: Resource;
      /** Absent when no path releases it, or when the path is the one to the function's end. */
      readonly exit?: { readonly how: Exit; readonly node: TSESTree.Node };
      readonly isEverReleased: boolean;
    }
  | { readonly kind: "deadlock"; readonly cause: Cause }
  | { readonly kind: "lockOrder"; readonly held: string; readonly opposite: TSESTree.Node }
  | { readonly kind: "redundantClone" }
  /** Without a reason, the stack overflowed. */
  | { readonly kind: "tooComplex"; readonly reason: string | undefined }
);

export type FindingOf<Kind extends Finding["kind"]> = Extract<Finding, { kind: Kind }>;
