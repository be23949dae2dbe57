import type { Block, Loop, Op } from "./graph.js";
import { MAX_OPERATIONS, TooComplex } from "./limits.js";
import type { Place } from "./places.js";

/** A block is charged for the state in which it is entered, so a long one is cut before that grows far. */
const MAX_BLOCK_LENGTH = 256;
/** Deeper than this, the ways through finalisers within finalisers share one copy. */
const MAX_COPY_DEPTH = 3;

/** Somewhere to jump to. A jump first runs the cleanups that were pushed after the label was made. */
export interface Label {
  readonly block: Block;
  readonly depth: number;
  /** For a way out of the function: each path gets an end of its own, so none are joined there. */
  readonly end?: () => void;
}

/** A `finally` block or a `using` declaration whose scope is being lowered. */
interface Cleanup {
  readonly lower: () => void;
  /** For each destination, the block where its copy of the cleanup will start. */
  readonly entries: Map<Label, Block>;
}

function newBlock(): Block {
  return { order: -1, ops: [], successors: [], predecessors: [], handler: undefined, loop: undefined };
}

/** Lays out blocks and edges. It knows nothing of syntax. */
export class GraphBuilder {
  readonly blocks: Block[] = [];
  readonly ops: Op[] = [];
  private current: Block | undefined;
  private readonly cleanups: Cleanup[] = [];
  private cleanupsBeingLowered = 0;

  constructor() {
    this.start(newBlock());
  }

  emit(op: Op): void {
    if (this.ops.length >= MAX_OPERATIONS)
      throw new TooComplex(`it has more than ${MAX_OPERATIONS} operations`);
    this.ops.push(op);
    if (this.current?.ops.length === MAX_BLOCK_LENGTH) this.enter(newBlock());
    // Code after a jump gets a block that nothing leads to.
    (this.current ?? this.start(newBlock())).ops.push(op);
  }

  label(end?: () => void): Label {
    return { block: newBlock(), depth: this.cleanups.length, end };
  }

  /** Goes on at `label`, which the code before it falls into. */
  place({ block }: Label): void {
    if (block.predecessors.length > 0) this.enter(block);
  }

  /** Lowers a loop. `lower` places the label of its body, and leaves the path that goes round again. */
  loop(counters: readonly Place[], lower: (body: Label) => void): void {
    const [head, body] = [this.label(), this.label()];
    const loop: Loop = { end: -1, body: body.block, counters };
    head.block.loop = loop;
    this.enter(head.block);
    lower(body);
    this.jump(head);
    loop.end = this.blocks.length - 1;
  }

  jump(label: Label): void {
    if (!this.current) return;
    const target = this.blockFor(label);
    if (target) this.link(target);
    else label.end!();
    this.stop();
  }

  /** The last operation may throw to `label`, unless that simply leaves the function. */
  mayThrow(label: Label): void {
    const target = this.current && this.blockFor(label);
    if (!target) return;
    this.current!.handler = target;
    this.link(target);
    this.enter(newBlock());
  }

  private blockFor(label: Label): Block | undefined {
    const cleanup = this.cleanups.length > label.depth ? this.cleanups.at(-1) : undefined;
    if (!cleanup) return label.end ? undefined : label.block;
    if (!cleanup.entries.has(label)) cleanup.entries.set(label, newBlock());
    return cleanup.entries.get(label);
  }

  /** Ends the path. */
  stop(): void {
    this.current = undefined;
  }

  /** Lowers alternatives, each starting from here. Those that do not jump away meet again. */
  choose(...alternatives: (() => void)[]): void {
    const fork = this.current;
    const join = this.label();
    for (const lower of alternatives) {
      this.current = fork;
      this.enter(newBlock());
      lower();
      this.jump(join);
    }
    this.place(join);
  }

  pushCleanup(lower: () => void): void {
    this.cleanups.push({ lower, entries: new Map() });
  }

  /** Lowers `body`, then the cleanups that it pushed, last first. */
  scope(body: () => void): void {
    const depth = this.cleanups.length;
    body();
    while (this.cleanups.length > depth) this.popCleanup();
  }

  /** One copy for each destination keeps a `return` from being mistaken for a `break` or a throw. */
  private popCleanup(): void {
    const after = { block: newBlock(), depth: this.cleanups.length - 1 };
    this.jump(after);
    const cleanup = this.cleanups.pop()!;
    if (this.cleanupsBeingLowered++ >= MAX_COPY_DEPTH) this.lowerShared(cleanup);
    else
      cleanup.entries.forEach((block, destination) => {
        this.start(block);
        cleanup.lower();
        this.jump(destination);
      });
    this.cleanupsBeingLowered--;
    this.place(after);
  }

  /** One copy of a cleanup, which may go on to any of the destinations. */
  private lowerShared({ entries, lower }: Cleanup): void {
    const copy = this.label();
    for (const block of entries.values()) {
      this.start(block);
      this.jump(copy);
    }
    this.place(copy);
    lower();
    this.choose(...[...entries.keys()].map((destination) => () => this.jump(destination)));
    this.stop();
  }

  private link(to: Block): void {
    if (!this.current || this.current.successors.includes(to)) return;
    this.current.successors.push(to);
    to.predecessors.push(this.current);
  }

  private enter(block: Block): void {
    this.link(block);
    this.start(block);
  }

  private start(block: Block): Block {
    block.order = this.blocks.push(block) - 1;
    return (this.current = block);
  }
}
