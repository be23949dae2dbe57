/** The state that the lowering of one function shares. Each file of this folder lowers one part of the grammar. */
import type {
  Constant,
  Expression,
  FunctionNode,
  Name,
  Node,
  Statement,
  This,
  Variable,
} from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { seesMarkers } from "../contracts/markers.js";
import type { Project } from "../contracts/project.js";
import type { Access } from "../contracts/states.js";
import { GraphBuilder, type Label } from "../graph/builder.js";
import type { Alias, Op, Operation } from "../graph/graph.js";
import { Place, type Storage } from "../graph/places.js";

/** What the code around an expression wants of its value. */
export interface Demand {
  /** `take` moves a value that is marked as owned; `look` never does. */
  readonly mode: "look" | "take" | "lend" | "lendMut";
  readonly access: Access;
  /** The type that the value must have, from which the members of a literal learn their own demands. */
  readonly type?: Type;
  /** How a message names what took the value. */
  readonly by?: string;
  readonly isArgument?: boolean;
  /** Nothing happens between the loan and the end of the call, so it needs no holder. */
  readonly isBrief?: boolean;
  /** The loan is for a call that gives a promise. */
  readonly isPending?: boolean;
  /** The value is only given a name, so what it came from may wait to be moved until that name is.
   * An `element` of a loop or a parameter always waits, and so does a `member` of a literal that is only looked at. */
  readonly binds?: "variable" | "element" | "member";
  /** The value is given to several takers at once. */
  readonly repeats?: boolean;
}

export const TEST: Demand = { mode: "look", access: "test" };
export const COPY: Demand = { mode: "look", access: "copy" };
export const READ: Demand = { mode: "look", access: "read" };
export const ASSIGN: Demand = { mode: "take", access: "copy", by: "the assignment" };

export const BIND: Demand = { ...ASSIGN, binds: "variable" };

export interface JumpTarget {
  readonly names: readonly string[];
  readonly break: Label;
  readonly continue?: Label;
  /** A labelled block, which a bare `break` does not leave. */
  readonly needsName?: boolean;
}

/** The ways back into the grammar, so that its parts need not import one another. */
export interface Grammar {
  expression(l: Lowering, node: Expression, demand: Demand): Place;
  placeOf(l: Lowering, node: Expression, demand: Demand): Place;
  statement(l: Lowering, node: Statement): void;
}

const TEMPORARY = { storage: "temporary" } as const;
const JOIN = { storage: "temporary", isJoin: true } as const;

export class Lowering {
  readonly graph: GraphBuilder = new GraphBuilder();
  readonly result: Place = new Place(JOIN);
  readonly returned: Label;
  readonly jumps: JumpTarget[] = [];
  /** Where a throw goes. */
  handler: Label;
  /** Where a `?.` that finds nothing goes. */
  shortCircuit: Label | undefined = undefined;
  finaliserDepth = 0;

  readonly isMarked: boolean;
  readonly borrowedParameters: Place[] = [];
  /** For the variable of a `for…of` over a marked collection, the holder of the loan on that collection. */
  readonly walks: Map<Place, Place> = new Map();
  /** The results of calls that hold loans until they are awaited, and whether one is on a value of our own. */
  readonly promises: Map<Place, boolean> = new Map();
  readonly unfinished: Place = new Place(JOIN);
  /** The code that last named each object of which a member was taken. It has the object's type. */
  readonly mentions: Map<Place, Node> = new Map();
  /** The variables and temporaries that may lead into a marked value, whatever their own types say. */
  readonly aliases: Map<Place, Alias["is"]> = new Map();
  /** Those of them that lead into `this` or a module, which a function may look at but not take from. */
  readonly lookers: Set<Place> = new Set();
  /** The variables and temporaries that name a part of a parameter, of `this` or of a module, each with that root. */
  readonly outsides: Map<Place, Place> = new Map();
  /** For the result of `values()` and its kin, the collection. */
  readonly iterators: Map<Place, Place> = new Map();

  /** What each `expect(…)` was given. */
  readonly expected: Map<Node, Place> = new Map();
  private readonly variables = new Map<Variable | string, Place>();

  constructor(
    readonly project: Project,
    readonly node: FunctionNode,
    private readonly grammar: Grammar,
  ) {
    this.isMarked = seesMarkers(project, node.file);
    this.returned = this.graph.label(() => this.emit(node, { op: "exit", threw: false }));
    this.handler = this.graph.label(() => this.emit(node, { op: "exit", threw: true }));
  }

  /** Lowers an expression in evaluation order, and returns the place that holds its value. */
  expression(node: Expression, demand: Demand): Place {
    return this.grammar.expression(this, node, demand);
  }

