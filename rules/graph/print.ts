import { lineOf } from "../compiler/text.js";
import type { Block, Graph, Op } from "./graph.js";
import type { Place } from "./places.js";

type Show = (place: Place | undefined) => string;

/** A graph as text, for tests and for finding out why a rule said what it did. */
export function printGraph({ blocks }: Graph): string {
  const hidden = new Map<Place, string>();
  const show: Show = (place) => {
    if (!place) return "_";
    if (place.parent)
      return `${show(place.parent)}${place.index ? `[${show(place.index)}]` : `.${place.key}`}`;
    if (place.about.storage === "constant") return JSON.stringify(place.about.constant) ?? "undefined";
    if (!place.name && !hidden.has(place)) hidden.set(place, `%${hidden.size}`);
    return place.name ?? hidden.get(place)!;
  };
  const reached = new Set(blocks.slice(0, 1));
  for (const block of reached) for (const next of block.successors) reached.add(next);
  const shown = blocks.filter((block) => reached.has(block) && (block.order === 0 || !isPassage(block)));
  const nameOf = (block: Block): string => `b${shown.indexOf(pastPassages(block))}`;
  return shown
    .flatMap((block, at) => {
      const next = new Set(block.successors.filter((each) => each !== block.handler).map(nameOf));
      return [
        `b${at}:`,
        ...block.ops.map((op) => `  ${printOp(op, show)}  (line ${lineOf(op.node)})`),
        ...(block.handler ? [`  throws to ${nameOf(block.handler)}`] : []),
        ...(next.size > 0 ? [`  goto ${[...next].join(", ")}`] : []),
      ];
    })
    .join("\n");
}

/** An empty block that only leads on. */
function isPassage({ ops, successors: [next, other], order }: Block): boolean {
  return ops.length === 0 && !!next && !other && next.order > order;
}

function pastPassages(start: Block): Block {
  let block = start;
  while (isPassage(block)) block = block.successors[0]!;
  return block;
}

function printOp(op: Op, show: Show): string {
  switch (op.op) {
    case "assign":
      return `${show(op.target)} = ${show(op.source)}`;
    case "parameter":
      return `${show(op.target)} = argument ${op.position}`;
    case "compute":
      return `${show(op.target)} = ${op.operator} ${op.operands.map(show).join(", ")}`;
    case "create":
      return `${show(op.target)} = new ${op.of}`;
    case "call": {
      const callee = op.receiver ? `${show(op.receiver.place)}.${op.key}` : show(op.callee);
      const values = op.arguments.map(({ place }) => show(place)).join(", ");
      return `${show(op.result)} = ${op.isAwaited ? "await " : ""}${op.form} ${callee}(${values})`;
    }
    case "await":
    case "walk":
    case "spread":
      return `${show(op.target)} = ${op.op} ${show(op.place)}`;
    case "next":
      return `${show(op.target)}, ${show(op.more)} = next ${show(op.walk)}`;
    case "append":
      return `append ${op.each ? "each of " : ""}${show(op.place)} to ${show(op.list)}`;
    case "use":
      return `${op.access} ${show(op.place)}`;
    case "assume":
      return `assume ${op.holds ? "" : "not "}${show(op.place)}`;
    case "hold":
      return `hold ${show(op.place)} in ${show(op.holder)}`;
    case "borrow":
      return `borrow ${op.kind} ${show(op.place)} in ${show(op.holder)}`;
    case "run":
      return `run ${op.callee.name ?? "a callback"}`;
    default:
      return [op.op, "place" in op && show(op.place), "how" in op && op.how].filter(Boolean).join(" ");
  }
}
