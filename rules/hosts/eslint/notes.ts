/** The plugin's notes on what it did not check. They are Node's warnings, since a lint message could fail the run. */
import type { Program } from "../../compiler/program.js";
import type { Project } from "../../contracts/project.js";
import { unmatchedSettings, unmatchedTags } from "../../contracts/unmatched.js";
import { shown } from "../../report/place.js";
import { printable } from "../../report/printable.js";
import type { Failure } from "../failure.js";
import {
  notesOnTypes,
  notesOnUnfollowed,
  notesOnUnmatched,
  unfollowedIn,
  untypedIn,
} from "../workspace/gaps.js";
import { ownPathsOf } from "../workspace/open.js";

const said = new Set<string>();

function once(topic: string, notes: () => readonly string[]): void {
  if (said.has(topic)) return;
  said.add(topic);
  for (const note of notes()) process.emitWarning(printable(note), "borrowck");
}

export function noteUntyped(project: string, program: Program, cwd: string): void {
  once(`types ${project}`, () => notesOnTypes([untypedIn(program, ownPathsOf(program))], cwd));
}

/** An editor has a new program after each edit, so a project is known by its folder and its settings. */
export function noteUnmatched(project: Project, cwd: string): void {
  const { program, settings } = project;
  once(`names ${program.backend.directory} ${[...settings.names].join()}`, () =>
    notesOnUnmatched(unmatchedSettings(project), unmatchedTags(project), cwd).filter(
      (note) => !said.has(note) && said.add(note),
    ),
  );
}

export function noteUnfollowed(project: Project, cwd: string): void {
  for (const each of unfollowedIn(project))
    once(`calls ${each.path} ${each.name}`, () => notesOnUnfollowed([each], cwd));
}

export function noteJavaScript(tsconfig: string, file: string, cwd: string): void {
  once(`JavaScript ${tsconfig}`, () => [
    `Skipped the JavaScript that \`${shown(tsconfig, cwd)}\` leaves out, such as ${shown(file, cwd)}. ` +
      "Set `allowJs` and add it to `include`.",
  ]);
}

export function noteComponent(file: string, cwd: string): void {
  once(`components ${cwd}`, () => [
    `Skipped the components that were parsed without types, such as ${shown(file, cwd)}. ` +
      "To check them, run ESLint with their parser and `projectService`.",
  ]);
}

/** JavaScript is often linted where nobody expects types, so it is not failed for the lack of a project. */
export function noteFailure({ message, remedy }: Failure): void {
  once(message, () => [`Skipped some JavaScript. ${message.replaceAll("\n", " ")} ${remedy}`]);
}
