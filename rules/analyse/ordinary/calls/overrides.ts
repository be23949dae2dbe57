/**
 * A method that calls another on its own object does what that object's class makes of it:
 *
 *     class Reader { run(reply) { return this.parse(reply); } }
 *     await new JsonReader().run(reply);          `run` is asked about as a method of `JsonReader`
 */
import { calleeName, receiverOf } from "../../../compiler/syntax.js";
import type { Call, Class, FunctionNode } from "../../../compiler/tree.js";
import { perProject, remembered, type Project } from "../../../contracts/project.js";
import { baseOf, methodOf, targetsOf } from "../../../contracts/targets.js";
import { sole } from "../../machine/things.js";
import type { Run } from "../run.js";
import type { Binding } from "./application.js";

const basesOf = perProject(
  (project): ReadonlySet<Class | undefined> =>
    new Set(project.program.sources.flatMap(({ classes }) => classes.map((each) => baseOf(project, each)))),
);

function classOf({ role, parent }: FunctionNode): Class | undefined {
  const isMethod = role === "method" && parent.kind === "Property" && !parent.isStatic;
  return isMethod && parent.parent.kind === "Class" ? parent.parent : undefined;
}

/** The calls on its own object that may run several functions, in a method and in the others that it calls so. */
export const overridableIn = remembered((project, start: FunctionNode): readonly Call[] => {
  const made = classOf(start);
  const methods = new Set(made && basesOf(project).has(made) ? [start] : []);
  const found: Call[] = [];
  for (const { self } of methods) {
    for (const { parent: member } of self?.references ?? []) {
      const call = member.parent;
      if (call.kind !== "Call" || call.callee !== member || receiverOf(call)?.kind !== "This") continue;
      const targets = targetsOf(project, call);
      if (targets.length > 1) found.push(call);
      else if (targets[0] && classOf(targets[0])) methods.add(targets[0]);
    }
  }
  return found;
});

/** The class of a call's receiver, where it is known and makes a difference to the callee. */
export function selfAt(run: Run, callee: FunctionNode, { receiver }: Binding): Class | undefined {
  const thing = receiver && sole(receiver.value);
  const own = thing?.root === "this" ? classOf(run.node) : undefined;
  if ((!thing?.shape.instanceOf && !own) || overridableIn(run.project, callee).length === 0) return undefined;
  return thing!.shape.instanceOf ?? (basesOf(run.project).has(own) ? undefined : own);
}

/** What those calls run on an object of one class. */
export function overridesIn(project: Project, callee: FunctionNode, self: Class): FunctionNode[] {
  return overridableIn(project, callee).flatMap(
    (call) => methodOf(project, self, calleeName(call) ?? "") ?? [],
  );
}
