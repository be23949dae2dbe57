/** What a call means for marked values, once its operands are evaluated. */
import { isOwning, markerAt } from "../../facts/markers.js";
import { intrinsicCalled } from "../../facts/signatures.js";
import { calleeName, receiverOf, type Call } from "../../facts/syntax.js";
import { markerOnPath } from "../../facts/values.js";
import { type Place } from "../places.js";
import { type Invocation } from "./calls.js";
import { placeOfPath } from "./conditions.js";
import { mayCarryLoans } from "./literals.js";
import type { Lowering } from "./lowering.js";
import { isLoan } from "./operands.js";

/** These end a value or leave its handle inert, so a `using` has nothing left to do. */
const SAFE_FOR_USING = ["drop", "dropAsync", "forget", "pack", "send"];

/** Notes the arguments that get a new owner. */
export function noteGifts(l: Lowering, { node, contract, arguments: values }: Invocation): void {
  const intrinsic = intrinsicCalled(l.facts, node) ?? "";
  values.forEach(({ node: argument, place, mode, expectation }, position) => {
    const isConsumed = contract.effects.some(
      (effect) => effect.on === position && effect.does === "spend" && effect.state.kind === "moved",
    );
    const isGiven = isConsumed || (mode === "take" && isOwning(expectation.marker));
    if (
      !isGiven ||
      (place &&
        !place.isTemporary &&
        !l.needsScope(place) &&
        (isOwning(expectation.marker) || isOwning(markerAt(l.facts, argument))))
    )
      return;
    if (
      place &&
      !SAFE_FOR_USING.includes(intrinsic) &&
      (!l.facts.usesMarkers || mayCarryLoans(l, argument, place))
    ) {
      l.emit(argument, { op: "escape", place, how: "given" });
    }
  });
}

/** Notes a clone of an owned variable, which is needless if that is its last use. */
export function noteClone(l: Lowering, node: Call): void {
  const isMethod = calleeName(node) === "clone" && node.arguments.length === 0;
  const isFunction = ["clone", "tryClone"].includes(intrinsicCalled(l.facts, node) ?? "");
  const original = isMethod ? receiverOf(node) : isFunction ? node.arguments[0] : undefined;
  const place = original && l.facts.usesMarkers && !l.frame.caller ? placeOfPath(l, original) : undefined;
  const variable =
    place?.depth === 0 && ["local", "parameter"].includes(place.about.storage) && place.about.variable;
  if (!original || !variable || !isOwning(markerAt(l.facts, original))) return;
  const isCaptured = variable.references.some(
    ({ from }) => from.variableScope !== variable.scope.variableScope,
  );
  if (!isCaptured) l.emit(node, { op: "duplicate", place });
}

/** Every loan lasts through the call, and those that the result may refer to last as long as it does. */
export function passLoans(
  l: Lowering,
  { node, contract, arguments: values, result }: Invocation,
  receiverLoan: Place | undefined,
  keeps: "borrows" | "promise" | false,
): void {
  const isKept = (operand: number | "this"): boolean =>
    keeps === "borrows" || contract.effects.some((effect) => effect.on === operand && isLoan(effect));
  if (receiverLoan)
    l.emit(node, { op: "hold", place: receiverLoan, holder: isKept("this") ? result : undefined });
  values.forEach(({ node: argument, place, mode }, position) => {
    if (!place || (!place.isTemporary && isOwning(markerOnPath(l.facts, argument)))) return;
    const isLent = mode === "lend" || mode === "lendMut";
    // A promise goes on using a marked value until it is awaited.
    const isPending = keeps === "promise" && isLent && !!markerOnPath(l.facts, argument);
    if (isPending) l.promises.add(result);
    // A plain argument may be a borrow already, as in `unwrap(view)`.
    const isHeld = isPending || (isKept(position) && (isLent || mayCarryLoans(l, argument, place)));
    l.emit(argument, { op: "hold", place, holder: isHeld ? result : undefined });
  });
}
