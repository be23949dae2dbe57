import type { FunctionNode } from "../compiler/tree.js";
import { perProject, type Project } from "../contracts/project.js";
import type { Graph } from "../graph/graph.js";
import { lower } from "../lower/function.js";
import { prepare } from "./prepare.js";

/** Enough for both analyses of a function, and for one that is put aside and begun again. */
const KEPT_GRAPHS = 32;

const recentOf = perProject(() => new Map<FunctionNode, Graph>());

/** Graphs are large and soon of no more use, so only the latest are kept. */
export function graphOf(project: Project, node: FunctionNode): Graph {
  const recent = recentOf(project);
  let graph = recent.get(node);
  if (graph) return graph;
  prepare(project, node.file);
  recent.set(node, (graph = lower(project, node)));
  if (recent.size > KEPT_GRAPHS) recent.delete(recent.keys().next().value!);
  return graph;
}
