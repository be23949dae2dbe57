/** What tags and settings say of a call, in one form. */
import type { Sym } from "../compiler/symbol.js";
import type { Tag, TagName } from "../compiler/tags.js";
import type { Call } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { RESULT, type Path } from "./contract.js";
import { taggedDeclarations } from "./markers.js";
import { perProject, remembered, type Project } from "./project.js";
import { LISTS } from "./settings.js";
import { tagsOfCall } from "./signatures.js";
import { configuredFor, namesType } from "./specifiers.js";

export interface Statement {
  readonly name: TagName;
  readonly on: Path;
  /** It is about this parameter of the callback at the path. */
  readonly parameter?: number;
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
];

/** Each holds, whatever the others say. */
export const statementsOf = remembered((project, call: Call): readonly Statement[] => {
  const all = [
    ...tagsOfCall(project, call).flatMap((tag) => tagged(project, call, tag)),
    ...configured(project, call),
  ];
  if (all.length < 2) return all;
  return [
    ...new Map(all.map((each) => [`${each.name} ${each.on.join(".")} ${each.parameter}`, each])).values(),
  ];
});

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
    configuredFor(project, project.settings[name], call).map(({ argument, method, member, parameter }) => {
      const isOfCallback = name === "owes" || parameter !== undefined;
      const root =
        name === "acquires" ? RESULT : (argument ?? (method === undefined || isOfCallback ? 0 : "this"));
      return {
        name,
        on: [root, ...(member?.split(".") ?? [])] as const,
        parameter: isOfCallback ? (parameter ?? 0) : undefined,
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
