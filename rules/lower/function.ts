/** Lowers one function. */
import { MAX_NESTING } from "../compiler/read/reader.js";
import type { FunctionNode, Parameter } from "../compiler/tree.js";
import type { Project } from "../contracts/project.js";
import type { Graph } from "../graph/graph.js";
import { TooComplex } from "../graph/limits.js";
import { bindOrDefault } from "./assignments.js";
import { expression, placeOf } from "./expressions.js";
import { initialiseFields } from "./literals.js";
import { COPY, Lowering, type Demand } from "./lowering.js";
import { noteBorrowedParameters } from "./marked/parameters.js";
import { restraintOn } from "./marked/standing.js";
import { returnValue, statement } from "./statements.js";

/** A constructor that is not written passes this many arguments on to its base. */
const FORWARDED_ARGUMENTS = 8;

export function lower(project: Project, node: FunctionNode): Graph {
  if (node.isTooDeep) throw new TooComplex(`its syntax nests more than ${MAX_NESTING} levels deep`);
  const l = new Lowering(project, node, { expression, placeOf, statement });

  node.parameters.forEach((parameter, position) => receive(l, parameter, position));
  if (l.isMarked) noteBorrowedParameters(l);
  const base = node.role === "constructor" && node.parent.kind === "Class" ? node.parent.base : undefined;
  if (base && node.isImplicit) forwardToBase(l);
  if (!base || node.isImplicit) initialiseFields(l);
  l.statements(node.body);
  returnValue(l, node, undefined);
  const { blocks, ops } = l.graph;
  return {
    node,
    blocks,
    ops,
    result: l.result,
    unfinished: l.unfinished,
    borrowedParameters: l.borrowedParameters,
    placeOf: (variable) => l.placeOfVariable(variable),
    outlives: (place) => l.outlives(place),
    restraintOn: (place) => restraintOn(l, place),
  };
}

function receive(l: Lowering, node: Parameter, position: number): void {
  const { target, fallback, isRest } = node;
  const isPlain = target.kind === "Name" && !fallback;
  const place = isPlain ? l.placeOfName(target) : l.temporary();
  l.emit(target, { op: "parameter", target: place, position, isRest });
  const demand: Demand = l.isMarked ? { ...COPY, mode: "take", binds: "element" } : COPY;
  if (!isPlain) bindOrDefault(l, target, place, fallback, target, demand);
}

function forwardToBase(l: Lowering): void {
  const { node } = l;
  const values = Array.from({ length: FORWARDED_ARGUMENTS }, (_, position) => {
    const place = l.temporary();
    l.emit(node, { op: "parameter", target: place, position, isRest: false });
    return { node, place };
  });
  const receiver = { node, place: l.placeOfVariable(node.self!) };
  l.attempt(node, { op: "call", form: "new", receiver, arguments: values, result: l.temporary() });
}
