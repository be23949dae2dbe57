/** What declarations and types say about where a path ends. */
import { calleeName, isAwaited } from "../compiler/syntax.js";
import type { Call, Switch } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { THROWING } from "../models/conventions.js";
import { remembered, type Project } from "./project.js";

/** What a call's signature means for the code after it. */
export type Ending = "throws" | "rejects" | "halts" | "asserts";

export const endingOf = remembered(({ program }, call: Call): Ending | undefined => {
  const symbol = call.isNew ? undefined : program.symbolOf(call.callee);
  const endings = symbol?.declarations.flatMap(({ writtenEnding }) => writtenEnding ?? []) ?? [];
  if (endings.includes("asserts")) return "asserts";
  if (endings.length > 0 && endings.every((ending) => ending === "Promise<never>")) return "rejects";
  const isThrower =
    THROWING.test(calleeName(call) ?? "") &&
    symbol?.declarations.every((each) => each.kind === "function" && !each.implementation);
  if (!isThrower && (endings.length === 0 || endings.some((ending) => ending !== "never"))) return undefined;
  // The process ends, or the call stands where the types say that no run arrives.
  const [first] = call.arguments;
  return calleeName(call) === "exit" || (first && program.typeOf(first).kind === "never")
    ? "halts"
    : "throws";
});

/** Whether a call is declared to come back only by throwing. */
export function isDeclaredToThrow(project: Project, call: Call): boolean {
  const ending = endingOf(project, call);
  return ending === "throws" || (ending === "rejects" && isAwaited(call));
}

/** Whether the cases of a `switch` cover every value that its subject can have. */
export const isExhaustive = remembered(({ program }, { subject, cases }: Switch): boolean => {
  if (subject.kind === "Unary" && subject.operator === "typeof") {
    const covered = cases.map(({ test }) => test?.kind === "Literal" && test.value);
    return program.typeOf(subject.operand).members.every((type) => covered.includes(nameByTypeof(type)));
  }
  const valueOf = (type: Type): unknown => type.literal ?? type.text;
  const { members } = program.typeOf(subject);
  if (members.length > cases.length || !members.every(({ isUnit }) => isUnit)) return false;
  const covered = new Set(
    cases.map(
      ({ test }) =>
        test &&
        (test.kind === "Literal" && /string|number/.test(typeof test.value)
          ? test.value
          : valueOf(program.typeOf(test))),
    ),
  );
  return members.every((member) => covered.has(valueOf(member)));
});

function nameByTypeof(type: Type): string {
  if (type.kind === "object") return type.callSignatures.length > 0 ? "function" : "object";
  return type.kind === "absent" ? type.text.replace("null", "object") : type.kind;
}
