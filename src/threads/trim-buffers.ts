import type { Trip, ViewNote } from "./wire.js";

/** Overlapping views, and the bytes that they cover between them. */
interface Run {
  start: number;
  end: number;
  /** The largest element among the views. Moving them by a multiple of it keeps each aligned. */
  alignment: number;
  notes: ViewNote[];
}

/**
 * The trip's externals, where a buffer that is reached only through views of its parts is replaced by a copy
 * of those parts. The views' notes are changed to match, and views that overlapped still do.
 */
export function trimmedExternals({ externals, partial, whole }: Trip): object[] {
  return [...externals.keys()].map((external) => {
    const views = !whole.has(external) && partial.get(external);
    return views ? trim(external as ArrayBuffer, runsOf(views)) : external;
  });
}

function runsOf(views: [view: ArrayBufferView, note: ViewNote][]): Run[] {
  const runs: Run[] = [];
  for (const [view, note] of views.sort(([left], [right]) => left.byteOffset - right.byteOffset)) {
    const start = view.byteOffset;
    let run = runs.at(-1);
    if (!run || run.end <= start) runs.push((run = { start, end: start, alignment: 1, notes: [] }));
    run.end = Math.max(run.end, start + view.byteLength);
    run.alignment = Math.max(run.alignment, (view as Partial<Uint8Array>).BYTES_PER_ELEMENT ?? 1);
    run.notes.push(note);
  }
  return runs;
}

function trim(buffer: ArrayBuffer, runs: Run[]): ArrayBuffer {
  let length = 0;
  const starts = runs.map(({ start, end, alignment }) => {
    const newStart = length + ((start - length) % alignment);
    length = newStart + end - start;
    return newStart;
  });
  const bytes = new Uint8Array(length);
  runs.forEach(({ start, end, notes }, at) => {
    bytes.set(new Uint8Array(buffer, start, end - start), starts[at]);
    for (const note of notes) note[2] += starts[at]! - start;
  });
  return bytes.buffer;
}
