/** The names in a program that a call has to have, to be worth a question to the compiler. */
import { calleeName, unwrapped } from "../compiler/syntax.js";
import type { Call } from "../compiler/tree.js";
import { taggedDeclarations } from "./markers.js";
import { modelsByName } from "./modelled.js";
import { perProject, type Project } from "./project.js";

interface Vocabulary {
  /** What carries a tag, or is named in the settings. */
  readonly stated: ReadonlySet<string>;
  /** Every key that the program's code declares: any of them may be, or hold, one of its functions. */
  readonly declared: ReadonlySet<string>;
  readonly getters: ReadonlySet<string>;
  readonly setters: ReadonlySet<string>;
  /** A type that is a resource may come out of any function. */
  readonly hasResourceTypes: boolean;
}

export const vocabularyOf = perProject((project): Vocabulary => {
  const { program, settings } = project;
  const [declared, getters, setters] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const { definitions, declaredKeys } of program.sources) {
    for (const key of declaredKeys) declared.add(key);
    for (const [key, properties] of definitions) {
      declared.add(key);
      if (properties.some(({ form, value }) => form === "getter" && value)) getters.add(key);
      if (properties.some(({ form, value }) => form === "setter" && value)) setters.add(key);
    }
  }
  for (const path of program.backend.paths) {
    const isOwnDeclarations =
      !program.file(path) && program.originOf(path) === "project" && !path.endsWith(".json");
    for (const { name } of isOwnDeclarations ? program.declarationsIn(path) : [])
      if (name) declared.add(name);
  }
  const tagged = taggedDeclarations(project);
  return {
    stated: new Set([...settings.names, ...tagged.flatMap((each) => each.name ?? each.owner?.name ?? [])]),
    declared,
    getters,
    setters,
    hasResourceTypes:
      settings.acquires.some(({ type, method }) => type && !method) ||
      tagged.some(({ tags }) => tags.some(({ name }) => name === "resource")),
  };
});

/** False if nothing can be known of a call, since no model, tag, setting or declaration of ours has its name. */
export function mayBeDeclared(project: Project, call: Call): boolean {
  if (!project.filters || unwrapped(call.callee).kind !== "Member") return true;
  const name = calleeName(call);
  if (name === undefined) return true;
  const { stated, declared, hasResourceTypes } = vocabularyOf(project);
  return (
    hasResourceTypes ||
    modelsByName(project).has(call.isNew ? `new ${name}` : name) ||
    stated.has(name) ||
    declared.has(name)
  );
}
