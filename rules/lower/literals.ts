/** Expressions that build a value out of others. */
import type {
  ArrayLiteral,
  Class,
  Expression,
  FunctionNode,
  ObjectLiteral,
  Opaque,
} from "../compiler/tree.js";
import { isMovable } from "../contracts/holding.js";
import type { Place } from "../graph/places.js";
import { store } from "./assignments.js";
import { ASSIGN, READ, type Demand, type Lowering } from "./lowering.js";
import { alias } from "./marked/aliases.js";
import { demandOf, mayCarryLoans, memberDemand, typed } from "./marked/demands.js";
import { copyElements, copyFields } from "./marked/spreads.js";

function created(l: Lowering, node: Expression, of: "object" | "list" | "function"): Place {
  const target = l.temporary();
  l.emit(node, { op: "create", target, of });
  return target;
}

export function objectLiteral(l: Lowering, node: ObjectLiteral, demand: Demand): Place {
  const whole = created(l, node, "object");
  node.members.forEach((member, at) => {
    if (member.kind === "Spread") {
      const place = l.placeOf(member.expression, demand);
      const except = node.members
        .slice(at)
        .flatMap((later) => (later.kind === "Property" && later.key) || []);
      copyFields(l, { node: member.expression, place }, whole, except, demand);
      return l.emit(member, { op: "spread", target: whole, place, except });
    }
    const { key, index, value, form } = member;
    const target =
      key === undefined
        ? whole.at(l.link(member, l.temporary(), index && l.expression(index, READ), false))
        : whole.field(key);
    if (!value) return;
    const source = l.expression(value, memberDemand(l, demand, key));
    // What an accessor gives is not the function that it is.
    if (form === "getter" || form === "setter") {
      l.emit(value, { op: "escape", place: source, how: "handed" });
      l.link(member, target, undefined);
    } else l.link(value, target, source, mayCarryLoans(l, value, source));
  });
  return whole;
}

export function arrayLiteral(l: Lowering, node: ArrayLiteral, demand: Demand): Place {
  const list = created(l, node, "list");
  node.elements.forEach((element, at) => {
    const each = element?.kind === "Spread";
    const value = each ? element.expression : element;
    const wanted = memberDemand(l, demand, each ? undefined : String(at));
    const place = !value
      ? l.constant(undefined)
      : each
        ? spreadElements(l, value, { ...wanted, binds: wanted.binds ?? demand.binds }, list)
        : l.expression(value, wanted);
    l.emit(value ?? node, { op: "append", list, place, each });
    if (value && !each && mayCarryLoans(l, value, place)) l.emit(value, { op: "hold", place, holder: list });
  });
  return list;
}

/** `demand` is the one on each element, and `copy` gets their loans. Returns what is spread. */
export function spreadElements(l: Lowering, node: Expression, demand: Demand, copy: Place): Place {
  const place = l.placeOf(
    node,
    demand.mode === "take" ? { ...demand, binds: demand.binds ?? "variable" } : READ,
  );
  copyElements(l, { node, place }, copy, demand);
  return place;
}

export function functionValue(l: Lowering, node: FunctionNode): Place {
  return created(l, node, "function");
}

/** The members run later and are checked on their own. */
export function classValue(l: Lowering, node: Class): Place {
  if (node.base) l.expression(node.base, READ);
  for (const { index } of node.members) if (index) l.expression(index, READ);
  return created(l, node, "function");
}

/** What a constructor does before its own statements: it fills the fields that are parameters, then the others. */
export function initialiseFields(l: Lowering): void {
  const { self, parameters, fields } = l.node;
  for (const { target, isField } of parameters) {
    if (!isField || target.kind !== "Name") continue;
    const [field, parameter] = [l.placeOfVariable(self!).field(target.name), l.placeOfName(target)];
    store(l, target, field, parameter, target);
    if (l.isMarked && isMovable(l.project, l.project.program.typeOf(target)))
      alias(l, target, parameter, field, { is: "itself", owns: true });
  }
  for (const field of fields) {
    const place = l.expression(field.value!, demandOf(l, field, ASSIGN));
    if (field.key === undefined) l.emit(field, { op: "escape", place, how: "handed" });
    else store(l, field, l.placeOfVariable(self!).field(field.key), place, field.value!);
  }
}

export function unseenValue(l: Lowering, node: Opaque): Place {
  if (node.form === "template") {
    const parts = node.operands.map((part) => l.expression(part, READ));
    return parts.length > 0 ? l.compute(node, `text ${node.pos}`, ...parts) : l.unknown(node);
  }
  for (const operand of node.operands) {
    const wanted = l.isMarked ? l.project.program.contextualTypeOf(operand) : undefined;
    const place = l.expression(
      operand,
      typed(l, { ...READ, by: "the element", isArgument: operand.kind !== "Function" }, wanted),
    );
    l.emit(operand, { op: "escape", place, how: "handed" });
  }
  return l.unknown(node);
}
