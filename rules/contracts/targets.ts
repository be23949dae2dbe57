/** The functions of the program that a call may run. */
import type { Declaration } from "../compiler/declaration.js";
import type { Sym } from "../compiler/symbol.js";
import { constantBehind, isClassMethod, receiverOf } from "../compiler/syntax.js";
import type { Call, Class, Expression, FunctionNode, Property, Variable } from "../compiler/tree.js";
import { lookalikesOf } from "./lookalikes.js";
import { isHolder, symbolCalled, symbolsCalled } from "./modelled.js";
import { remembered, type Project } from "./project.js";

/** Every member of a class or an object literal in the program that has a key. */
export const definitionsOf = remembered(({ program }, key: string): readonly Property[] =>
  program.sources.flatMap(({ definitions }) => definitions.get(key) ?? []),
);

/** A class that is tagged has said itself what its members do. */
function isSpokenFor({ kind, tags, owner }: Declaration): boolean {
  return (kind === "class" ? tags : owner?.kind === "class" ? owner.tags : []).some(
    ({ name }) => name === "resource" || name === "borrowck",
  );
}

/** The class of the program that an expression names. */
export function classNamedBy(project: Project, expression: Expression): Class | undefined {
  const value = constantBehind(expression);
  const declarations =
    value.kind === "Class"
      ? [project.program.declarationOf(value)]
      : symbolCalled(project, expression)?.declarations;
  const found = declarations?.find(({ kind }) => kind === "class");
  const node = found && !isSpokenFor(found) ? found.node : undefined;
  return node?.kind === "Class" && !node.isAmbient ? node : undefined;
}

export const baseOf = remembered(
  (project, { base }: Class): Class | undefined => base && classNamedBy(project, base),
);

/** A class and those that it extends, nearest first. */
export function ancestryOf(project: Project, start: Class): Class[] {
  const found = new Set([start]);
  for (const each of found) found.add(baseOf(project, each) ?? start);
  return [...found];
}

/** The method that an instance of exactly this class has. */
export function methodOf(project: Project, instanceOf: Class, key: string): FunctionNode | undefined {
  for (const { members } of ancestryOf(project, instanceOf)) {
    const member = members.findLast((each) => each.key === key && !each.isStatic);
    if (member)
      return member.form === "method" && member.value?.kind === "Function" ? member.value : undefined;
  }
  return undefined;
}

/** None if any of what may run is code that we cannot see. */
export const targetsOf = remembered((project, call: Call): readonly FunctionNode[] => {
  const symbols = symbolsCalled(project, call);
  const [symbol, other] = symbols;
  const receiver = receiverOf(call);
  if (!symbol) return [];
  if (other) {
    const each = symbols.map((one) => targetsOfSymbol(project, one));
    return each.every(({ length }) => length > 0) ? [...new Set(each.flat())] : [];
  }
  if (receiver?.kind === "This" && receiver.isSuper) return implementationsOf(project, symbol);
  const targets = targetsOfSymbol(project, symbol);
  return targets.length === 1 ? withLookalikes(project, call, targets[0]!) : targets;
});

/** A call that does not name a function, or its object, has found it by a type that others may share. */
function withLookalikes(project: Project, call: Call, target: FunctionNode): readonly FunctionNode[] {
  const { parent } = target;
  if (isClassMethod(target) || constantBehind(call.callee) === target || receiverOf(call)?.kind === "This")
    return [target];
  const variable =
    parent.kind === "Declare" && parent.target.kind === "Name" ? parent.target.variable : undefined;
  if (variable && !isHolder(project.program.symbolOf(call.callee))) return [target];
  return lookalikesOf(target, variable?.references ?? [target]) ?? [];
}

/** The members of a union each have a declaration, and overloads share one body. */
const implementationsOf = remembered((_, { declarations }: Sym): readonly FunctionNode[] => {
  const callable = declarations.filter(
    ({ kind }) => !/^(?:interface|typeAlias|module|getter|setter|class)$/.test(kind),
  );
  if (callable.some(isSpokenFor)) return [];
  const found = callable.flatMap((each) => (isReassignedVariable(each) ? [] : (each.implementation ?? [])));
  const owners = new Set(callable.length > 1 ? callable.map(({ owner }) => owner) : []);
  return found.length >= owners.size ? found : [];
});

function isReassignedVariable({ kind, node }: Declaration): boolean {
  return (
    kind === "variable" &&
    node?.kind === "Declare" &&
    node.target.kind === "Name" &&
    !!node.target.variable?.isReassigned
  );
}

/** A call through a base class or an interface may run any implementation. */
export const targetsOfSymbol = remembered((project, symbol: Sym): readonly FunctionNode[] => {
  const own = implementationsOf(project, symbol);
  const members = symbol.declarations.filter(
    ({ kind, origin }) => /^(?:method|methodSignature|property)$/.test(kind) && origin === "project",
  );
  if (members.length === 0 || members.some(isSpokenFor)) return own;
  const owners = members.flatMap(
    ({ owner }) => (owner && (owner.kind === "typeLiteral" ? owner.holder : owner)) ?? [],
  );
  const others = definitionsOf(project, symbol.name).filter(
    (member) =>
      !own.includes(member.value as FunctionNode) &&
      !member.isStatic &&
      member.value &&
      belongsTo(project, member, owners),
  );
  const bodies = others.map(({ value }) => constantBehind(value!));
  return bodies.every((body) => body.kind === "Function") ? [...new Set([...own, ...bodies])] : [];
});

/** Whether the class or the literal that has a member is declared to be one of these types. */
function belongsTo(project: Project, { parent }: Property, owners: readonly Declaration[]): boolean {
  if (parent.kind === "Class") return owners.some((owner) => supertypesOf(project, parent).has(owner));
  if (owners.every(({ kind }) => kind === "class" || kind === "objectLiteral")) return false;
  const types = project.program.contextualTypeOf(parent)?.settled.present ?? [];
  return types.some(({ lineage }) =>
    lineage.some(({ declarations }) => declarations.some((each) => owners.includes(each))),
  );
}

const supertypesOf = remembered(({ program }, node: Class): ReadonlySet<Declaration> => {
  const found = new Set([program.declarationOf(node)]);
  for (const each of found) {
    for (const { lineage } of each.kind === "class" && each.origin === "project" ? each.heritage : [])
      for (const declaration of lineage.flatMap(({ declarations }) => declarations)) found.add(declaration);
  }
  return found;
});

/** The variable of another module that an import stands for; any other is itself. */
export function behindImport({ program }: Project, variable: Variable): Variable {
  if (variable.how !== "import") return variable;
  const node = program.symbolOf(variable.declaration!)?.declarations.at(-1)?.node;
  const declare = node?.kind === "Declare" ? node : node?.parent;
  return (
    (declare?.kind === "Declare" && declare.target.kind === "Name" && declare.target.variable) || variable
  );
}
