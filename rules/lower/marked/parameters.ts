import type { Name, Pattern } from "../../compiler/tree.js";
import { holdsBorrow } from "../../contracts/holding.js";
import type { Lowering } from "../lowering.js";

/** Notes the parameters that are only lent, unless the function has said with `@lends` that its result keeps them. */
export function noteBorrowedParameters(l: Lowering): void {
  const { node, project } = l;
  for (const name of node.parameters.flatMap(({ target }) => namesIn(target))) {
    if (!holdsBorrow(project, project.program.typeOf(name))) continue;
    const isKept = project.program
      .declarationOf(node)
      .tags.some((tag) => tag.name === "lends" && tag.subject === name.name);
    if (!isKept) l.borrowedParameters.push(l.placeOfName(name));
  }
}

function namesIn(pattern: Pattern): Name[] {
  if (pattern.kind === "Destructuring") return pattern.members.flatMap(({ target }) => namesIn(target));
  return pattern.kind === "Name" ? [pattern] : [];
}
