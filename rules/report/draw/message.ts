// ESLint gives a formatter a finished message and one location. The rest is recovered from the rule's wording:
//   template  `{{name}}` was moved by {{by}} on {{line}}. Lend it instead.
//   message   `doc` was moved by `publish()` on line 4. Lend it instead.
//   site      line 4, "moved here", where `publish()` is the best clue to the place and `doc` the next
import { PLACEHOLDER, type Wording } from "../wording.js";

export interface Site {
  /** Absent for the file of the message. */
  readonly path?: string;
  readonly line: number;
  readonly label: string;
  /** The code that the message quotes, most telling first. */
  readonly clues: readonly string[];
}

export interface Reading {
  readonly problem: string;
  readonly help?: string;
  readonly here?: string;
  readonly sites: readonly Site[];
}

/** `line 4`, or `src/a.ts:4`. */
const MENTION = String.raw`line \d+|.+?:\d+`;

/** A message that has no wording, or does not fit it, is all problem. */
export function readMessage(message: string, wording: Wording | undefined): Reading {
  const match = wording && patternOf(wording).exec(message);
  if (!match?.groups) return { problem: message, sites: [] };
  const { problem = "", help, ...mentions } = match.groups;
  const sites = Object.entries(mentions).map(([name, mention]): Site => {
    const [at] = match.indices!.groups![name]!;
    const [, path, line] = /^(?:line |(.+):)(\d+)$/s.exec(mention)!;
    return {
      path,
      line: Number(line),
      label: wording!.sites![name.slice(1)]!,
      clues: [...quotesIn(problem.slice(0, at)).reverse(), ...quotesIn(problem.slice(at))],
    };
  });
  return { problem, help, here: wording!.here, sites };
}

function patternOf({ problem, help, sites = {} }: Wording): RegExp {
  const unseen = new Set(Object.keys(sites));
  const translate = (template: string): string =>
    template
      .split(PLACEHOLDER)
      .map((part, at) => {
        if (at % 2 === 0) return part.replace(/[^\w\s]/g, "\\$&");
        // The prefix keeps a site apart from the two groups below.
        return unseen.delete(part) ? `(?<_${part}>${MENTION})` : ".*?";
      })
      .join("");
  return new RegExp(`^(?<problem>${translate(problem)}) (?<help>${translate(help)})$`, "ds");
}

function quotesIn(text: string): string[] {
  return Array.from(text.matchAll(/`([^`]+)`/g), ([, code]) => code!);
}
