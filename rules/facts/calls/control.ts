import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "../compiler.js";
import type { FileFacts } from "../file.js";
import { guardsOf } from "../guards.js";
import { memoize, memoizeIn } from "../memo.js";
import { implementationOf } from "../mutation.js";
import { calleeName, isAwaited, isCall, isFunction, receiverOf, unwrapped, type Call } from "../syntax.js";
import { narrowedTypeOf, symbolOf, unionMembers } from "../types.js";
import { contractOf } from "./contracts.js";

/** Asking for the type of every receiver would cost too much, so another package's method goes by its name first. */
const ENDING_METHOD =
  /^(?:exit|fail|throw|fatal|panic|abort|die|error|raise|redirect|notFound|assert|unreachable|never|ok|skip)/;

const THROWER = /^throw(?!If|On|Unless|When|For)\w*(?:Error|Exception)$/;

/** The callee, unless its name rules out that it ends the path. */
function endingCandidate(facts: FileFacts, call: Call): ts.Symbol | undefined {
  const receiver = receiverOf(call);
  const name = calleeName(call) ?? "";
  const isCandidate = !receiver || facts.vocabulary.endings.has(name) || ENDING_METHOD.test(name);
  return call.type === Syntax.CallExpression && isCandidate
    ? symbolOf(facts, unwrapped(call.callee))
    : undefined;
}

/** `Promise.reject(error)`, or a `then` whose callback can only throw. */
function alwaysRejects(call: Call): boolean {
  const [receiver, name, [callback]] = [receiverOf(call), calleeName(call), call.arguments];
  if (name === "reject") return receiver?.type === Syntax.Identifier && receiver.name === "Promise";
  const body =
    name === "then" && call.arguments.length === 1 && callback && isFunction(callback) && callback.body;
  const last = body && body.type === Syntax.BlockStatement ? body.body.at(-1) : undefined;
  return last?.type === Syntax.ThrowStatement && guardsOf(last).length === 0;
}

/** The compiler infers `void` for a function that can only throw, so its body is read. */
const onlyThrows = memoize(
  ({ name, valueDeclaration: declaration }: ts.Symbol): "throws" | "rejects" | undefined => {
    // Any other that only throws is waiting to be replaced or overridden.
    const isFixed =
      declaration &&
      (compiler.isFunctionDeclaration(declaration) ||
        (compiler.isVariableDeclaration(declaration) && declaration.parent.flags & compiler.NodeFlags.Const));
    if (!isFixed) return undefined;
    const implementation = implementationOf(declaration);
    if (!implementation) return THROWER.test(name) ? "throws" : undefined;
    const { body, asteriskToken } = implementation;
    const last = compiler.isBlock(body) && !asteriskToken ? body.statements.at(-1) : undefined;
    if (!last || !compiler.isThrowStatement(last) || /\breturn\b/.test(body.getText())) return undefined;
    return compiler.getCombinedModifierFlags(implementation) & compiler.ModifierFlags.Async
      ? "rejects"
      : "throws";
  },
);

/** The return types written on a callee's declarations. */
const returnTypesOf = memoize((symbol: ts.Symbol): readonly (ts.TypeNode | undefined)[] => {
  return (symbol.declarations ?? []).flatMap((declaration) => {
    const { type, initializer } = declaration as ts.VariableDeclaration;
    const callable = [declaration, type, initializer].find((node) => node && compiler.isFunctionLike(node));
    return callable ? [(callable as ts.SignatureDeclaration).type] : [];
  });
});

/** What a call means for the code after it. */
export type Outcome = "returns" | "throws" | "halts" | "asserts";

export function outcomeOf(facts: FileFacts, call: Call): Outcome {
  if (isAwaited(call) && alwaysRejects(call)) return "throws";
  const symbol = endingCandidate(facts, call);
  const types = symbol ? returnTypesOf(symbol) : [];
  const asserts = (type: ts.TypeNode | undefined): boolean =>
    !!type && compiler.isTypePredicateNode(type) && !!type.assertsModifier && !type.type;
  if (types.some(asserts)) return "asserts";
  const isNever = (type: ts.TypeNode | undefined): boolean =>
    type?.kind === compiler.SyntaxKind.NeverKeyword ||
    (isAwaited(call) && type?.getText() === "Promise<never>");
  const inferred = symbol && onlyThrows(symbol);
  const throws = inferred === "throws" || (inferred === "rejects" && isAwaited(call));
  if (!throws && (types.length === 0 || !types.every(isNever))) return "returns";
  // The process ends, or the call stands where the types say that no run arrives.
  const [first] = call.arguments;
  const isUnreachable = first && narrowedTypeOf(facts, first).flags & compiler.TypeFlags.Never;
  return isUnreachable || calleeName(call) === "exit" ? "halts" : "throws";
}

/** Whether the cases of a `switch` cover every value that its subject can have. */
export const isExhaustive = memoizeIn((facts: FileFacts, node: TSESTree.SwitchStatement): boolean => {
  const valueOf = (type: ts.Type): unknown =>
    type.isLiteral() ? type.value : facts.checker.typeToString(type);
  const values = unionMembers(narrowedTypeOf(facts, node.discriminant));
  if (!values.every(({ flags }) => flags & compiler.TypeFlags.Unit)) return isExhaustiveTypeof(facts, node);
  const covered = new Set(node.cases.map(({ test }) => test && valueOf(narrowedTypeOf(facts, test))));
  return values.every((value) => covered.has(valueOf(value))) || isExhaustiveTypeof(facts, node);
});

function isExhaustiveTypeof(facts: FileFacts, { discriminant, cases }: TSESTree.SwitchStatement): boolean {
  if (discriminant.type !== Syntax.UnaryExpression || discriminant.operator !== "typeof") return false;
  const covered = cases.map(({ test }) => test?.type === Syntax.Literal && test.value);
  return unionMembers(narrowedTypeOf(facts, discriminant.argument)).every((type) => {
    if (!(type.flags & compiler.TypeFlags.Object)) {
      return covered.includes(facts.checker.typeToString(facts.checker.getBaseTypeOfLiteralType(type)));
    }
    return covered.includes(type.getCallSignatures().length > 0 ? "function" : "object");
  });
}

const NEVER_REJECTS =
  /^(?:catch|allSettled|sleep|delay|wait|pause|tick|nextTick|nextFrame|yield|setTimeout|setImmediate)$/;

/** Whether awaiting this is a way out of the function that its author has to plan for. */
export function mayReject(facts: FileFacts, awaited: TSESTree.Node): boolean {
  const node = unwrapped(awaited);
  if (!isCall(node)) return node.type !== Syntax.Literal;
  const name = calleeName(node) ?? "";
  const [first, second] = node.arguments;
  if (node.type === Syntax.NewExpression)
    return !(name === "Promise" && first && isFunction(first) && first.params.length < 2);
  if (NEVER_REJECTS.test(name) || (name === "then" && second) || (name === "resolve" && !first)) return false;
  // Nobody guards one release against the failure of another, and a lock without a signal only waits.
  return !contractOf(facts, node).effects.some(
    (effect) =>
      (effect.does === "spend" && effect.state.releases && effect.on === "this") ||
      (effect.does === "wait" && !takesSignal(facts, node)),
  );
}

function takesSignal({ sourceCode }: FileFacts, call: Call): boolean {
  return call.arguments.some((argument) => /\bsignal\b/.test(sourceCode.getText(argument)));
}
