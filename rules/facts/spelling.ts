import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { constantValueOf, isReassigned, variableOf, type FileFacts } from "./file.js";
import { pathText } from "./parts.js";
import { keyName, memberName, unwrapped } from "./syntax.js";

/** How many constants are followed to find what a name stands for. */
export const LONGEST_ALIAS = 16;

/** One spelling for the names of a value: `channel.port2` for `theirs` after `const { port2: theirs } = channel`. */
export function spelling(facts: FileFacts, start: TSESTree.Node, links = LONGEST_ALIAS): string {
  const node = unwrapped(start);
  const unique = `<${node.range[0]}>`;
  if (node.type === Syntax.ThisExpression) return "this";
  if (links === 0) return unique;
  if (node.type === Syntax.MemberExpression) {
    return pathText(spelling(facts, node.object, links - 1), [
      memberName(node) ?? facts.sourceCode.getText(node.property),
    ]);
  }
  if (node.type !== Syntax.Identifier) return unique;
  const value = constantValueOf(facts, node);
  if (value) return spelling(facts, value, links - 1);

  const variable = variableOf(facts, node);
  const property = variable?.identifiers[0]?.parent;
  const declarator = property?.parent?.parent;
  const isPicked = property?.type === Syntax.Property && declarator?.type === Syntax.VariableDeclarator;
  if (!variable || !isPicked || !declarator.init || isReassigned(variable)) return node.name;
  return pathText(spelling(facts, declarator.init, links - 1), [
    keyName(property.key, property.computed) ?? unique,
  ]);
}
