import type ts from "typescript";
import { compiler } from "../compiler.js";
import type { FileFacts } from "../file.js";
import { memoizeInProgram } from "../memo.js";
import { intersectionMembers, isErrType, isUnknowable, unionMembers } from "../types.js";

export function isDeferred(type: ts.Type): boolean {
  return intersectionMembers(type).some(({ flags }) => flags & compiler.TypeFlags.InstantiableNonPrimitive);
}

/** Whether a type says too little to tell what a value is. */
export function isOpen(type: ts.Type): boolean {
  return isUnknowable(type) || isDeferred(type) || (type.flags & compiler.TypeFlags.NonPrimitive) !== 0;
}

/** The failures among a type's members. In generic code, `Err<E>` counts although `E` may be `never`. */
const failuresOf = memoizeInProgram(({ checker }: FileFacts, type: ts.Type): readonly ts.Type[] =>
  unionMembers(type)
    .flatMap((member) =>
      isDeferred(member) ? unionMembers(checker.getBaseConstraintOfType(member) ?? member) : member,
    )
    .filter(isErrType),
);

export function mayFail(facts: FileFacts, type: ts.Type): boolean {
  return failuresOf(facts, type).length > 0;
}

/** Whether `err(error)` is one of the failures of `type`. */
export function canFailWith(facts: FileFacts, type: ts.Type, error: ts.Type): boolean {
  const { checker } = facts;
  return unionMembers(type).some((member) => {
    const carried = isErrType(member) ? member.getProperty("error") : undefined;
    return !!carried && checker.isTypeAssignableTo(error, checker.getTypeOfSymbol(carried));
  });
}
