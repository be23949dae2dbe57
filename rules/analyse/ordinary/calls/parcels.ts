/** A value that carries its own transfer list, as Comlink's `transfer` makes one. The call that is given it sends it. */
import type { Node } from "../../../compiler/tree.js";
import { SENT_WITH, type Contract, type Trail } from "../../../contracts/contract.js";
import { constant, stores } from "../../../models/model.js";
import { transfers } from "../../../models/web/transfers.js";
import type { Run } from "../run.js";
import { existing } from "../values/heap.js";
import type { Bound } from "./application.js";
import { apply } from "./apply.js";

const SENDS: Contract = {
  effects: [...transfers([0, SENT_WITH]), stores([0, SENT_WITH], constant(undefined))],
  throws: false,
};

export function parcelsAmong(run: Run, call: Node, given: readonly Bound[]): Bound[] {
  const parcels = given.filter(({ value }) =>
    value.some(({ item }) => existing(run, item, SENT_WITH).some((list) => !list.item.isConstant)),
  );
  // A call to another thread gives a promise.
  return parcels.length > 0 && run.project.program.typeOf(call).mayBePromise ? parcels : [];
}

export function send(run: Run, parcel: Bound, trail: Trail): void {
  if (!run.isDead) apply(run, SENDS, { arguments: [parcel], trail });
}
