/** What the library's own functions do beyond what their tags say, by the name in their `@borrowck` tag. */
import { any, calls, gives, keeps, later, not, term, unlocks, uses, when } from "../models/model.js";
import { RESULT, type Contract, type Term } from "./contract.js";

const IS_ERR = term("isErr", [0]);
const [THREW, REJECTED]: [Term, Term] = [["#threw"], ["#rejected"]];

export const INTRINSICS: Readonly<Record<string, Contract>> = {
  isErr: { effects: [gives(IS_ERR)], throws: false },
  isOk: { effects: [gives(not(IS_ERR))], throws: false },
  err: { effects: [keeps(0), gives(term("err"))], throws: false },
  unwrap: { effects: [], throws: IS_ERR, returns: not(IS_ERR) },
  borrow: { effects: [uses(0, "read"), gives([0])], throws: false },
  borrowMut: { effects: [uses(0, "read"), gives([0])], throws: false },
  lend: { effects: [], throws: false },
  attempt: { effects: [calls(0, "now", { result: RESULT, fails: "#threw" })], throws: false },
  orElse: { effects: when(IS_ERR, calls(1, "now", { result: RESULT })), throws: false },
  match: {
    effects: [
      ...when(not(IS_ERR), calls(1, "now", { arguments: [[0]], result: RESULT })),
      ...when(IS_ERR, calls(2, "now", { result: RESULT })),
    ],
    throws: false,
  },
  tryBlock: {
    effects: [
      calls(0, "now", { result: "#steps" }),
      { does: "await", on: ["#steps"], result: RESULT, drains: true },
    ],
    throws: false,
  },
  withLock: {
    effects: [
      later({ does: "lock", on: ["this"], isMutex: true }),
      later(calls(0, "now", { result: "#work", fails: "#threw" })),
      ...when(not(THREW), later({ does: "await", on: ["#work"], result: RESULT, fails: "#rejected" })),
      later(unlocks("this")),
    ],
    defers: "promise",
    throws: any(THREW, REJECTED),
    returns: not(any(THREW, REJECTED)),
  },
};
