import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { descendantsOf } from "../expressions.js";
import { constantValueOf, type FileFacts } from "../file.js";
import { calleeName, isCall, propertyOf, receiverOf, unwrapped } from "../syntax.js";
import { mayBePlatformType, propertyOfType, typeOf } from "../types.js";

/** Whether a request is known to have been made without a body. */
export function isBodiless(facts: FileFacts, request: TSESTree.Node): boolean {
  let node = unwrapped(request);
  // Copies keep a request's lack of a body; the bound is for variables that are defined by each other.
  for (let step = 0; step < 8; step++) {
    const source =
      node.type === Syntax.Identifier ? constantValueOf(facts, node) : onlyValueOfField(facts, node);
    const copied = isCall(node) && calleeName(node) === "clone" ? receiverOf(node) : source;
    if (!copied) break;
    node = unwrapped(copied);
  }
  if (node.type !== Syntax.NewExpression || calleeName(node) !== "Request") return false;
  const [input, options] = node.arguments;
  const method = propertyOf(options, "method");
  if (method?.type === Syntax.Literal && /^(?:GET|HEAD)$/i.test(String(method.value))) return true;
  if (!input || mayBePlatformType(facts, typeOf(facts, input), ["Request"])) return false;
  return !options || !propertyOfType(facts, typeOf(facts, options), "body");
}

/** What a field of `this` is given, if its class gives it a value in one place only. */
function onlyValueOfField(facts: FileFacts, field: TSESTree.Node): TSESTree.Node | undefined {
  if (field.type !== Syntax.MemberExpression || field.object.type !== Syntax.ThisExpression) return undefined;
  const { sourceCode } = facts;
  const owner = sourceCode.getAncestors(field).findLast(({ type }) => type === Syntax.ClassBody);
  const isSame = (one: TSESTree.Node, other: TSESTree.Node): boolean =>
    sourceCode.getText(one) === sourceCode.getText(other);
  const values = (owner ? descendantsOf(facts, owner, () => true) : []).flatMap((node) => {
    if (node.type === Syntax.PropertyDefinition)
      return (isSame(node.key, field.property) && node.value) || [];
    return node.type === Syntax.AssignmentExpression && isSame(node.left, field) ? node.right : [];
  });
  return values.length === 1 ? values[0] : undefined;
}
