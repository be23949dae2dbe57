/** Puts a rule's report into words. Every host and every format starts from the result. */
import type { Edit, Report, Rule, Suggestion } from "../rule.js";
import { extentOf, shown, type Locate, type Place } from "./place.js";
import { printable } from "./printable.js";
import { filled, SHARED_WORDING, type Wording } from "./wording.js";

export interface Labelled {
  readonly place: Place;
  readonly label: string;
}

export interface Repair {
  readonly messageId: string;
  readonly data: Readonly<Record<string, string>>;
  readonly desc: string;
  readonly fix: { readonly range: [number, number]; readonly text: string };
}

export interface Finding extends Labelled {
  readonly rule: string;
  readonly messageId: string;
  /** What fills the placeholders of the wording. */
  readonly data: Readonly<Record<string, string>>;
  readonly problem: string;
  readonly help: string;
  /** The other sites that the problem names. */
  readonly others: readonly Labelled[];
  /** The steps inside called functions. */
  readonly chain: readonly Labelled[];
  readonly repairs: readonly Repair[];
}

const WORD = /[\p{ID_Continue}$]*/uy;

export function wordingsOf(rule: Rule): Readonly<Record<string, Wording>> {
  return { ...rule.wording, ...SHARED_WORDING };
}

export function findingOf(rule: Rule, report: Report, locate: Locate, cwd: string): Finding {
  const { messageId, origin, chain = [], suggestions = [] } = report;
  const wording = wordingsOf(rule)[messageId]!;
  const whole = locate(report.site);
  const place = report.isPoint ? { ...whole, end: whole.start } : whole;
  const isHere = ({ source }: Place): boolean => source === place.source;
  const mention = (other: Place): string =>
    `${isHere(other) ? "line " : `${shown(other.source.path, cwd)}:`}${extentOf(other).line}`;

  const sites = Object.entries(report.sites ?? {}).flatMap(([key, site]) =>
    site ? [{ key, place: locate(site) }] : [],
  );
  const cause = origin && locate(origin.site);
  const data = asText({
    ...report.data,
    ...Object.fromEntries(sites.map(({ key, place }) => [key, mention(place)])),
    via: cause && ` (by ${origin.by} ${isHere(cause) ? "on" : "at"} ${mention(cause)})`,
  });
  return {
    rule: rule.name,
    messageId,
    data,
    problem: filled(wording.problem, data),
    help: filled(wording.help, data),
    place,
    label: filled(wording.here, data),
    others: sites.map(({ key, place }) => ({ place, label: filled(wording.sites?.[key] ?? "", data) })),
    chain: chain.map(({ site, label }) => ({ place: locate(site), label: printable(label) })),
    repairs: suggestions.flatMap((suggestion) => repairOf(rule, suggestion, locate) ?? []),
  };
}

/** Data quotes the user's code, which may hold characters that a terminal would obey. */
function asText(data: Readonly<Record<string, string | undefined>>): Record<string, string> {
  return Object.fromEntries(Object.entries(data).map(([key, text = ""]) => [key, printable(text)]));
}

/** A suggestion's edits as one replacement. */
function repairOf(rule: Rule, suggestion: Suggestion, locate: Locate): Repair | undefined {
  const edits = suggestion.edits
    .map((edit) => ({ ...touchedBy(edit, locate(edit.site)), text: edit.text }))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  const [first] = edits;
  if (!first || edits.some(({ isRough }) => isRough)) return undefined;
  let [text, end] = ["", first.start];
  for (const edit of edits) {
    text += first.source.text.slice(end, edit.start) + edit.text;
    end = edit.end;
  }
  const { messageId } = suggestion;
  const data = asText(suggestion.data ?? {});
  const desc = filled(rule.suggestions![messageId]!, data);
  return { messageId, data, desc, fix: { range: [first.start, end], text } };
}

function touchedBy({ how }: Edit, place: Place): Place {
  switch (how) {
    case "before":
      return { ...place, end: place.start };
    case "after":
      return { ...place, start: place.end };
    case "replace":
      return place;
    case "keyword":
      WORD.lastIndex = place.start;
      return { ...place, end: place.start + WORD.exec(place.source.text)![0].length };
  }
}
