/** What a run of the command has to say. Each format is made from this. */
import type { Finding } from "./finding.js";
import type { Place, Source } from "./place.js";

/** As in ESLint: a warning, or an error. */
export type Severity = 1 | 2;

/** A finding, a syntax error, or a comment that disables nothing. Only a finding has a rule. */
export interface Message extends Pick<
  Finding,
  "place" | "label" | "problem" | "others" | "chain" | "repairs"
> {
  readonly ruleId: string | null;
  readonly severity: Severity;
  readonly messageId?: string;
  readonly help?: string;
  /** The file could not be parsed. */
  readonly fatal?: true;
}

export interface Result {
  readonly source: Source;
  readonly messages: readonly Message[];
}

export function plainMessage(place: Place, problem: string): Message {
  return { ruleId: null, severity: 2, place, problem, label: "", others: [], chain: [], repairs: [] };
}

/** The one text that ESLint would give. */
export function sentenceOf({ problem, help }: Message): string {
  return help ? `${problem} ${help}` : problem;
}

export function countOf(results: readonly Result[], severity: Severity): number {
  return results.flatMap(({ messages }) => messages).filter((each) => each.severity === severity).length;
}
