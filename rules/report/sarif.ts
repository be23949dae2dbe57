/** SARIF 2.1.0, which code scanning services take. */
import { createHash } from "node:crypto";
import { sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Labelled } from "./finding.js";
import { extentOf, shown, type Place } from "./place.js";
import { printable } from "./printable.js";
import { sentenceOf, type Message, type Result } from "./results.js";

export interface Run {
  readonly version: string;
  readonly rules: readonly { readonly id: string; readonly description: string; readonly page: string }[];
  readonly results: readonly Result[];
  /** Why some files could not be checked. */
  readonly errors: readonly string[];
  readonly notes: readonly string[];
}

const SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json";
const BASE = "%SRCROOT%";

/** Paths start from `root`. */
export function sarifOf({ version, rules, results, errors, notes }: Run, root: string): object {
  const descriptors = rules.map(({ id, description, page }) => ({
    id,
    shortDescription: plain(description),
    help: { ...plain(description), markdown: doubled(page) },
  }));
  const notifications = [
    ...errors.map((text) => ({ level: "error", message: plain(text) })),
    ...notes.map((text) => ({ level: "note", message: plain(text) })),
  ];
  const run = {
    tool: { driver: { name: "borrowck", version, rules: descriptors } },
    invocations: [{ executionSuccessful: errors.length === 0, toolExecutionNotifications: notifications }],
    originalUriBaseIds: { [BASE]: { uri: pathToFileURL(root + sep).href } },
    columnKind: "utf16CodeUnits",
    results: results.flatMap(({ messages }) => {
      const seen = new Map<string, number>();
      return messages.map((message) => resultOf(message, fingerprintOf(message, root, seen), root));
    }),
  };
  return { $schema: SCHEMA, version: "2.1.0", runs: [run] };
}

function resultOf(message: Message, fingerprint: string, root: string): object {
  const { ruleId, fatal, severity, others, chain } = message;
  const locationOf = ({ place, label }: Labelled): object => ({
    physicalLocation: physicalLocationOf(place, root),
    ...(label && { message: plain(label) }),
  });
  const steps = [...others, message, ...chain].map((step) => ({ location: locationOf(step) }));
  return {
    ruleId: ruleId ?? (fatal ? "syntax-error" : "unused-disable-directive"),
    level: severity === 2 ? "error" : "warning",
    message: plain(sentenceOf(message)),
    locations: [{ physicalLocation: physicalLocationOf(message.place, root) }],
    partialFingerprints: { "borrowck/v1": fingerprint },
    ...(steps.length > 1 && {
      relatedLocations: [...others, ...chain].map((step, id) => ({ id, ...locationOf(step) })),
      codeFlows: [{ threadFlows: [{ locations: steps }] }],
    }),
  };
}

function physicalLocationOf(place: Place, root: string): object {
  const { line, column, endLine, endColumn } = extentOf(place);
  const uri = shown(place.source.path, root).split("/").map(encodeURIComponent).join("/");
  return {
    artifactLocation: { uri, uriBaseId: BASE },
    region: { startLine: line, startColumn: column, endLine, endColumn },
  };
}

/** It survives new lines, new indentation and another checkout. Equal findings of a file are numbered. */
function fingerprintOf(
  { ruleId, messageId, place }: Message,
  root: string,
  seen: Map<string, number>,
): string {
  const { source, start } = place;
  const lineEnd = source.text.indexOf("\n", start);
  const line = source.text.slice(start - extentOf(place).column + 1, lineEnd < 0 ? undefined : lineEnd);
  const identity = JSON.stringify([ruleId, messageId, shown(source.path, root), line.replace(/\s/g, "")]);
  const hash = createHash("sha256").update(identity).digest("hex").slice(0, 32);
  seen.set(hash, (seen.get(hash) ?? 0) + 1);
  return `${hash}:${seen.get(hash)}`;
}

/** In a message, SARIF takes `[a](b)` for a link. */
function plain(text: string): { text: string } {
  const safe = doubled(printable(text.replace(/\n\s*/g, " ")));
  return { text: safe.includes("](") ? safe.replace(/[\\[\]]/g, "\\$&") : safe };
}

/** And it takes `{0}` for a placeholder. */
function doubled(text: string): string {
  return text.replace(/[{}]/g, "$&$&");
}
