import type { Block, Condition, Graph, Op } from "./graph.js";
import type { Place } from "./places.js";

/** A graph as text, for tests and for finding out why a rule said what it did. */
export function printGraph({ blocks }: Graph): string {
  const hidden = new Map<Place, string>();
  const show = (place: Place | undefined): string => {
    if (!place) return "_";
    if (place.parent)
      return place.index
        ? `${show(place.parent)}[${show(place.index)}]`
        : `${show(place.parent)}.${place.key}`;
    if (!place.name && !hidden.has(place))
      hidden.set(place, `%${place.about.variable?.name ?? ""}${hidden.size}`);
    return place.name ?? hidden.get(place) ?? "";
  };

  const reached = new Set(blocks.slice(0, 1));
  for (const block of reached) for (const next of block.successors) reached.add(next);
  const shown = blocks.filter((block) => reached.has(block) && (block.order === 0 || !isPassage(block)));
  const nameOf = (block: Block): string => `b${shown.indexOf(pastPassages(block))}`;

  return shown
    .flatMap((block, at) => [
      `b${at}:`,
      ...block.ops.map((op) => `  ${printOp(op, show)}  (line ${op.node.loc.start.line})`),
      ...(block.successors.length > 0
        ? [`  goto ${[...new Set(block.successors.map(nameOf))].join(", ")}`]
        : []),
    ])
    .join("\n");
}

/** An empty block that only leads on. */
function isPassage({ ops, successors: [next, other], order }: Block): boolean {
  return ops.length === 0 && !!next && !other && next.order > order;
}

function pastPassages(start: Block): Block {
  let block = start;
  while (isPassage(block) && block.successors[0]) block = block.successors[0];
  return block;
}

type Show = (place: Place | undefined) => string;

function printCondition({ subject, equals, reads }: Condition, show: Show): string {
  if (!subject) return `f(${reads.map(show).join(", ")})`;
  return equals === undefined ? show(subject) : `${show(subject)} === ${equals}`;
}

function printOp(op: Op, show: Show): string {
  switch (op.op) {
    case "assign":
      return `${show(op.target)} = ${show(op.source)}`;
    case "use":
      return `${op.access} ${show(op.place)}${op.member === undefined ? "" : ` for ${op.member}`}`;
    case "hold":
      return `hold ${show(op.place)} in ${show(op.holder)}`;
    case "borrow":
      return `borrow ${op.kind} ${show(op.place)} in ${show(op.holder)}`;
    case "spend":
      return `spend ${op.each ? "each of " : ""}${show(op.place)}: ${op.state.kind}`;
    case "acquire":
      return `acquire ${show(op.place)}: ${op.resource.name}`;
    case "escape":
      return `escape ${show(op.place)}: ${op.how}`;
    case "assume":
      return `assume ${op.holds ? "" : "not "}${printCondition(op.condition, show)}`;
    case "unwind":
      return `unwind by ${op.how}`;
    case "move":
    case "lock":
    case "unlock":
    case "wait":
    case "duplicate":
      return `${op.op} ${show(op.place)}`;
    case "repeat":
    case "suspend":
    case "exit":
    case "defer":
    case "undefer":
    case "leave":
      return op.op;
  }
}
