import { isAwaited, nodesIn } from "../compiler/syntax.js";
import type { Node, SourceFile } from "../compiler/tree.js";
import { seesMarkers } from "../contracts/markers.js";
import { isHolder, modelsByName } from "../contracts/modelled.js";
import { remembered } from "../contracts/project.js";
import { hasHabits } from "../contracts/scoped.js";
import { mayBeDeclared, vocabularyOf } from "../contracts/vocabulary.js";
import { mayHaveOwnResources } from "./ordinary/calls/disposal.js";

/** Asks ahead for what the filter and the lowering will want to know of a file. */
export const prepare = remembered((project, file: SourceFile): void => {
  const { program } = project;
  if (!program.backend.isRemote) return;
  const { getters, setters } = vocabularyOf(project);
  const named: Node[] = file.imports.flatMap(({ names }) =>
    names.map(({ local }) => local).filter(({ variable }) => variable!.references.length > 0),
  );
  for (const call of nodesIn(file, "Call")) if (mayBeDeclared(project, call)) named.push(call.callee);
  for (const [key, accesses] of file.accesses) {
    if (getters.has(key) || setters.has(key) || modelsByName(project).has(`get ${key}`))
      for (const access of accesses) if (access.kind === "Member") named.push(access);
  }
  const typed: Node[] = [];
  for (const node of nodesIn(file, "ForEach", "Spread")) {
    if (node.kind === "ForEach" && node.over !== "keys") typed.push(node.source);
    else if (node.kind === "Spread" && node.parent.kind !== "Object") typed.push(node.expression);
  }
  // What is made, or awaited, may be a resource of the project's own.
  for (const call of mayHaveOwnResources(project) ? nodesIn(file, "Call") : [])
    if (
      call.isNew ? call.callee.kind === "Name" && call.callee.variable : isAwaited(call) && hasHabits(project)
    )
      typed.push(call);
  const isMarked = seesMarkers(project, file);
  program.expectSymbols(() => (isMarked ? [...named, ...nodesIn(file, "Member")] : named));
  // What is held in a variable or a field is known only by its type.
  const holders = named.filter((node) => node.parent.kind === "Call" && isHolder(program.symbolOf(node)));
  program.expectTypes(() => [
    ...typed,
    ...holders,
    ...(isMarked ? nodesIn(file, "Name", "This", "Member", "Call", "Await") : []),
  ]);
  program.expectWrittenTypes(() =>
    (isMarked ? file.functions : []).flatMap(({ parameters, returnType }) => [
      ...parameters.map(({ type }) => type),
      returnType?.form === "predicate" ? undefined : returnType,
    ]),
  );
});
