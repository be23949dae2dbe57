import type { Node } from "../../../compiler/tree.js";
import { TRUE, type Guard } from "../../machine/logic.js";
import type { Cell, Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { markEventful } from "./heap.js";

/** An assignment that the program makes, as opposed to one that only the analysis does. */
export function store(run: Run, cell: Cell, value: Value, node: Node, guard: Guard = TRUE): void {
  if (cell.owner.isOutside) run.works = true;
  else if (value.some(({ item }) => item.debt)) markEventful(cell.owner);
  run.write(cell, value, guard);
  if (cell.key.startsWith("<")) return;
  noteWritten(run, cell, value, node);
  if (cell.owner.isOutside && !run.side) run.lastAssignment = run.op;
}

export function noteWritten({ state }: Run, cell: Cell, value: Value, node: Node): void {
  cell.written = { node, isLate: !!state.isLate, value, path: state.path };
}