  /** The same for one of which only a part will be used: the whole is neither read nor moved. */
  placeOf(node: Expression, demand: Demand = TEST): Place {
    return this.grammar.placeOf(this, node, demand);
  }

  statement(node: Statement): void {
    this.grammar.statement(this, node);
  }

  statements(body: readonly Statement[]): void {
    this.graph.scope(() => body.forEach((node) => this.statement(node)));
  }

  emit(node: Node, operation: Operation): void {
    const op = operation as Operation & { id: number; node: Node };
    op.id = this.graph.ops.length;
    op.node = node;
    this.graph.emit(op as Op);
    if (this.aliases.size > 0) this.passAlias(operation);
    if (!this.isMarked || op.op !== "assign" || !op.source) return;
    const previous = this.graph.ops.at(-2);
    if (previous?.op !== "move" || previous.place !== op.source) this.noteOutside(op.target, op.source);
  }

  /** Notes that `name` stands for a part of `source`, in case that outlives the call. */
  noteOutside(name: Place, source: Place): void {
    const outside =
      this.outsides.get(source.root) ?? (this.outlives(source.field("<item>")) ? source.root : undefined);
    if (outside && name.depth === 0 && !name.about.variable?.isReassigned) this.outsides.set(name, outside);
  }

  private passAlias(op: Operation): void {
    const [source, target] =
      op.op === "assign" && op.carriesLoans
        ? [op.source, op.target]
        : op.op === "hold"
          ? [op.place, op.holder]
          : [];
    const is = source && this.aliases.get(source.root);
    if (!is || !target || this.outlives(target) || this.aliases.has(target.root)) return;
    this.aliases.set(target.root, op.op === "assign" && target.depth === 0 ? is : "held");
    if (this.lookers.has(source.root)) this.lookers.add(target.root);
  }

  /** Emits an operation that may throw. */
  attempt(node: Node, operation: Operation): void {
    this.emit(node, operation);
    this.graph.mayThrow(this.handler);
  }

  throw(node: Node, thrown?: Place): void {
    this.emit(node, { op: "leave", how: "throw", thrown });
    this.graph.jump(this.handler);
  }

  temporary(): Place {
    return new Place(TEMPORARY);
  }

  /** A temporary for the branches that follow to assign. */
  join(): Place {
    return new Place(JOIN);
  }

  /** A temporary of which nothing is known. */
  unknown(node: Node): Place {
    return this.link(node, this.temporary(), undefined);
  }

  constant(constant: Constant): Place {
    return new Place({ storage: "constant", constant });
  }

  compute(node: Node, operator: string, ...operands: Place[]): Place {
    const target = this.temporary();
    this.emit(node, { op: "compute", target, operator, operands });
    return target;
  }

  /** Makes `target` another name for `source`, with no check that the user could see. */
  link(node: Node, target: Place, source: Place | undefined, carriesLoans = true): Place {
    this.emit(node, { op: "assign", target, source, carriesLoans, written: false });
    return target;
  }

  /** Goes to one of two labels, by the truth of a place. */
  fork(node: Node, place: Place, yes: Label, no: Label): void {
    const side = (holds: boolean) => (): void => {
      this.emit(node, { op: "assume", place, holds });
      this.graph.jump(holds ? yes : no);
    };
    this.graph.choose(side(true), side(false));
  }

  /** Lowers one of two alternatives, by the truth of a place, and joins them. */
  either(node: Node, place: Place, ifTrue: () => void, ifFalse: () => void): void {
    const side = (holds: boolean) => (): void => {
      this.emit(node, { op: "assume", place, holds });
      (holds ? ifTrue : ifFalse)();
    };
    this.graph.choose(side(true), side(false));
  }

  isAbsent(node: Node, place: Place): Place {
    return this.compute(node, "==", place, this.constant(null));
  }

  placeOfName(node: Name | This): Place {
    if (node.variable) return this.placeOfVariable(node.variable);
    const { name } = node as Name;
    if (!this.variables.has(name)) this.variables.set(name, new Place({ storage: "lasting", name }));
    return this.variables.get(name)!;
  }

  placeOfVariable(variable: Variable): Place {
    let place = this.variables.get(variable);
    if (!place)
      this.variables.set(
        variable,
        (place = new Place({ storage: this.storageOf(variable), name: variable.name, variable })),
      );
    return place;
  }

  private storageOf({ how, owner }: Variable): Storage {
    if (how === "this" || owner.role === "topLevel") return "lasting";
    return owner !== this.node ? "captured" : how === "parameter" ? "parameter" : "local";
  }

  /** Whether what is stored in a place is still there when the function has returned. */
  outlives({ about: { storage }, depth }: Place): boolean {
    return storage === "lasting" ? this.node.role !== "topLevel" : storage === "parameter" && depth > 0;
  }
}
