import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { variableOf, type FileFacts } from "../../facts/file.js";
import type { FunctionNode } from "../../facts/syntax.js";
import { Budget } from "../budget.js";
import { GraphBuilder, type Label } from "../builder.js";
import type { Activation, Condition, Exit, Op, Operation } from "../graph.js";
import { Kinship } from "../kinship.js";
import { Place, type Storage } from "../places.js";
import type { Body, Survey } from "../survey.js";

type Variable = TSESLint.Scope.Variable;

/** A function of this file, with the frame in which its free variables live. */
export interface Closure {
  readonly node: FunctionNode;
  readonly lexical: Frame | undefined;
  /** It is written where it is used, rather than reached by name. */
  readonly isLiteral: boolean;
  readonly receiver?: Place;
}

export interface JumpTarget {
  readonly names: readonly string[];
  readonly break: Label;
  readonly continue?: Label;
  /** A labelled block, which a bare `break` does not leave. */
  readonly needsName?: boolean;
}

/** Where a throw goes. A callback's or an unawaited helper's throws end there, and only explicit ones are drawn. */
export interface Handler {
  readonly label: Label;
  readonly kind: "catch" | "caller" | "contained";
}

/** An activation while it is being lowered. */
export interface Frame extends Activation {
  readonly caller?: Frame;
  readonly body: Body;
  readonly lexical: Frame | undefined;
  readonly variables: Map<Variable, Place>;
  /** The parameters that were given a function. */
  readonly callbacks: Map<Variable, Closure>;
  readonly receiver: Place | undefined;
  readonly result: Place;
  readonly returned: Label;
  readonly jumps: JumpTarget[];
  /** It is async and not awaited, so what follows its first `await` happens at some later time. */
  readonly isDetached: boolean;
  /** In a stream's callback: that the stream has been ended. */
  readonly ended?: Condition;
  handler: Handler;
  /** Where a `?.` that finds nothing goes. */
  shortCircuit?: Label;
}

const TEMPORARY = { storage: "temporary" } as const;
const FOR_ORDINARY_VALUES = new Set<Operation["op"]>([
  "assume",
  "suspend",
  "unwind",
  "repeat",
  "leave",
  "unlock",
]);

/** The state that the lowering of one function shares. */
export class Lowering {
  readonly graph = new GraphBuilder();
  readonly kinship = new Kinship();
  /** For the searches that emit nothing, and that the limit on operations would therefore not end. */
  readonly budget = new Budget("its functions share too many variables");
  readonly borrowedParameters: Place[] = [];
  /** The variables that a scope's end releases, and whatever may need one of them. */
  readonly scoped = new Set<Place>();
  /** For the variable of a `for…of` over a marked collection, the holder of the loan on that collection. */
  readonly walks = new Map<Place, Place>();
  /** The results of calls that hold loans until they are awaited. */
  readonly promises = new Set<Place>();
  /** The callbacks that were left to run later, since the function last gave them a chance to. */
  waiting: {
    readonly site: TSESTree.Node;
    readonly closure: Closure;
    readonly captured: readonly Place[];
  }[] = [];
  frame: Frame;
  finalizerDepth = 0;
  repeatDepth = 0;
  /** How many operations so far take something away; a callback with none need not be run twice. */
  eventCount = 0;
  /** Until something is acquired, no way out can leak it. */
  mayBeLeaking = false;
  private readonly outside = new Map<Variable | string, Place>();
  private readonly conditions = new Map<string, Condition>();

  constructor(
    readonly facts: FileFacts,
    readonly survey: Survey,
    readonly body: Body,
  ) {
    const result = this.temporary();
    this.frame = {
      body,
      isVisible: true,
      firstOp: 0,
      lexical: undefined,
      variables: new Map(),
      callbacks: new Map(),
      receiver: undefined,
      result,
      returned: this.graph.label(() => this.emit(body.node, { op: "exit", result })),
      jumps: [],
      isDetached: false,
      handler: { kind: "caller", label: this.graph.label(() => this.emit(body.node, { op: "exit" })) },
    };
  }

  emit(node: TSESTree.Node, operation: Operation): void {
    if (this.body.isEventful) this.noteForOrdinaryValues(operation);
    else if (FOR_ORDINARY_VALUES.has(operation.op)) return;
    if (operation.op === "move") this.eventCount++;
    const op = operation as Operation & { id: number; node: TSESTree.Node; activation: Activation };
    op.id = this.graph.ops.length;
    op.node = node;
    op.activation = this.frame;
    this.graph.emit(op);
  }

  private noteForOrdinaryValues(operation: Operation): void {
    if (operation.op === "suspend" && !this.frame.caller) this.waiting = [];
    if (operation.op === "assign" && operation.source)
      this.kinship.connect(operation.target, operation.source);
    if (operation.op !== "spend" && operation.op !== "lock" && operation.op !== "acquire") return;
    this.kinship.noteEvent(operation.place);
    if (operation.op === "acquire") this.mayBeLeaking = true;
    else this.eventCount++;
  }

