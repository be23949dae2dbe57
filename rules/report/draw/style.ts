import { styleText } from "node:util";

const TONES = {
  error: ["bold", "red"],
  warning: ["bold", "yellow"],
  frame: ["bold", "blue"],
  strong: ["bold"],
} as const;

export type Tone = keyof typeof TONES;

export interface Style {
  /** The terminal's width. Undefined in a file or a pipe, where messages stay on one line for `grep`. */
  readonly columns: number | undefined;
  paint(tone: Tone, text: string): string;
}

export interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
}

export type Environment = Readonly<Record<string, string | undefined>>;

export function isInteractive(screen: Screen, env: Environment): boolean {
  return screen.isTTY === true && env.TERM !== "dumb";
}

function wantsColor(screen: Screen, env: Environment): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR !== undefined) return !["0", "false"].includes(env.FORCE_COLOR);
  return isInteractive(screen, env);
}

export function styleOf(screen: Screen, env: Environment, color = wantsColor(screen, env)): Style {
  return {
    columns: (screen.isTTY && screen.columns) || undefined,
    paint: (tone, text) => (color ? styleText([...TONES[tone]], text, { validateStream: false }) : text),
  };
}
