/** Characters that a terminal obeys instead of showing: controls, line separators and bidirectional overrides. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const TAB = "    ";

/** One line of text that is safe to print. Escapes are spelt as JSON spells them, so JSON stays valid. */
export function printable(text: string): string {
  return text
    .replaceAll("\t", TAB)
    .replace(UNPRINTABLE, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function printableLines(text: string): string[] {
  return text.split(/\r?\n/).map(printable);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