  temporary(): Place {
    return Place.root(TEMPORARY);
  }

  /** A temporary that starts a new life here, as it must on each turn of a loop. */
  fresh(node: TSESTree.Node): Place {
    const target = this.temporary();
    this.link(node, target, undefined);
    return target;
  }

  /** Makes `target` another name for `source`, with no check that the user could see. */
  link(node: TSESTree.Node, target: Place, source: Place | undefined, carriesLoans = true): void {
    if (source) this.spreadScope(target, source);
    this.emit(node, { op: "assign", target, source, carriesLoans });
  }

  needsScope(place: Place | undefined): place is Place {
    return !!place && this.scoped.has(place.root) && place.depth === 0;
  }

  spreadScope(target: Place, source: Place): void {
    if (this.needsScope(source) && target.about.storage !== "lasting") this.scoped.add(target.root);
  }

  /** The frame that declares a variable; undefined for one outside the function being checked. */
  frameOf(variable: Variable, from: Frame = this.frame): Frame | undefined {
    const owner = variable.scope.variableScope.block;
    let frame: Frame | undefined = from;
    while (frame && frame.body.node !== owner) frame = frame.lexical;
    return frame;
  }

  /** `from` is null for a function that is written outside the one being checked. */
  placeOfVariable(variable: Variable, from: Frame | null = this.frame): Place {
    const frame = from ? this.frameOf(variable, from) : undefined;
    const type: string = variable.scope.variableScope.type;
    const isTopLevel = type !== "function" && type !== "class-static-block";
    const places = frame && !isTopLevel ? frame.variables : this.outside;
    let place = places.get(variable);
    if (!place) {
      const own: Storage = variable.defs[0]?.type === "Parameter" ? "parameter" : "local";
      const storage = isTopLevel ? "lasting" : frame ? own : "captured";
      const name = (frame?.isVisible ?? true) ? variable.name : undefined;
      places.set(variable, (place = Place.root({ storage, name, variable })));
    }
    return place;
  }

  placeOfName(identifier: TSESTree.Identifier): Place | undefined {
    const variable = variableOf(this.facts, identifier);
    if (variable) return this.placeOfVariable(variable);
    return identifier.name === "undefined" ? undefined : this.lasting(identifier.name);
  }

  placeOfThis(): Place {
    let frame: Frame | undefined = this.frame;
    while (frame && !frame.receiver) frame = frame.lexical;
    return frame?.receiver ?? this.lasting("this");
  }

  private lasting(name: string): Place {
    const place = this.outside.get(name) ?? Place.root({ storage: "lasting", name });
    this.outside.set(name, place);
    return place;
  }

  /** Whether what is stored in a place is still there when the function has returned. */
  outlives(place: Place): boolean {
    const { storage } = place.about;
    if (storage === "lasting") return this.body.node.type !== Syntax.Program;
    return storage === "parameter" && place.depth > 0 && place.about.name !== undefined;
  }

  /** True in an unawaited helper once it has suspended, as it has by `Infinity`: when this code runs is unknown. */
  isAdrift(offset: number): boolean {
    let position = offset;
    for (let frame: Frame | undefined = this.frame; frame; frame = frame.caller) {
      if (frame.isDetached && position >= frame.body.firstAwait) return true;
      position = offset === Infinity ? offset : (frame.call?.range[0] ?? 0);
    }
    return false;
  }

  condition(key: string, make: () => Condition): Condition {
    const condition = this.conditions.get(key) ?? make();
    this.conditions.set(key, condition);
    return condition;
  }

  truthOf(subject: Place): Condition {
    return this.condition(`${subject.id}`, () => ({ subject, reads: [subject] }));
  }

  /** Leaves by a throw. In a helper, the caller's author does not see it, so it counts as any call's would. */
  throw(node: TSESTree.Node, how: Exit, details?: Pick<Op<"unwind">, "promise" | "receiver">): void {
    this.emit(node, {
      op: "unwind",
      how: how === "throw" && !this.frame.isVisible ? "call" : how,
      ...details,
    });
    this.graph.jump(this.frame.handler.label);
  }

  /** Draws the edge along which an operation fails, unless nothing on it could matter. */
  mayThrow(node: TSESTree.Node, how: Exit, details?: Pick<Op<"unwind">, "promise" | "receiver">): void {
    const { kind, label } = this.frame.handler;
    if (kind === "contained" && how === "call") return;
    if (kind === "caller" && this.graph.depth === label.depth && !this.mayBeLeaking) return;
    // Only a resource or a lock is affected by the way in which a path is left.
    if (this.mayBeLeaking || details?.promise || this.scoped.size > 0)
      this.graph.maybe(() => this.throw(node, how, details));
    else {
      const next = this.graph.label();
      this.graph.split(label, next);
      this.graph.place(next);
    }
  }
}
