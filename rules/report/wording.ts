/** One kind of finding. ESLint shows `problem` and `help`; the formatter also draws the labels. */
export interface Wording {
  /** What is wrong, as whole sentences. Another site is mentioned as `on {{name}}`. */
  readonly problem: string;
  /** How to repair it. */
  readonly help: string;
  /** The label under the reported code. */
  readonly here: string;
  /** The label for each other site, by its placeholder. */
  readonly sites?: Readonly<Record<string, string>>;
}

export function messageOf({ problem, help }: Wording): string {
  return `${problem} ${help}`;
}

export const PLACEHOLDER = /\{\{\s*(\w+)\s*\}\}/g;

export function filled(template: string, data: Readonly<Record<string, string>>): string {
  return template.replace(PLACEHOLDER, (whole, key: string) => data[key] ?? whole);
}

/** What any rule may have to say when it cannot do its work. */
export const SHARED_WORDING = {
  noTypes: {
    problem: "borrowck needs type information, and this file was parsed without it.",
    help: "In eslint.config.js, use typescript-eslint's parser and set `languageOptions: { parserOptions: { projectService: true } }`.",
    here: "not checked",
  },
  noProject: {
    problem: "borrowck cannot check this file. {{reason}}",
    help: "{{remedy}}",
    here: "not checked",
  },
  tooComplex: {
    problem: "{{what}} is too complex to check: {{reason}}.",
    help: "Split it into smaller functions.",
    here: "not checked",
  },
} as const satisfies Record<string, Wording>;

export const TOO_DEEP = "its expressions or types nest too deeply";

const LONGEST_QUOTE = 40;

/** Source text as a message may quote it: on one line, and short. */
export function abridged(text: string): string {
  const signs = [...text.replace(/\s*\n\s*/g, " ")];
  return signs.length > LONGEST_QUOTE ? `${signs.slice(0, LONGEST_QUOTE - 1).join("")}…` : signs.join("");
}
