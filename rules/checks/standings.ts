/**
 * Pairs each function with the signature under which its callers know it: that of the member which it overrides
 * or implements, of its overloads, or of the place to which it is given. The compiler compares these loosely,
 * so the two may differ in their markers.
 */
import type { Signature, Sym } from "../compiler/symbol.js";
import type { Class, Expression, FunctionNode, Site, SourceFile } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { intrinsicDeclared } from "../contracts/markers.js";
import { remembered, type Project } from "../contracts/project.js";
import { argumentsIn, conversionsIn } from "./values/conversions.js";
import { objectTypeOf, piecesOf } from "./values/expressions.js";
import { objectMembers } from "./values/parts.js";

export interface Standing {
  readonly site: Site;
  /** The member that is meant, if the site is not the function itself. */
  readonly key?: string;
  readonly actual: Signature;
  readonly promised: Signature;
  /** The function, or an expression that names it. */
  readonly callee: Expression | undefined;
  readonly isOverload?: boolean;
}

export const standingsIn = remembered((project, file: SourceFile): readonly Standing[] => {
  const values = [...conversionsIn(project, file), ...argumentsIn(file)].flatMap(({ value }) =>
    piecesOf({ node: value, place: [] }),
  );
  project.program.expectTypes(() =>
    values.flatMap(({ node }) => (node.kind === "Name" || node.kind === "Member" ? node : [])),
  );
  project.program.expectSymbols(() =>
    file.functions.flatMap(({ parent }) => (parent.kind === "Declare" ? parent.target : [])),
  );
  return [
    ...file.classes.flatMap((node) => inClass(project, node)),
    ...file.functions.flatMap((node) => inOverloads(project, node)),
    ...values.flatMap(({ node, spread }) => (spread ? [] : inValue(project, node))),
  ];
});

/** Of several signatures, the compiler picks one for each call, and no pair is certain. */
function paired(source: Type, target: Type): Pick<Standing, "actual" | "promised">[] {
  const [actual, other] = source === target ? [] : source.callSignatures;
  return actual && !other ? target.callSignatures.map((promised) => ({ actual, promised })) : [];
}

function inMembers(source: Type, target: Type, siteOf: (member: Sym) => Site): Standing[] {
  return target.properties.flatMap(({ name: key, type, isPlatform, declarations }) => {
    const member = isPlatform ? undefined : source.property(key);
    if (!member || member.declarations[0] === declarations[0]) return [];
    const callee = member.declarations.find(({ implementation }) => implementation)?.implementation;
    return paired(member.type, type).map((pair) => ({ ...pair, site: siteOf(member), key, callee }));
  });
}

function inClass({ program }: Project, node: Class): Standing[] {
  const { heritage } = program.declarationOf(node);
  if (heritage.length === 0) return [];
  const type = program.typeOf(node);
  const siteOf = ({ name }: Sym): Site =>
    node.members.find(({ key, isStatic }) => key === name && !isStatic)?.keySite ?? node.base ?? node;
  return heritage.flatMap((base) => inMembers(type.constructSignatures[0]?.result ?? type, base, siteOf));
}

function inOverloads({ program }: Project, node: FunctionNode): Standing[] {
  const { parent } = node;
  const site =
    parent.kind === "Property" ? parent.keySite : parent.kind === "Declare" ? parent.target : undefined;
  const overloads = site && node.role !== "arrow" ? (program.symbolOf(site)?.declarations ?? []) : [];
  // The library's own functions are where markers come from.
  if (!site || overloads.length < 2 || overloads.some(intrinsicDeclared)) return [];
  const actual = program.signatureDeclaredBy(node);
  return overloads.flatMap((overload) => {
    const isHead = !overload.implementation && (overload.kind === "function" || overload.kind === "method");
    const promised = isHead ? program.signatureDeclaredBy(overload) : undefined;
    return actual && promised ? [{ site, actual, promised, callee: node, isOverload: true }] : [];
  });
}

const hasOwnFunctions = remembered((_, { properties }: Type): boolean =>
  properties.some(
    (member) => !member.isPlatform && !member.isSymbolKeyed && (member.isMethod || member.type.isCallable),
  ),
);

function inValue(project: Project, node: Expression): Standing[] {
  const { program } = project;
  const { parent } = node;
  // A function with no types of its own takes those of its place.
  if (
    node.kind === "Function" &&
    !node.returnType &&
    !node.thisType &&
    !node.parameters.some(({ type }) => type)
  )
    return [];
  const type = objectTypeOf(project, node);
  if (!type || !(type.isCallable || hasOwnFunctions(project, type))) return [];
  const isMethod = parent.kind === "Property" && parent.form === "method";
  const [place, other] = objectMembers(program.contextualTypeOf(isMethod ? parent.parent : node) ?? type);
  const target = isMethod ? place?.property(parent.key ?? "")?.type : place;
  if (!target || other || target === type) return [];
  if (type.isCallable)
    return paired(type, target).map((pair) => ({
      ...pair,
      site: isMethod ? parent.keySite : node,
      callee: node,
    }));

  // A class that names the type has been compared with it.
  const bases = type.lineage
    .flatMap(({ declarations }) => declarations)
    .flatMap((each) => (each.kind === "class" ? each.heritage : []));
  const isDeclared = [type, ...bases].some(({ lineage }) => lineage.includes(target.symbol!));
  return isDeclared || type.parts.length > 1 || target.parts.length > 1
    ? []
    : inMembers(type, target, () => node);
}
