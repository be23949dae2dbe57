/**
 * Works out a result for each function when it is first asked for. The one loop in borrowck, between a function's
 * analysis and those of its callees, is here. Recursion goes round until the results settle, and a long chain of
 * calls never makes the stack deep.
 */
import type { FunctionNode } from "../../compiler/tree.js";

/** Deeper than this, the analyses in hand are put aside, and begun again once the deepest is done. */
const DEEPEST = 40;
/** How often a function in a cycle is analysed at most. */
const MOST_ROUNDS = 4;

export interface Subject<Result, Key> {
  compute(node: Key): Result;
  /** What a function in a cycle is taken to give until more is known. */
  readonly initial: Result;
  /** Results with the same fingerprint make no difference to a caller. */
  fingerprint(result: Result): string;
  /** What a caller within the cycle is told. It has to stop changing even if the result does not. */
  widen(result: Result): Result;
}

interface Record<Result, Key> {
  readonly node: Key;
  result: Result;
  /** The order in which it was first finished; none while it is under way. */
  turn: number | undefined;
  rounds: number;
  /** The lowest place on the stack of an unfinished analysis that it rests on. */
  restsOn: number;
  /** Those that have asked for it since the outermost question, and those of them that it led to itself. */
  askers: Set<Record<Result, Key>> | undefined;
  inCycle: Set<Record<Result, Key>> | undefined;
}

class TooDeep extends Error {}

export class OnDemand<Result, Key = FunctionNode> {
  private readonly records = new Map<Key, Record<Result, Key>>();
  private readonly stack: Record<Result, Key>[] = [];
  private readonly putAside: Record<Result, Key>[] = [];
  private readonly stale = new Set<Record<Result, Key>>();
  private open: Record<Result, Key>[] = [];
  private turns = 0;

  constructor(private readonly subject: Subject<Result, Key>) {}

  resultOf(node: Key): Result {
    const asker = this.stack.at(-1);
    let record = this.records.get(node);
    if (!record) {
      record = {
        node,
        result: this.subject.initial,
        turn: undefined,
        rounds: 0,
        restsOn: Infinity,
        askers: new Set(),
        inCycle: undefined,
      };
      this.records.set(node, record);
      this.open.push(record);
      if (!asker) this.settle(record);
      else if (this.stack.length < DEEPEST) this.analyseWithCycle(record);
      else {
        this.putAside.push(...this.stack, record);
        throw new TooDeep();
      }
    }
    if (!asker) return record.result;
    record.askers?.add(asker);
    if (record.askers)
      asker.restsOn = Math.min(
        asker.restsOn,
        record.turn === undefined ? this.stack.indexOf(record) : record.restsOn,
      );
    if (record.turn === undefined) (record.inCycle ??= new Set()).add(asker);
    return record.inCycle?.has(asker) ? this.subject.widen(record.result) : record.result;
  }

  /** A cycle that rests on nothing outside it settles before its caller hears of it. */
  private analyseWithCycle(head: Record<Result, Key>): void {
    const first = this.open.length - 1;
    this.analyse(head);
    if (head.restsOn !== this.stack.length) return;
    while (this.open.slice(first).some((record) => this.stale.has(record)))
      for (const record of inTurn(this.open.slice(first)))
        if (this.stale.delete(record)) this.analyse(record);
    for (const record of this.open.slice(first)) record.restsOn = Infinity;
  }

  private analyse(record: Record<Result, Key>): void {
    const { subject } = this;
    const before = record.result;
    this.stack.push(record);
    try {
      record.result = subject.compute(record.node);
    } finally {
      this.stack.pop();
    }
    record.turn ??= this.turns++;
    record.rounds++;
    if (record.askers!.size === 0 || subject.fingerprint(before) === subject.fingerprint(record.result))
      return;
    for (const asker of record.askers!)
      if (asker.turn !== undefined && asker.rounds < MOST_ROUNDS) this.stale.add(asker);
  }

  private settle(first: Record<Result, Key>): void {
    try {
      this.putAside.push(first);
      this.drain();

      while (this.stale.size > 0) {
        for (const record of inTurn(this.open)) {
          if (this.stale.delete(record)) this.putAside.push(record);
          this.drain();
        }
      }
    } finally {
      for (const record of this.open) {
        record.askers = record.inCycle = undefined;
        if (record.turn === undefined) this.records.delete(record.node);
      }
      this.open = [];
      this.putAside.length = 0;
      this.stale.clear();
    }
  }

  private drain(): void {
    for (let record = this.putAside.pop(); record; record = this.putAside.pop()) {
      try {
        this.analyse(record);
      } catch (error) {
        if (!(error instanceof TooDeep)) throw error;
      }
    }
  }
}

/** Callees go before their callers, so that each round carries news as far as it can. */
function inTurn<Each extends { readonly turn: number | undefined }>(records: readonly Each[]): Each[] {
  return records.toSorted((a, b) => a.turn! - b.turn!);
}
