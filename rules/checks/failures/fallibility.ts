/** Whether a type has an `Err` among its members. */
import type { Type } from "../../compiler/type.js";
import { isDeferred, isErrType } from "../../contracts/markers.js";
import { remembered } from "../../contracts/project.js";

/** In generic code, `Err<E>` counts although `E` may be `never`. */
export const mayFail = remembered((_, { members }: Type): boolean =>
  members
    .flatMap((member) => (isDeferred(member) ? (member.constraint ?? member).members : member))
    .some(isErrType),
);

/** Whether `err(error)` is one of the failures of `type`. */
export function canFailWith({ members }: Type, error: Type): boolean {
  return members.filter(isErrType).some((failure) => {
    const carried = failure.property("error");
    return !!carried && error.isAssignableTo(carried.type);
  });
}
