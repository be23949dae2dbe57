/** The collections that are made of what is in a value: the pairs of a map, and the fields of a record. */
import type { Trail } from "../../../contracts/contract.js";
import { ARRAYS, MAPS } from "../../../models/language/collections.js";
import { FALSE, TRUE } from "../../machine/logic.js";
import { UNDEFINED_POINT } from "../../machine/points.js";
import { sole, type Cell, type Thing, type Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { add, addAll, membersOf } from "./collections.js";
import { field, typeOfThing } from "./heap.js";
import { keep } from "./keeping.js";
import { isSurelyOfType } from "./kinds.js";

/** Each member of a list that is filtered is tested by itself, up to this many. */
const MOST_TESTED = 8;

type Listing = (run: Run, value: Value, trail: Trail, other?: Value) => Value;

/** By the operator that stands for each in a contract. */
export const LISTINGS: Readonly<Record<string, Listing | undefined>> = {
  entries: entriesOf,
  flat: (run, value, trail) => run.map(value, (parts) => flattened(run, parts, trail)),
  filtered: (run, value, trail, test) => run.map(value, (list) => filtered(run, list, test!, trail)),
  map: (run, value, trail) => run.map(value, (pairs) => mapOf(run, pairs, trail)),
  fields: (run, value, trail) => run.map(value, (record) => fieldsOf(run, record, trail, (own) => own)),
  keys: (run, value, trail) =>
    run.map(value, (record) =>
      record.shape.isSealed
        ? fieldsOf(run, record, trail, (_, key) => run.constant(key))
        : run.unknown().alone,
    ),
  fieldEntries: (run, value, trail) =>
    run.map(value, (record) => fieldsOf(run, record, trail, (own, key) => pair(run, run.constant(key), own))),
};

/** The list of what a walk of a value gives. */
export function walked(run: Run, value: Value, trail: Trail): Value {
  return run.map(value, (thing) => (isMap(run, thing) ? entriesOf(run, thing.alone, trail) : thing.alone));
}

function isMap(run: Run, thing: Thing): boolean {
  const { collection, isSealed } = thing.shape;
  if (collection || isSealed || thing.isConstant) return collection === "map";
  return !!typeOfThing(run, thing)?.mayBePlatform(MAPS);
}

export function entriesOf(run: Run, collection: Value, trail: Trail): Value {
  const pairs = newList(run);
  addAll(run, pairs, collection, trail, TRUE, ({ item, cell }) => pair(run, keyAt(run, cell), item.alone));
  return pairs;
}

function keyAt(run: Run, cell: Cell | undefined): Value {
  if (cell?.index) return cell.index.key.alone;
  if (cell?.key.startsWith("=")) return run.constant(cell.key.slice(1));
  return cell && /^\d/.test(cell.key) ? run.constant(Number(cell.key)) : run.counter();
}

function mapOf(run: Run, pairs: Thing, trail: Trail): Value {
  const members = pairs.shape.isSealed && !pairs.shape.collection ? membersOf(run, pairs) : undefined;
  const isKnown = !!members?.every(({ item }) => item.shape.isSealed);
  const map = run.object(undefined, { isSealed: isKnown, collection: "map" });
  if (isKnown) run.fill(run.cell(map, "length"), run.constant(0));
  else keep(run, pairs.alone, "handed", trail);
  for (const { guard, item } of isKnown ? members! : []) {
    const [key, value] = ["0", "1"].map((at) => field(run, item.alone, at));
    keep(run, key!, "doubted", trail, guard);
    add(run, map.alone, value!, key, trail, guard);
  }
  return map.alone;
}

function flattened(run: Run, parts: Thing, trail: Trail): Value {
  const list = newList(run);
  for (const { guard, item } of membersOf(run, parts)) {
    const isList = isArrayByType(run, item);
    if (isList) addAll(run, list, item.alone, trail, guard);
    else if (isList === false) add(run, list, item.alone, undefined, trail, guard);
    else keep(run, item.alone, "doubted", trail, guard);
  }
  return withOthers(run, list);
}

/** Undefined if it may be either. */
function isArrayByType(run: Run, thing: Thing): boolean | undefined {
  if (thing.shape.resource) return false;
  const type = typeOfThing(run, thing);
  if (!type) return (thing.cells?.has("length") && !thing.shape.collection) || undefined;
  if (isSurelyOfType(type, ARRAYS) || type.isTuple) return true;
  return type.isUnknowable || type.mayBePlatform(ARRAYS) ? undefined : false;
}

/** It has the members that pass whenever they are there at all. Any other may be released through it. */
function filtered(run: Run, source: Thing, test: Value, trail: Trail): Value {
  const passes = (member: Thing): boolean => {
    let isSure = false;
    run.aside(() => {
      run.assume(run.truth(member.alone));
      run.catching(() => {
        const answer = run.engine.callBack(run, {
          timing: "now",
          callee: test,
          trail,
          given: () => [member.alone],
        });
        isSure = !run.isDead && run.must(run.truth(answer));
      });
    });
    return isSure;
  };
  const list = newList(run);
  const members = membersOf(run, source);
  const isWorthAsking = members.length <= MOST_TESTED && !sole(test)?.isOutside;
  for (const { guard, item } of members) {
    if (isWorthAsking && passes(item)) add(run, list, item.alone, undefined, trail, guard);
    else keep(run, item.alone, "doubted", trail, guard);
  }
  return withOthers(run, list);
}

/** The same members in no known order, and perhaps more. */
function withOthers(run: Run, list: Value): Value {
  const whole = run.object(undefined, {});
  run.cell(whole, "length");
  for (const { guard, item } of membersOf(run, list[0]!.item))
    run.fill(
      run.cell(whole, `<item ${run.thingCount++}>`),
      run.select(guard, item.alone, run.constant(undefined)),
    );
  return whole.alone;
}

function fieldsOf(run: Run, record: Thing, trail: Trail, wrap: (own: Value, key: string) => Value): Value {
  if (!record.shape.isSealed || record.cells?.has("length")) {
    keep(run, record.alone, "handed", trail);
    return run.unknown().alone;
  }
  const list = newList(run);
  for (const cell of record.cells?.values() ?? []) {
    const own = run.read(cell);
    const isThere = run.test(own, ({ point }) => (point === UNDEFINED_POINT ? FALSE : TRUE));
    if (!cell.key.startsWith("<") && isThere !== FALSE)
      add(run, list, wrap(own, cell.key), undefined, trail, isThere);
  }
  return list;
}

function newList(run: Run, ...members: Value[]): Value {
  const list = run.object(undefined, { isSealed: true });
  run.fill(run.cell(list, "length"), run.constant(members.length));
  members.forEach((member, at) => run.fill(run.cell(list, String(at)), member));
  return list.alone;
}

function pair(run: Run, key: Value, value: Value): Value {
  return newList(run, key, value);
}
