/** What tags and settings say of a call, in one form. */
import type { Sym } from "../compiler/symbol.js";
import type { Tag, TagName } from "../compiler/tags.js";
import type { Call, Constant } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { all, constant, not, term } from "../models/model.js";
import { RESULT, type Path, type Term } from "./contract.js";
import { taggedDeclarations } from "./markers.js";
import { perProject, remembered, type Project } from "./project.js";
import { CONDITIONAL, LISTS, type Declared } from "./settings.js";
import { tagsOfCall } from "./signatures.js";
import { configuredFor, namesType } from "./specifiers.js";

export interface Statement {
  readonly name: TagName;
  readonly on: Path;
  /** It is about this parameter of the callback at the path. */
  readonly parameter?: number;
  /** It holds only where this does. */
  readonly when?: Term;
}

/** The tags whose subject is an operand. */
export const ABOUT_OPERANDS: readonly TagName[] = [
  "consumes",
  "releases",
  "borrows",
  "lends",
  "forwards",
  "locks",
  "waits",
  "owes",
  "transfers",
  "readsBody",
];

/** Each holds, whatever the others say. */
export const statementsOf = remembered((project, call: Call): readonly Statement[] => {
  const found = [
    ...tagsOfCall(project, call).flatMap((tag) => {
      const when = conditionOfTag(project, call, tag);
      return tagged(project, call, tag).map((statement) => ({ ...statement, when }));
    }),
    ...configured(project, call),
  ];
  if (found.length < 2) return found;
  return [
    ...new Map(
      found.map((each) => [JSON.stringify([each.name, each.on, each.parameter, each.when]), each]),
    ).values(),
  ];
});

function testOf(path: Path, is: Constant, holds: boolean): Term {
  const test = is === undefined ? path : term("===", path, constant(is));
  return holds ? test : not(test);
}

/** Words that name no parameter are a remark. */
function conditionOfTag({ program }: Project, call: Call, { name, proviso }: Tag): Term | undefined {
  if (!proviso || !CONDITIONAL.includes(name)) return undefined;
  const [first, ...keys] = proviso.subject.split(".");
  const position = program.signatureOf(call)?.parameters.findIndex((each) => each.name === first) ?? -1;
  return position < 0 ? undefined : testOf([position, ...keys], proviso.is, proviso.holds);
}

function conditionOfEntry(entry: Declared): Term | undefined {
  const tests = [entry.if, entry.unless].flatMap((test, at) =>
    test ? [testOf([test.argument, ...(test.member?.split(".") ?? [])], test.is, at === 0)] : [],
  );
  return tests.length > 0 ? all(...tests) : undefined;
}

function tagged({ program }: Project, call: Call, { name, subject = "" }: Tag): Statement[] {
  const [first, ...keys] = subject.split(".");
  if (name === "acquires") return [{ name, on: [RESULT, ...(first === "result" ? keys : [])] }];
  if (!ABOUT_OPERANDS.includes(name)) return [];
  if (first === "this" || first === "") return [{ name, on: ["this", ...keys] }];
  const signature = program.signatureOf(call);
  const operand = signature?.parameters.find((each) => each.name === first);
  const isOfCallback = name === "owes" || (name === "lends" && keys.length > 0);
  const parameter = operand && isOfCallback ? positionIn(operand, keys[0]) : undefined;
  if (!operand || (name === "owes" && parameter === undefined)) return [];
  // A rest parameter stands for several arguments.
  return call.arguments.flatMap((_, at): Statement[] =>
    signature!.parameterAt(at) !== operand
      ? []
      : [{ name, on: parameter === undefined ? [at, ...keys] : [at], parameter }],
  );
}

/** A callback's parameter, by its name or its position. The first, if none is given. */
export function positionIn(callback: Sym, wanted = "0"): number | undefined {
  const parameters = callback.type.callSignatures[0]?.parameters ?? [];
  const position = parameters.findIndex(({ name }, at) => name === wanted || String(at) === wanted);
  return position < 0 ? undefined : position;
}

function configured(project: Project, call: Call): Statement[] {
  const lists = project.settings.names.size > 0 ? LISTS.filter((name) => name !== "survives") : [];
  return lists.flatMap((name) =>
    configuredFor(project, project.settings[name], call).map((entry) => {
      const { argument, method, member, parameter } = entry;
      const isOfCallback = name === "owes" || parameter !== undefined;
      const root =
        name === "acquires" ? RESULT : (argument ?? (method === undefined || isOfCallback ? 0 : "this"));
      return {
        name,
        on: [root, ...(member?.split(".") ?? [])] as const,
        parameter: isOfCallback ? (parameter ?? 0) : undefined,
        when: conditionOfEntry(entry),
      };
    }),
  );
}

export const hasSurvivors = perProject(
  (project): boolean =>
    project.settings.survives.length > 0 ||
    taggedDeclarations(project).some(({ tags }) => tags.some(({ name }) => name === "survives")),
);

/** The members that are said to work after a value of this type has been released. */
export const survivorsOf = remembered((project, type: Type): readonly string[] => {
  if (!hasSurvivors(project)) return [];
  const members = type.present.flatMap(({ properties }) => properties);
  return [
    ...members.filter((member) => hasTag(member, "survives")).map(({ name }) => name),
    ...project.settings.survives
      .filter((entry) => namesType(project, entry.type!, type))
      .flatMap(({ method = [], property = [] }) => [method, property].flat()),
  ];
});

function hasTag({ declarations }: Sym, wanted: TagName): boolean {
  return declarations.some(({ tags }) => tags.some(({ name }) => name === wanted));
}
