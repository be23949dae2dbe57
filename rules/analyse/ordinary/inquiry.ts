/** What a run is asked, and what it can ask in turn. */
import type { Class, FunctionNode, Node } from "../../compiler/tree.js";
import type { Contract, Path, Root, Trail } from "../../contracts/contract.js";
import type { Guard } from "../machine/logic.js";
import { Thing, type Value } from "../machine/things.js";
import type { Callback } from "./records.js";
import type { Run } from "./run.js";

/** What a run is to find out. */
export interface Inquiry {
  readonly node: FunctionNode;
  /** What is at stake for the caller. A call that is given any of it is followed, to any depth. */
  readonly wanted: readonly Path[];
  /** How many calls deep all others are followed, for what they do to conditions. */
  readonly depth: number;
  /** The class of its object, where the caller knows it. */
  readonly self?: Class;
  /** What each callee at each site is asked about. It grows from run to run. */
  readonly followed: Map<Node, Map<FunctionNode, readonly Path[]>>;
  /** Says what is supposed of the operands, before each run. */
  setUp?(run: Run): void;
}

/** A call of one of the program's functions, followed or not. */
export interface Visit {
  readonly callee: FunctionNode;
  readonly self: Class | undefined;
  readonly binding: {
    readonly receiver?: { readonly value: Value };
    readonly arguments: readonly { readonly value: Value }[];
    readonly trail: Trail;
  };
  /** What the run was told of it. */
  readonly contract: Contract;
  /** The paths that had got there. */
  readonly path: Guard;
}

/** The ways back into the parts of the analysis that call one another, so that they need not import one another. */
export interface Engine {
  summaryOf(node: FunctionNode, depth: number, wanted: readonly Path[], self?: Class): Contract;
  /** Whether a function may use up, lock or acquire something that its caller has too. */
  isLoud(node: FunctionNode): boolean;
  /** What an outside thing is, going by the constructor or the module that sets it for good. It is a thing of another run. */
  settingOf(run: Run, thing: Thing): Thing | undefined;
  /** Runs a callback as its timing says, and gives its result. */
  callBack(run: Run, callback: Callback): Value;
  /** Takes it that a closure may run at any time from now on. */
  letRun(run: Run, closure: Thing, trail: Trail): void;
}

/** The arguments that are at stake themselves. A run takes more care not to lose sight of them. */
export function argumentsWantedBy({ wanted }: Inquiry): Root[] {
  return wanted.flatMap((path) => (path.length === 1 && typeof path[0] === "number" ? path[0] : [])).sort();
}
