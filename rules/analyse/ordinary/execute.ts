/** Runs a graph: its blocks in order, each once, and the blocks of a loop twice. */
import type { Block, Graph, Loop, Op } from "../../graph/graph.js";
import { FALSE } from "../machine/logic.js";
import { DEAD, type State } from "../machine/state.js";
import { Operations } from "./operations.js";
import { checkConstants } from "./questions/caches.js";
import type { Run } from "./run.js";
import { exitByThrow, joinExits } from "./timing/exits.js";
import { assumeNotPicked, startTurn, type Turn } from "./timing/repeats.js";
import { endPicks } from "./values/collections.js";

/** Within this many loops that are on their second turn, an inner loop has only its first. */
const MOST_SECOND_TURNS = 2;

/** Returns whether the function gives a promise. */
export function execute(run: Run, graph: Graph): boolean {
  const { blocks } = graph;
  const operations = new Operations(run, graph);
  /** The paths that have arrived at each block. */
  const entries: (State[] | undefined)[] = blocks.map(({ order }) => (order === 0 ? [run.state] : undefined));
  run.hasScopes = graph.ops.some((op) => op.op === "call" && op.isScoped);
  let secondTurns = 0;
  /** While a loop's test is run again only to learn from it, no path goes beyond this block. */
  let horizon = Infinity;

  const arrive = ({ order }: Block, state: State): void => {
    if (order <= horizon && state.path !== FALSE) (entries[order] ??= []).push(state);
  };
  const take = ({ order }: Block): State => {
    const states = entries[order];
    entries[order] = undefined;
    return states ? run.joinAll(states) : DEAD;
  };
  const leave: Run["onThrow"] = (_, isFailure) => exitByThrow(run, isFailure);
  const ignore = (): void => {};

  function runBlock(block: Block): void {
    const { ops, handler } = block;
    run.resume(take(block));
    for (let at = 0; at < ops.length && !run.isDead; at++) {
      const op = ops[at]!;
      run.budget.spend(2);
      run.op = op.id;
      run.thingsBefore = run.thingCount;
      run.onThrow = !mayThrow(op)
        ? ignore
        : handler && at === ops.length - 1
          ? (state) => arrive(handler, state)
          : leave;
      const picks = run.picks.length;
      operations.perform(op);
      if (op.op === "call" || op.op === "await") endPicks(run, picks);
    }
    const { state } = run;
    if (state.path !== FALSE) for (const next of block.successors) if (next !== handler) arrive(next, state);
  }

  function runRange(from: number, to: number, head?: Block): void {
    for (let order = from; order <= to; order++) {
      const block = blocks[order]!;
      if (block.loop && block !== head) {
        const picks = run.picks.length;
        if (entries[order]) runLoop(block, block.loop);
        endPicks(run, picks);
        order = block.loop.end;
      } else if (entries[order]) runBlock(block);
    }
  }

  function runLoop(head: Block, { body, end, counters }: Loop): void {
    if (body.order < 0) return runRange(head.order, end, head);
    const runTest = (): void => runRange(head.order, body.order - 1, head);
    const entry = take(head);
    arrive(head, entry);
    run.loopDepth++;
    let turn: Turn = startTurn(run);
    runTest();
    // The first test is made with the counters as they are. The turn that follows stands for any turn.
    if (counters.length > 0 && entries[body.order]) {
      run.resume({ ...entry, path: take(body).path });
      turn = startTurn(run);
      for (const counter of counters) operations.set(counter, run.counter(), graph.node);
      arrive(head, run.state);
      const outer = horizon;
      horizon = body.order;
      runTest();
      horizon = outer;
    }
    runRange(body.order, end);

    const wasTurningAgain = run.isTurningAgain;
    run.isTurningAgain = true;
    runTest();
    run.resume(take(body));
    if (secondTurns < MOST_SECOND_TURNS && !run.isDead) {
      assumeNotPicked(run, turn, "place");
      arrive(body, run.state);
      secondTurns++;
      runRange(body.order, end);
      secondTurns--;
      take(head);
    }
    run.isTurningAgain = wasTurningAgain;
    run.loopDepth--;
  }

  runRange(0, blocks.length - 1);
  joinExits(run);
  checkConstants(run);
  return operations.givesPromise;
}

/** Accessors and cleanups are taken not to. */
function mayThrow(op: Op): boolean {
  return op.op === "call"
    ? op.form === "call" || op.form === "new"
    : op.op === "await" || op.op === "next" || op.op === "yield";
}
