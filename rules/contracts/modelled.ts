/** Finds the models of a call by the declaration of what is called. A user's function of the same name has none. */
import type { Declaration } from "../compiler/declaration.js";
import type { Sym } from "../compiler/symbol.js";
import {
  calleeName,
  consumerOf,
  contains,
  functionAround,
  isAwaited,
  isDiscarded,
  receiverOf,
  unwrapped,
} from "../compiler/syntax.js";
import type { Call, Expression } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { CONVENTIONS } from "../models/conventions.js";
import { PLATFORM } from "../models/index.js";
import type { Model, Proviso } from "../models/model.js";
import { librariesOf, type Loaded } from "./libraries.js";
import { perProject, remembered, type Project } from "./project.js";

/** A call with more keys to choose from than this is unseen code. */
const MOST_KEYS = 8;

export function byName(models: readonly Model[]): ReadonlyMap<string, readonly Model[]> {
  const named = new Map<string, Model[]>();
  for (const model of models)
    for (const name of model.calls) named.set(name, [...(named.get(name) ?? []), model]);
  return named;
}

export const PLATFORM_MODELS = byName(PLATFORM.models);
export const CONVENTIONAL_MODELS = byName(CONVENTIONS);

/** The models of the platform and of the packages that the program uses, each with its library. */
export const modelsByName = perProject((project): ReadonlyMap<string, readonly [Model, Loaded][]> => {
  const named = new Map<string, [Model, Loaded][]>();
  for (const library of librariesOf(project))
    for (const model of library.models)
      for (const name of model.calls)
        if (!named.get(name)?.push([model, library])) named.set(name, [[model, library]]);
  return named;
});

/** The interface, class or module in which a declaration stands. */
export function ownerName(declaration: Declaration): string {
  let { owner } = declaration;
  while (owner && owner.kind === "typeLiteral") owner = owner.holder ?? owner.owner;
  return owner?.name?.replace(/^node:/, "") ?? "";
}

function modelsNamed(project: Project, name: string, symbol: Sym): readonly Model[] {
  const candidates = modelsByName(project).get(name);
  if (!candidates) return [];
  const declarations = symbol.declarations.filter((each) =>
    candidates.some(([, library]) => library.declares(each)),
  );
  const matches = declarations.map((each) =>
    candidates.flatMap(([model, library]) =>
      library.declares(each) && (!model.of || model.of.includes(ownerName(each))) ? model : [],
    ),
  );
  // The receiver may be a union, of which only some members do this.
  return matches.some(({ length }) => length === 0) ? [] : [...new Set(matches.flat())];
}

/** A default export's symbol is named `default`; its declaration keeps the name. */
export function declaredName({ name, declarations }: Sym): string {
  return (name === "default" && declarations[0]?.name) || name;
}

export const modelsOfFunction = remembered((project, symbol: Sym) =>
  modelsNamed(project, declaredName(symbol), symbol),
);
const modelsOfClass = remembered((project, symbol: Sym) =>
  modelsNamed(project, `new ${declaredName(symbol)}`, symbol),
);
export const modelsOfGetter = remembered((project, symbol: Sym) =>
  modelsNamed(project, `get ${symbol.name}`, symbol),
);

/**
 * What a callee stands for. A variable, parameter or field of the project's that has a function's own type
 * is that function: a value of type `typeof fetch` is `fetch`.
 */
export function symbolCalled({ program }: Project, callee: Expression): Sym | undefined {
  const node = unwrapped(callee);
  const symbol =
    node.kind === "Name" || node.kind === "Member" || node.kind === "This"
      ? program.symbolOf(node)
      : undefined;
  if (!isHolder(symbol)) return symbol;
  const [only, other] = program.typeOf(node).present;
  const typed = only && !other ? only.symbol : undefined;
  const isFunction = typed?.declarations.some(({ kind }) =>
    /^(?:function|method|methodSignature|class)$/.test(kind),
  );
  return isFunction ? typed : symbol;
}

/** One symbol or, for `reply[kind]()`, one for each key that the type of `kind` allows. None if any is unknown. */
export function symbolsCalled(project: Project, call: Call): readonly Sym[] {
  const { program } = project;
  const callee = unwrapped(call.callee);
  if (callee.kind !== "Member" || !callee.index) {
    const symbol = symbolCalled(project, callee);
    return symbol ? [symbol] : [];
  }
  // The compilers list the members of a union in different orders.
  const keys = program
    .typeOf(callee.index)
    .members.map(({ literal }) => literal)
    .sort();
  const isListed = keys.length <= MOST_KEYS && keys.every((key) => typeof key === "string");
  const symbols = isListed ? keys.map((key) => program.typeOf(callee.object).property(key)) : [];
  return symbols.every((symbol) => !!symbol) ? symbols : [];
}

