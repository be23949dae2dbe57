import type { KindName } from "./kinds.js";

/** One handle, as the generator believes it to be at some point of a program. */
export interface Handle {
  readonly kind: KindName;
  /** A variable, and then its aliases. */
  readonly names: readonly string[];
  /** The depth of the block that has to end it. */
  readonly depth: number;
  /** With `using` or `finally`, leaving the block ends it. */
  readonly keeper?: "using" | "finally";
  readonly isVariable?: boolean;
  readonly isLocked?: boolean;
  readonly isGone?: boolean;
}

/** What is known in one block. A nested block gets a copy. */
export class Scope {
  handles: Handle[] = [];
  depth = 0;
  /** The depths of the outermost blocks that each kind of jump leaves. */
  targets: { throw: number; loop?: number } = { throw: 0 };

  nested(targets: Scope["targets"] = this.targets): Scope {
    return Object.assign(new Scope(), { handles: [...this.handles], depth: this.depth + 1, targets });
  }

  change(handle: Handle, changes: Partial<Handle>): Handle {
    const at = this.handles.findIndex(({ names }) => names[0] === handle.names[0]);
    return (this.handles[at] = { ...this.handles[at]!, ...changes });
  }

  get usable(): Handle[] {
    return this.handles.filter(({ isGone, isLocked }) => !isGone && !isLocked);
  }

  /** The handles that this block may consume. */
  get own(): Handle[] {
    return this.usable.filter(({ depth, keeper }) => depth === this.depth && !keeper);
  }

  /** What must be ended by hand before the blocks from `depth` inwards are left, the newest first. */
  owedFrom(depth: number): Handle[] {
    return this.handles
      .filter((handle) => handle.depth >= depth && !handle.isGone && !handle.keeper)
      .reverse();
  }
}
