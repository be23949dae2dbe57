/** What a call is taken to make, where no body shows it: by a tag, a setting, or the type of its result. */
import type { Declaration } from "../compiler/declaration.js";
import type { Signature } from "../compiler/symbol.js";
import { calleeName, receiverOf } from "../compiler/syntax.js";
import type { TagName } from "../compiler/tags.js";
import type { Call } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { COPYING, LOOKUP } from "../models/conventions.js";
import { acquires, any, gives, later, makes, stores, term } from "../models/model.js";
import { RESULT, type Contract, type Effect } from "./contract.js";
import {
  intrinsicDeclared,
  isDeferred,
  isOwning,
  markerOf,
  successMembers,
  taggedDeclarations,
} from "./markers.js";
import { symbolCalled } from "./modelled.js";
import { remembered, type Project } from "./project.js";
import { describeResource, resourceOf, resourceTagOf } from "./resources.js";
import { statementsOf, type Statement } from "./statements.js";
import type { Resource } from "./states.js";

const MAKING_INTRINSICS = ["clone", "tryClone", "tryCloneAsync", "own", "unique", "unpack"];

/** Whether a tag or a setting says that the caller has to release the result. */
export function isSaidToAcquire(project: Project, call: Call): boolean {
  return acquisitionsOf(project, call).length > 0;
}

function acquisitionsOf(project: Project, call: Call): Statement[] {
  return statementsOf(project, call).filter(({ name }) => name === "acquires");
}

/** The obligation arises only where the condition of one of the statements surely holds. */
function provided(statements: readonly Statement[], effect: Effect): Effect {
  const tests = statements.flatMap(({ when }) => (when ? [when] : []));
  const isAlways = effect.does !== "acquire" || tests.length === 0 || tests.length < statements.length;
  return isAlways ? effect : { ...effect, when: term("surely", any(...tests)) };
}

/** The members of a result that are said to be resources. */
function membersAcquired(project: Project, call: Call): Contract | undefined {
  const type = project.program.typeOf(call);
  const effects = acquisitionsOf(project, call).flatMap((statement) => {
    const { on } = statement;
    const [, ...keys] = on;
    const member = keys.reduce<Type | undefined>((outer, key) => outer?.property(key)?.type, type.settled);
    return member && keys.length > 0
      ? acquires(resourceOf(project, member) ?? describeResource(project, member), on).map((effect) =>
          provided([statement], effect),
        )
      : [];
  });
  if (effects.length === 0) return undefined;
  const all = [makes(RESULT), ...effects];
  return type.mayBePromise ? { effects: all.map(later), defers: "promise" } : { effects: all };
}

/** What the result of a call with no body to read is: a new resource, or its own receiver. */
export function resultContractOf(project: Project, call: Call): Contract | undefined {
  const { program } = project;
  const isPromised = isSaidToAcquire(project, call);
  if (!isPromised && symbolCalled(project, call.callee)?.givesPrimitive) return undefined;
  const isGuess = !isPromised && !call.isNew;
  if (isGuess && !program.overloadsOf(call).some((each) => mayGiveResource(project, each))) return undefined;
  const signature = call.isNew ? undefined : program.signatureOf(call);
  if (isGuess && !(signature && mayGiveResource(project, signature))) return undefined;
  const declaration = signature?.declaration;

  const members = isPromised ? membersAcquired(project, call) : undefined;
  const type = program.typeOf(call);
  // An overload that takes a callback instead gives nothing.
  if (members || type.settled.kind === "absent") return members;
  const resource =
    resourceOf(project, type.settled) ?? (isPromised ? describeResource(project, type.settled) : undefined);
  const verdict = resource && (isPromised ? "new" : originOfResult(project, call, declaration, resource));
  if (!resource || !verdict) return undefined;
  if (verdict === "receiver") return { effects: [gives(["this"])] };

  const mayBeAbsent = successMembers(type.settled).length < type.settled.members.length;
  const acquisition = provided(acquisitionsOf(project, call), acquires(resource)[1]!);
  const tag = resourceTagOf(project, successMembers(type.settled)[0] ?? type);
  // The clones of a counted handle share one content.
  const shares = tag && tag.subject === undefined && calleeName(call) === "clone" && receiverOf(call);
  const effects = [
    makes(RESULT, { resource, mayBeAbsent }),
    ...(shares ? [stores([RESULT, "value"], ["this", "value"])] : []),
    type.mayBePromise ? later(acquisition) : acquisition,
  ];
  // Making, copying or moving a handle fails only if one is gone already, which is reported for itself.
  const isHandleWork = !!tag && !type.mayBePromise && !call.arguments.some(({ kind }) => kind === "Function");
  return { effects, ...(type.mayBePromise && { defers: "promise" }), ...(isHandleWork && { isQuiet: true }) };
}

/** Rules a call out by its written result, which saves resolving a generic one. */
const mayGiveResource = remembered((project, signature: Signature): boolean => {
  const { declaration } = signature;
  if (
    !declaration ||
    declaration.origin === "platform" ||
    /^(?:borrow|borrowMut|isErr|err)$/.test(intrinsicDeclared(declaration) ?? "")
  )
    return false;
  const { result } = signature;
  if (result.isPrimitive) return false;
  // Only a tag makes a type a resource for the sake of its arguments.
  const isOpen = taggedDeclarations(project).length > 0 || result.settled.members.some(isDeferred);
  return isOpen || !!resourceOf(project, result.settled);
});

function originOfResult(
  project: Project,
  call: Call,
  declaration: Declaration | undefined,
  resource: Resource,
): "new" | "receiver" | undefined {
  const { program } = project;
  const result = program.typeOf(call).settled;
  const tags = statementsOf(project, call);
  const has = (wanted: TagName): boolean => tags.some(({ name }) => name === wanted);
  // A container that only borrows its content has nothing to release.
  const onlyBorrows =
    has("lends") && successMembers(result).some((type) => resourceTagOf(project, type)?.subject);
  if (has("forwards") || onlyBorrows) return undefined;
  if (!declaration) return "new";
  if (has("consumes") || has("locks") || MAKING_INTRINSICS.includes(intrinsicDeclared(declaration) ?? ""))
    return "new";

  const name = calleeName(call) ?? "";
  const receiver = receiverOf(call);
  const owners = receiver && !declaration.isStatic ? successMembers(program.typeOf(receiver)) : [];
  if (!COPYING.test(name) && owners.some((owner) => describeResource(project, owner).name === resource.name))
    return "receiver";
  const isOfTaggedType = declaration.owner?.tags.some((tag) => tag.name === "resource");
  if (isOfTaggedType || owners.some((owner) => resourceTagOf(project, owner))) return "new";
  const declared = program.signatureDeclaredBy(declaration)?.result.settled;
  if (!declared || successMembers(declared).some(isDeferred)) return undefined;
  return isOwning(markerOf(project, result)) || !LOOKUP.test(name) ? "new" : undefined;
}
