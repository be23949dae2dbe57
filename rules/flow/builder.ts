import { TooComplex, type Block, type Op } from "./graph.js";
import { MAX_BLOCK_LENGTH, MAX_COPY_DEPTH, MAX_OPERATIONS } from "./limits.js";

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

const newBlock = (): Block => ({ order: -1, ops: [], successors: [], predecessors: [] });

/** Lays out blocks and edges. It knows nothing of syntax. */
export class GraphBuilder {
  readonly blocks: Block[] = [];
  readonly ops: Op[] = [];
  readonly opsByName = new Map<Op["op"], Op[]>();
  private current: Block | undefined;
  private readonly cleanups: Cleanup[] = [];
  private cleanupsBeingLowered = 0;

  constructor() {
    this.start(newBlock());
  }

  get depth(): number {
    return this.cleanups.length;
  }

  emit(op: Op): void {
    if (this.ops.length >= MAX_OPERATIONS)
      throw new TooComplex(`it has more than ${MAX_OPERATIONS} operations`);
    this.ops.push(op);
    if (!this.opsByName.get(op.op)?.push(op)) this.opsByName.set(op.op, [op]);
    if (this.current?.ops.length === MAX_BLOCK_LENGTH) this.enter(newBlock());
    // Code after a jump gets a block that nothing leads to.
    (this.current ?? this.start(newBlock())).ops.push(op);
  }

  label(end?: () => void): Label {
    return { block: newBlock(), depth: this.depth, end };
  }

  /** Goes on at `label`, which the code before it falls into. Straight code stays in one block. */
  place({ block }: Label): void {
    const [source, other] = block.predecessors;
    if (!source) return;
    if (!other && !this.current && source === this.blocks.at(-1) && source.successors.length === 1) {
      source.successors.pop();
      this.current = source;
    } else this.enter(block);
  }

  /** Places a label that later code jumps back to. */
  loopHead(): Label {
    const head = this.label();
    this.enter(head.block);
    return head;
  }

  jump(label: Label): void {
    const cleanup = this.depth > label.depth ? this.cleanups.at(-1) : undefined;
    if (!this.current) return;
    if (cleanup) {
      const entry = cleanup.entries.get(label) ?? newBlock();
      cleanup.entries.set(label, entry);
      this.link(entry);
    } else if (label.end) label.end();
    else this.link(label.block);
    this.stop();
  }

  /** Goes to either label. */
  split(first: Label, second: Label): void {
    const fork = this.current;
    this.jump(first);
    this.current = fork;
    this.jump(second);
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
      if (alternatives.length > 1) this.enter(newBlock());
      lower();
      this.jump(join);
    }
    this.place(join);
  }

  /** Lowers code that may or may not run. */
  maybe(lower: () => void): void {
    const join = this.label();
    this.link(join.block);
    this.enter(newBlock());
    lower();
    this.place(join);
  }

  /** Lowers a side path that ends nowhere. The function that is returned leads it to a label after all. */
  reserve(lower: () => void): (label: Label) => void {
    let end: Block | undefined;
    this.maybe(() => {
      lower();
      end = this.current;
      this.stop();
    });
    return (label) => {
      const resume = this.current;
      this.current = end;
      this.jump(label);
      this.current = resume;
    };
  }

  pushCleanup(lower: () => void): void {
    this.cleanups.push({ lower, entries: new Map() });
  }

  /** Lowers `body`, then the cleanups that it pushed, last first. */
  scope(body: () => void): void {
    const { depth } = this;
    body();
    while (this.depth > depth) this.popCleanup();
  }

  /** One copy for each destination keeps a `return` from being mistaken for a `break` or a throw. */
  private popCleanup(): void {
    const after = { block: newBlock(), depth: this.depth - 1 };
    this.jump(after);
    const cleanup = this.cleanups.pop();
    if (!cleanup) return;
    const isShared = this.cleanupsBeingLowered++ >= MAX_COPY_DEPTH;
    if (isShared) this.lowerShared(cleanup);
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
