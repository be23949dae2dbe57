/** Resources that are known by their type or by the name of a method, rather than by a contract. */
import {
  calleeName,
  constantBehind,
  consumerOf,
  functionAround,
  receiverOf,
  unwrapped,
} from "../../../compiler/syntax.js";
import type { Call, Node, Variable } from "../../../compiler/tree.js";
import type { Contract, Trail } from "../../../contracts/contract.js";
import type { Project } from "../../../contracts/project.js";
import { disposerOf, isOwnDisposable, resourceOf, stateAfterDispose } from "../../../contracts/resources.js";
import { DISPOSED, DISPOSERS, ENDED } from "../../../contracts/states.js";
import { targetsOf } from "../../../contracts/targets.js";
import { vocabularyOf } from "../../../contracts/vocabulary.js";
import type { Op } from "../../../graph/graph.js";
import { CLOSING_NAMES, ENDING_NAMES, LOOKUP } from "../../../models/conventions.js";
import { TRUE } from "../../machine/logic.js";
import type { Thing, Value } from "../../machine/things.js";
import { checkGiven } from "../questions/dangling.js";
import { acquire } from "../questions/owed.js";
import { revive, spend } from "../questions/spending.js";
import type { Run } from "../run.js";
import type { Binding } from "./application.js";
import { apply } from "./apply.js";
import { summaryAt } from "./following.js";

/** False where no type of the project's own can be a resource, which spares the compiler the question. */
export function mayHaveOwnResources(project: Project): boolean {
  const { declared, hasResourceTypes } = vocabularyOf(project);
  return !project.filters || hasResourceTypes || DISPOSERS.some((key) => declared.has(key));
}

/** For what `new` or a literal has just made. */
export function acquireIfResource(run: Run, thing: Thing, trail: Trail): void {
  const resource =
    mayHaveOwnResources(run.project) && resourceOf(run.project, run.project.program.typeOf(trail.node));
  if (!resource) return;
  thing.shape = { ...thing.shape, resource };
  acquire(run, thing.alone, resource, trail, TRUE);
}

/** The method by which a function closes a variable of its own, if it has a call of one. */
export function closerOf(variable: Variable): string | undefined {
  const [closing] = variable.how === "const" || variable.how === "let" ? closingsOf(variable) : [];
  return closing && calleeName(closing);
}

/** The calls in a variable's own function that close it. */
export function closingsOf({ references, owner }: Variable): Call[] {
  return references.flatMap((node) => {
    const call = consumerOf(consumerOf(node));
    const closes =
      call.kind === "Call" &&
      call.arguments.length === 0 &&
      CLOSING_NAMES.includes(calleeName(call) ?? "") &&
      unwrapped(receiverOf(call) ?? call) === node;
    return closes && functionAround(node) === owner ? call : [];
  });
}

/** Whether a call's result goes into a variable that has such a call, even on a path that a run has ruled out. */
export function isClosedSomewhere(call: Node): boolean {
  const given = consumerOf(call);
  const declare = given.kind === "Await" ? consumerOf(given) : given;
  const target = declare.kind === "Declare" || declare.kind === "Assign" ? declare.target : undefined;
  return target?.kind === "Name" && !!target.variable && closingsOf(target.variable).length > 0;
}

/** Whether a call gives what was there already, going by its name or by a body that returns a member. */
function isLookup(project: Project, call: Call): boolean {
  const returnsMember = (node: Node): boolean =>
    node.kind === "Return" && !!node.value && constantBehind(node.value).kind === "Member";
  return (
    LOOKUP.test(calleeName(call) ?? "") ||
    targetsOf(project, call).some(({ nodes }) => nodes.some(returnsMember))
  );
}

/** A function that closes what it has just made takes it to need closing, whatever its type. */
export function acquireIfClosed(run: Run, variable: Variable, target: Node, value: Value): void {
  const { parent } = target;
  const given =
    (parent.kind === "Declare" || parent.kind === "Assign") && parent.value
      ? unwrapped(parent.value)
      : undefined;
  const call = given?.kind === "Await" ? unwrapped(given.expression) : given;
  const closer =
    call?.kind === "Call" && variable.owner === run.node && run.node.role !== "topLevel"
      ? closerOf(variable)
      : undefined;
  if (!closer || isLookup(run.project, call as Call)) return;
  const { present } = run.project.program.typeOf(target);
  // What stands for a failure, or for a wait that ran out, has nothing to close.
  if (present.length > 1 && !present.every((type) => type.property(closer))) return;
  const lineage = present[0]?.lineage ?? [];
  const name = lineage.find((symbol) => !symbol.name.startsWith("__"))?.name ?? "value";
  const resource = {
    name,
    releasers: [closer, ...ENDING_NAMES, ...DISPOSERS],
    afterRelease: ENDED,
    optional: true,
    isGuessed: true,
    lastRelease: closingsOf(variable).at(-1),
    // What the program makes itself shows by its parts what a failure leaves behind.
    isTrusted:
      targetsOf(run.project, call as Call).length > 0 ||
      !!lineage[0]?.declarations.some(({ node }) => node?.kind === "Class" && !node.isAmbient),
    isLock: lineage.some((symbol) => symbol.isPlatform && symbol.name === "WritableStream"),
  };
  const isNew = ({ isOutside, home, debt, shape, holders, isCallers }: Thing): boolean =>
    !isOutside &&
    !home &&
    !debt &&
    !shape.resource &&
    !isCallers &&
    !holders?.some(({ owner }) => owner.isOutside);
  acquire(
    run,
    value.filter(({ item }) => isNew(item)),
    resource,
    { node: call! },
    TRUE,
  );
}

