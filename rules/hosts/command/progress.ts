import { isInteractive, type Environment, type Screen } from "../../report/draw/style.js";
import { printable } from "../../report/printable.js";
import { textIn, windowOn } from "../../report/draw/window.js";

export interface Output extends Screen {
  write(text: string): unknown;
}

export interface Progress {
  show(status: string): void;
  clear(): void;
}

const ERASE_LINE = "\r\u001B[K";

/** One line that is written over and over, on a terminal only. */
export function progressOn(output: Output, env: Environment): Progress {
  if (!isInteractive(output, env)) return { show() {}, clear() {} };
  return {
    show(status) {
      // A line that wrapped could not be erased.
      const text = printable(status);
      output.write(
        ERASE_LINE + textIn(text, windowOn(text, { start: 0, end: 0 }, (output.columns || 80) - 1)),
      );
    },
    clear: () => output.write(ERASE_LINE),
  };
}
