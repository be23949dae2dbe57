/** A function's inferred contract in words, and the calls that it could not see into. */
import { lineOf, positionOf, textOf } from "../compiler/text.js";
import type { Call, FunctionNode, SourceFile } from "../compiler/tree.js";
import {
  isPath,
  RESULT,
  UNSEEN,
  type Condition,
  type Effect,
  type Path,
  type Term,
} from "../contracts/contract.js";
import { symbolCalled } from "../contracts/modelled.js";
import type { Project } from "../contracts/project.js";
import { targetsOf } from "../contracts/targets.js";
import { memberName } from "../graph/places.js";
import { contractOf, summaryOf } from "./queries.js";
import { verdictOn } from "./summaries/summaries.js";

/** For the innermost function at a line; undefined if there is none. */
export function inspect(project: Project, file: SourceFile, line: number): string | undefined {
  const around = file.functions.filter(
    (node) => !node.isImplicit && lineOf(node) <= line && line <= positionOf(file, node.end).line,
  );
  const node = around.find((each) => lineOf(each) === line) ?? around.at(-1);
  if (!node) return undefined;
  const { effects, returns, throws, defers, isComplete } = summaryOf(project, node);
  const words = new Words(node);
  const told = new Set(effects.flatMap((effect) => words.ofEffect(effect) ?? []));
  const facts = [
    // What it does on a throw is news only if it does not do so on a return.
    ...[...told].filter((fact) => !fact.includes(ON_THROW) || !told.has(fact.replace(ON_THROW, ""))),
    ...(returns === false ? ["never returns"] : []),
    ...(throws === false ? ["never throws"] : []),
    ...(defers ? [`gives a ${defers}`] : []),
  ];
  const { isAlone } = verdictOn(project, node);
  const unseen = node.nodes.filter(
    (each): each is Call =>
      each.kind === "Call" && (isUnseen(project, each) || (!!isAlone && targetsOf(project, each).length > 0)),
  );
  return [
    `${node.name ? `\`${node.name}\`` : "The function"} on line ${lineOf(node)}:`,
    ...(isComplete
      ? facts.length > 0
        ? facts
        : ["does nothing that a caller could notice"]
      : ["is too complex to check"]
    ).map((fact) => `  ${fact}`),
    unseen.length > 0 ? "It cannot see into:" : "It sees into every call, or knows it from a model.",
    ...unseen.map((call) => `  ${textOf(call.callee).replace(/\s+/g, " ")}() on line ${lineOf(call)}`),
  ].join("\n");
}

function isUnseen(project: Project, call: Call): boolean {
  return contractOf(project, call) === UNSEEN && !symbolCalled(project, call.callee)?.isPlatform;
}

const ON_THROW = ", when it throws";
const SPENDING: Readonly<Record<string, string>> = {
  moved: "consumes",
  transferred: "transfers",
  bodyRead: "reads",
  drained: "drains",
  exhausted: "walks to its end",
  grown: "may detach",
};
const KEEPING: Readonly<Record<string, string>> = {
  handed: "hands to unseen code",
  stored: "stores",
  given: "gives away",
  late: "leaves to later work",
};

class Words {
  constructor(private readonly node: FunctionNode) {}

  ofEffect(effect: Effect): string | undefined {
    const what = this.actionOf(effect);
    if (what === undefined) return undefined;
    const subjects = [...new Set(this.subjectsOf(effect.when))];
    const condition =
      effect.when === undefined || effect.does === "use"
        ? ""
        : subjects.length > 0
          ? `, depending on ${subjects.join(" and ")}`
          : ", on some paths";
    const outcome = effect.onReturn === false ? ON_THROW : "";
    return `${what}${condition}${outcome}${effect.trail && effect.does !== "use" ? ` (line ${lineOf(effect.trail.node)})` : ""}`;
  }

  private actionOf(effect: Effect): string | undefined {
    const on = this.nameOf(effect.on);
    if (effect.does === "acquire") return `leaves its caller a new ${effect.resource.name} to release`;
    if (effect.does === "cancel") return "takes back a callback";
    if (effect.does === "store" && effect.on.join() === RESULT) {
      const names = (effect.value ?? []).flatMap(({ value }) => (isPath(value) && this.nameOf(value)) || []);
      return names.length > 0 ? `returns ${names.join(" or ")}` : undefined;
    }
    if (on === undefined) return undefined;
    switch (effect.does) {
      case "use":
        return effect.access === "write"
          ? `writes ${on}`
          : effect.access === "wait"
            ? `waits for ${on}`
            : effect.on.length === 1 && typeof effect.on[0] === "number"
              ? `uses ${on}`
              : undefined;
      case "spend":
        return `${SPENDING[effect.state.kind] ?? "releases"} ${effect.each ? "the members of " : ""}${on}`;
      case "keep":
        return KEEPING[effect.how] && `${KEEPING[effect.how]}: ${on}`;
      case "store":
        return `assigns ${on}`;
      case "await":
        return `waits for ${on}`;
      case "call":
        return `calls ${on} ${{ now: "at once", each: "any number of times", later: "later", often: "later, any number of times", streamed: "for each chunk" }[effect.timing]}`;
      case "lock":
      case "unlock":
      case "revive":
      case "reorder":
        return `${effect.does}s ${on}`;
      default:
        return undefined;
    }
  }

  private nameOf([root, ...keys]: Path): string | undefined {
    const target = typeof root === "number" ? this.node.parameters[root]?.target : undefined;
    const name =
      typeof root === "object"
        ? root.name
        : root === "this"
          ? root
          : typeof root === "number"
            ? target?.kind === "Name"
              ? target.name
              : `arguments[${root}]`
            : undefined;
    const whole = keys.reduce(memberName, name);
    return whole && `\`${whole}\``;
  }

  private subjectsOf(condition: Condition | Term | undefined, seen = new Set<unknown>()): string[] {
    if (typeof condition !== "object" || seen.has(condition)) return [];
    seen.add(condition);
    if (isPath(condition)) return [this.nameOf(condition) ?? []].flat();
    const parts =
      "cuts" in condition
        ? [condition.subject, ...condition.branches]
        : "operands" in condition
          ? condition.operands
          : [];
    return parts.flatMap((part) => this.subjectsOf(part, seen));
  }
}