/** The end of a `using`. */
export function dispose(run: Run, binding: Binding): Value {
  const { value, node } = binding.receiver!;
  const type = run.project.program.typeOf(node!);
  const [only, other] = type.present.filter((member) => disposerOf(member));
  const disposer =
    only && !other && isOwnDisposable(run.project, only)
      ? disposerOf(only)!.declarations[0]?.implementation
      : undefined;
  for (const { item } of value) checkGiven(run, item, binding.trail);
  if (disposer?.parent.parent.kind === "Class") {
    const contract = summaryAt(run, disposer, binding);
    const effects = contract.effects.filter(
      ({ does, on }) => does !== "use" && ((does !== "spend" && does !== "keep") || on.length > 1),
    );
    run.under(
      run.truth(value),
      () => void apply(run, { ...contract, effects, returns: true, throws: false }, binding, true),
    );
  }
  spend(run, value, stateAfterDispose(run.project, type), binding.trail, TRUE, true);
  return run.constant(undefined);
}

/** What a call of `close`, `dispose` or the like leaves of its receiver, if it ends it. */
export function stateAfterEnding(
  project: Project,
  op: Pick<Op<"call">, "key" | "isScoped">,
  call: Call,
  receiver: Node,
): typeof DISPOSED | undefined {
  const { key = "" } = op;
  const isClosing = CLOSING_NAMES.includes(key) && call.arguments.length === 0;
  if ((!isClosing && !DISPOSERS.includes(key)) || (receiver.kind === "This" && receiver.isSuper))
    return undefined;
  if (!isClosing) return stateAfterDispose(project, project.program.typeOf(receiver));
  if (
    mayHaveOwnResources(project) &&
    project.program.typeOf(receiver).present.some((type) => isOwnDisposable(project, type))
  )
    return DISPOSED;
  // Nothing is known of its type, but a `finally` that closes it says that it is of no use afterwards.
  return receiver.kind === "Name" && receiver.variable?.how !== "parameter" && op.isScoped
    ? ENDED
    : undefined;
}

/** Makes a call. If its name says that it ends its receiver, it does so whether or not it throws. */
export function endByName(
  run: Run,
  op: Op<"call">,
  { receiver, trail, isScoped }: Binding,
  call: (isRelease: boolean) => Value,
): Value {
  const state = receiver && stateAfterEnding(run.project, op, op.node as Call, receiver.node!);
  if (!state || (state === ENDED && receiver.value.some(({ item }) => item.isOutside))) return call(false);
  const outer = run.onThrow;
  const end = (): void => spend(run, receiver.value, state, trail, TRUE, isScoped);
  run.onThrow = () => {
    end();
    outer(run.state);
  };
  const result = call(true);
  run.onThrow = outer;
  if (!run.isDead) end();
  return result;
}

/** A method that sets again what the disposer sets opens its object again. */
export function reviveIfReopened(
  run: Run,
  contract: Contract,
  { receiver, key = "", trail }: Binding,
): boolean {
  const stored = fieldsStoredBy(contract);
  if (
    stored.length === 0 ||
    !mayHaveOwnResources(run.project) ||
    CLOSING_NAMES.includes(key) ||
    receiver!.node!.kind === "This"
  )
    return false;
  if (!receiver!.value.some(({ item }) => item.isOutside || item.spendings)) return false;
  const [type] = run.project.program.typeOf(receiver!.node!).present;
  const disposer =
    type && isOwnDisposable(run.project, type)
      ? disposerOf(type)!.declarations[0]?.implementation
      : undefined;
  const reopens =
    !!disposer && fieldsStoredBy(run.engine.summaryOf(disposer, 1, [])).some((each) => stored.includes(each));
  if (reopens) revive(run, receiver!.value, trail, TRUE);
  return reopens;
}

function fieldsStoredBy({ effects }: Contract): string[] {
  return effects.flatMap(({ does, on }) =>
    does === "store" && on[0] === "this" && on.length === 2 ? [on[1]!] : [],
  );
}
