/** What an operator gives for constants. */
import type { Constant } from "../../../compiler/tree.js";

const ON_NUMBERS: Readonly<Record<string, (a: number, b: number) => Constant>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
};
const ON_NUMBER: Readonly<Record<string, (a: number) => Constant>> = {
  "+": (a) => a,
  "-": (a) => -a,
  "~": (a) => ~a,
};
const ON_TEXT: Readonly<Record<string, (text: string) => Constant>> = {
  toLowerCase: (text) => text.toLowerCase(),
  toUpperCase: (text) => text.toUpperCase(),
  trim: (text) => text.trim(),
};

export function isArithmetic(operator: string): boolean {
  return ["+", "-", "*", "/", "%", "**"].includes(operator);
}

/** Undefined if it is not worked out. Nor is `NaN`, which equals nothing and so cannot be a point. */
export function folded(operator: string, operands: readonly Constant[]): Constant {
  const [a, b] = operands;
  const result =
    operands.length === 1
      ? unary(operator, a)
      : typeof a === "number" && typeof b === "number"
        ? operator === "<"
          ? a < b
          : ON_NUMBERS[operator]?.(a, b)
        : operator === "+" && typeof a === "string" && b !== undefined
          ? a + b
          : undefined;
  // Adding zero turns a negative zero into the usual one.
  return typeof result !== "number" ? result : Number.isNaN(result) ? undefined : result + 0;
}

function unary(operator: string, operand: Constant): Constant {
  if (operator === "typeof") return typeof operand;
  if (typeof operand === "number") return ON_NUMBER[operator]?.(operand);
  return typeof operand === "string" ? ON_TEXT[operator]?.(operand) : undefined;
}
