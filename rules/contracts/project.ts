import type { Program } from "../compiler/program.js";
import type { Settings } from "./settings.js";

/** What every question starts from: one program under one set of settings. Its answers die with it. */
export interface Project {
  readonly program: Program;
  readonly settings: Settings;
  /** Tests turn the filters off, to show that skipping work changes no verdict. */
  readonly filters: boolean;
  readonly answers: unknown[];
}

export function openProject(program: Program, settings: Settings, filters = true): Project {
  return { program, settings, filters, answers: [] };
}

let slots = 0;

/** Remembers one answer for each project. */
export function perProject<Value>(compute: (project: Project) => Value): (project: Project) => Value {
  const slot = slots++;
  return (project) => (project.answers[slot] ??= compute(project)) as Value;
}

/** Remembers an answer for each project and key. A tree outlives an edit elsewhere, so a node alone is no key. */
export function remembered<Key, Value>(
  compute: (project: Project, key: Key) => Value,
): (project: Project, key: Key) => Value {
  const answersOf = perProject(() => new Map<Key, Value>());
  return (project, key) => {
    const answers = answersOf(project);
    let answer = answers.get(key);
    if (answer === undefined && !answers.has(key)) answers.set(key, (answer = compute(project, key)));
    return answer as Value;
  };
}