/** Whether only its type can say which function it is. */
export function isHolder(symbol: Sym | undefined): boolean {
  const declaration = symbol?.declarations[0];
  return (
    !declaration ||
    (declaration.origin === "project" &&
      ["variable", "parameter", "property", "getter", "other"].includes(declaration.kind) &&
      !declaration.implementation)
  );
}

export function modelsOfCall(project: Project, call: Call): readonly Model[] {
  const name = calleeName(call);
  const receiver = receiverOf(call);
  if (receiver && name?.startsWith("Symbol."))
    return modelsOfProtocol(project, project.program.typeOf(receiver), name);
  const [symbol, ...others] = symbolsCalled(project, call);
  if (!symbol) return [];
  const isConstruction = call.isNew || call.callee.kind === "This";
  const models = isConstruction ? modelsOfClass(project, symbol) : modelsOfFunction(project, symbol);
  return models.filter(
    (model) =>
      others.every((other) => modelsOfFunction(project, other).includes(model)) &&
      (!model.if || holds(project, model.if, call, symbol)),
  );
}

/** The models of a well-known symbol, which syntax such as `for await` and `using` calls unseen. */
export function modelsOfProtocol(project: Project, type: Type, name: string): readonly Model[] {
  const symbols = type.present.flatMap(({ lineage }) => lineage);
  return (modelsByName(project).get(name) ?? []).flatMap(([model, { declares }]) =>
    symbols.some((each) => model.of?.includes(declaredName(each)) && each.declarations.some(declares))
      ? model
      : [],
  );
}

export function conventionsOf(project: Project, call: Call): readonly Model[] {
  const models = CONVENTIONAL_MODELS.get(calleeName(call) ?? "") ?? [];
  // Whoever declares a parameter picks its name, as `ok` for a promise's `resolve`, and the caller picks what it does.
  const callee = unwrapped(call.callee);
  const isParameter = callee.kind === "Name" && callee.variable?.declaration?.parent.kind === "Parameter";
  return models.filter(
    (model) =>
      !(isParameter && model.effects.length > 0) && (!model.if || holds(project, model.if, call, undefined)),
  );
}

export function holds({ program }: Project, proviso: Proviso, call: Call, symbol: Sym | undefined): boolean {
  const { atLeast = 0, atMost = Infinity } = proviso;
  const [{ length }, last, receiver] = [call.arguments, call.arguments.at(-1), receiverOf(call)];
  const agrees = (wanted: boolean | undefined, actual: () => boolean): boolean =>
    wanted === undefined || wanted === actual();
  const isFunction = (node: Call["arguments"][number]): boolean =>
    node.kind === "Function" ||
    (!/^(?:Literal|Object|Array|Spread)$/.test(node.kind) && program.typeOf(node).isCallable);
  const contents = (): Type[] =>
    receiver ? program.typeOf(receiver).present.flatMap(({ typeArguments }) => typeArguments[0] ?? []) : [];
  return (
    length >= atLeast &&
    length <= atMost &&
    agrees(proviso.hasCallback, () => !!last && isFunction(last)) &&
    (proviso.callbackAt === undefined || proviso.callbackAt === call.arguments.findIndex(isFunction)) &&
    agrees(proviso.hasAsyncCallback, () =>
      call.arguments.some(
        (each) => isFunction(each) && program.typeOf(each).callSignatures[0]?.result.mayBePromise,
      ),
    ) &&
    agrees(proviso.isDiscarded, () => isDiscarded(call)) &&
    agrees(
      proviso.isStatic,
      () => !!symbol?.declarations.some((each) => each.isStatic || each.owner?.kind === "typeLiteral"),
    ) &&
    agrees(proviso.isAwaited, () => isAwaited(call)) &&
    agrees(proviso.isAtTopLevel, () => functionAround(call).role === "topLevel") &&
    agrees(proviso.isDrained, () => isDrained(call)) &&
    (!proviso.holds || contents().some((type) => type.mayBePlatform(proviso.holds!))) &&
    (!proviso.holdsFrom ||
      contents().some(({ symbol }) => symbol?.declarations[0]?.package === proviso.holdsFrom))
  );
}

const DRAINING = ["pipeline", "text", "json", "buffer", "finished"];

function isDrained(call: Call): boolean {
  const consumer = consumerOf(call);
  if (consumer.kind === "Call") return isAwaited(consumer) && DRAINING.includes(calleeName(consumer) ?? "");
  if (consumer.kind !== "ForEach" || consumer.over !== "awaited values") return false;
  return !functionAround(call).nodes.some(
    (node) => node.kind === "Jump" && node.how === "break" && contains(consumer, node),
  );
}
