/**
 * The view that an object is, or lies in, whatever its type says. A type forgets the marker after a test of
 * the class, `lend`, a cast to `any`, and a call that returns a part of its operand.
 */
import { accessPath, constantBehind, unwrapped } from "../../compiler/syntax.js";
import type { Call, Cast, Expression } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import type { Project } from "../../contracts/project.js";
import { builtInCalled, libraryCallAt } from "../values/callees.js";
import { mayBeObject } from "../values/expressions.js";
import { objectMembers, partsAt, type Keys } from "../values/parts.js";
import { endsOf, trailTo, type Lead } from "../values/trace.js";
import { bindingOf } from "../values/variables.js";
import { isWritable, mayExpose, viewAlong, type View } from "./types.js";

/** A view, and the expression from which its keys start. */
export interface FoundView extends View {
  readonly node: Expression;
  /** Where the marker can still be seen, if not in the type of `node`. */
  readonly origin?: Expression;
}

/** Inferring the library's type arguments is the costliest question there is, and for these it is needless. */
export function givesWritable(project: Project, node: Expression): boolean {
  return /^(?:borrowMut|clone|tryClone)$/.test(libraryCallAt(project, node) ?? "");
}

/** `structuredClone(view)` and `Object.assign({}, view)` have the type of a view, but are new objects. */
export function copyBehind(project: Project, node: Expression): { call: Call; isDeep: boolean } | undefined {
  const [root, member] = accessPath(node);
  const call = constantBehind(root!);
  if (call.kind !== "Call") return undefined;
  const name = builtInCalled(project, call);
  const [first] = call.arguments;
  const isNew = first?.kind === "Object" || (first?.kind === "Call" && first.isNew);
  const isDeep = name === "structuredClone";
  return isDeep || (name === "assign" && isNew && !member) ? { call, isDeep } : undefined;
}

/** A cast that only makes a view fit one of the platform's functions. The call is judged instead. */
export function isLentToBuiltIn(project: Project, cast: Cast): boolean {
  const call = cast.parent;
  if (call.kind !== "Call" || call.callee === cast || !builtInCalled(project, call)) return false;
  return !project.program.signatureOf(call)?.isGeneric;
}

/** The view in which the object at `keys` from an expression lies. */
export function viewBehind(project: Project, node: Expression, keys: Keys): FoundView | undefined {
  const views = new Map<Lead, View>();
  const judge = (lead: Lead): boolean | undefined => {
    const verdict = verdictOn(project, lead);
    if (verdict) views.set(lead, verdict);
    return verdict && true;
  };
  for (const end of endsOf(project, { node, keys }, judge)) {
    const view = views.get(end);
    if (!view) continue;
    // The report goes on the last expression that is part of the one asked about.
    const shown = trailTo(end).find(({ node }) => !["Object", "Array", "Member"].includes(node.kind)) ?? end;
    const isSeen = shown === end || unwrapped(shown.node) === end.node;
    if (isSeen && viewAlong(project, project.program.typeOf(end.node), end.keys))
      return { ...view, node: shown.node };
    return { marker: view.marker, keys: isSeen ? view.keys : shown.keys, node: shown.node, origin: end.node };
  }
  return undefined;
}

/** False where the trace has to stop, and undefined where it goes on. */
function verdictOn(project: Project, lead: Lead): View | false | undefined {
  const { program } = project;
  const { node, keys, frame, previous } = lead;
  if (node.kind === "Object" || node.kind === "Array") return undefined;
  if (!mayBeObject(node) || node.kind === "Function" || givesWritable(project, node)) return false;
  const type = lead.isAwaited ? program.typeOf(node).settled : program.typeOf(node);
  const isSpreadIn = previous?.node.kind === "Object" && node.parent.kind === "Spread";
  if (
    (type.isPrimitive && type.kind !== "never") ||
    (isSpreadIn && partsAt(project, type.present, keys[0]!).length === 0)
  )
    return false;

  const seen = viewAlong(project, type, keys);
  const copy = seen && copyBehind(project, node);
  if (copy) return copy.isDeep ? false : undefined;
  // A function that gives a plain type to a view of its own is reported for that.
  if (seen) return !frame && seen;
  if (frame) return undefined;
  if (isReportedAsLaundering(project, lead, type)) return false;

  const declared = node.kind === "Name" || node.kind === "Member" ? program.declaredTypeOf(node) : undefined;
  const narrowed = declared && viewAlong(project, declared, keys);
  // A union may well have been narrowed to a member that is no view.
  return narrowed && !mayExpose(project, declared) && narrowed;
}

/** What got a writable type from a cast, an annotation or an assignment has had its report there. */
function isReportedAsLaundering(project: Project, { node, previous }: Lead, type: Type): boolean {
  if (previous && node.parent.kind === "Assign" && node.parent.value === node) return true;
  const holder = node.kind === "Name" && node.variable ? bindingOf(node.variable)?.holder : undefined;
  const written =
    node.kind === "Cast" && !isLentToBuiltIn(project, node)
      ? node.type
      : holder?.kind === "ForEach"
        ? undefined
        : holder?.type;
  return (
    !!written &&
    objectMembers(node.kind === "Cast" ? type : project.program.writtenType(written)).some((each) =>
      isWritable(project, each),
    )
  );
}
