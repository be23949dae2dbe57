import type ts from "typescript";
import type { RawNode } from "../backend.js";
import { isFromComment, keyOf, type KindName } from "../kinds.js";
import type * as tree from "../tree.js";
import { readClass, readFunction, readProperty } from "./functions.js";
import { readAssigned } from "./patterns.js";
import { MAX_NESTING, type Reader } from "./reader.js";

const OPERATORS: Partial<Record<KindName, string>> = {
  EqualsEqualsEqualsToken: "===",
  ExclamationEqualsEqualsToken: "!==",
  EqualsEqualsToken: "==",
  ExclamationEqualsToken: "!=",
  LessThanToken: "<",
  LessThanEqualsToken: "<=",
  GreaterThanToken: ">",
  GreaterThanEqualsToken: ">=",
  InstanceOfKeyword: "instanceof",
  InKeyword: "in",
  CommaToken: ",",
  AmpersandAmpersandToken: "&&",
  BarBarToken: "||",
  QuestionQuestionToken: "??",
  PlusToken: "+",
  MinusToken: "-",
  AsteriskToken: "*",
  AsteriskAsteriskToken: "**",
  SlashToken: "/",
  PercentToken: "%",
  AmpersandToken: "&",
  BarToken: "|",
  CaretToken: "^",
  LessThanLessThanToken: "<<",
  GreaterThanGreaterThanToken: ">>",
  GreaterThanGreaterThanGreaterThanToken: ">>>",
  ExclamationToken: "!",
  TildeToken: "~",
  TypeOfExpression: "typeof",
  VoidExpression: "void",
  DeleteExpression: "delete",
};

export function readExpression(r: Reader, raw: RawNode): tree.Expression {
  if (r.depth >= MAX_NESTING) {
    r.current.isTooDeep = true;
    return r.make("Opaque", raw, { form: "unseen", operands: [] });
  }
  r.depth++;
  const node = readAny(r, raw);
  r.depth--;
  const endsChain =
    (node.kind === "Member" || node.kind === "Call") && node.raw === raw && isEndOfChain(r, raw);
  return endsChain ? r.make("Chain", raw, { expression: node }) : node;
}

export function readOptional(r: Reader, raw: RawNode | undefined): tree.Expression | undefined {
  return raw && readExpression(r, raw);
}

function isEndOfChain(r: Reader, raw: RawNode): boolean {
  const { OptionalChain } = r.enums.NodeFlags;
  if (!(raw.flags & OptionalChain)) return false;
  let link = raw;
  while (r.kindOf(link.parent) === "NonNullExpression") link = link.parent;
  const { parent } = link;
  return !(parent.flags & OptionalChain && (parent as ts.CallExpression).expression === link);
}

function readAny(r: Reader, raw: RawNode): tree.Expression {
  const kind = r.kindOf(raw);
  switch (kind) {
    case "Identifier": {
      const { text } = raw as ts.Identifier;
      return text === "undefined" ? literal(r, raw, undefined) : r.mention(raw as ts.Identifier, text);
    }
    case "PropertyAccessExpression":
    case "ElementAccessExpression":
      return member(r, raw as ts.PropertyAccessExpression, kind === "ElementAccessExpression");
    case "CallExpression":
    case "NewExpression":
      return call(r, raw as ts.CallExpression, kind === "NewExpression");
    case "ThisKeyword":
    case "SuperKeyword":
      return r.mentionThis(raw, kind === "SuperKeyword");
    case "BinaryExpression":
      return binary(r, raw as ts.BinaryExpression);
    case "NumericLiteral":
      return literal(r, raw, Number((raw as ts.NumericLiteral).text));
    case "StringLiteral":
    case "NoSubstitutionTemplateLiteral":
      return literal(r, raw, (raw as ts.StringLiteral).text);
    case "TrueKeyword":
    case "FalseKeyword":
      return literal(r, raw, kind === "TrueKeyword");
    case "NullKeyword":
      return literal(r, raw, null);
    case "RegularExpressionLiteral":
      return r.make("RegExp", raw, { pattern: (raw as ts.RegularExpressionLiteral).text });
    case "ParenthesizedExpression":
    case "NonNullExpression":
    case "SatisfiesExpression":
    case "ExpressionWithTypeArguments":
      return readExpression(r, (raw as ts.ParenthesizedExpression).expression);
    case "AsExpression":
    case "TypeAssertionExpression": {
      const { expression, type } = raw as ts.AsExpression;
      if (isFromComment(type, r.enums)) return readExpression(r, expression);
      return r.make("Cast", raw, { expression: readExpression(r, expression), type: r.type(type)! });
    }
    case "ArrowFunction":
    case "FunctionExpression":
      return readFunction(r, raw as ts.ArrowFunction, kind === "ArrowFunction" ? "arrow" : "function");
    case "ClassExpression":
      return readClass(r, raw as ts.ClassExpression);
    case "ObjectLiteralExpression": {
      const members = Array.from((raw as ts.ObjectLiteralExpression).properties, (each) =>
        r.kindOf(each) === "SpreadAssignment" ? spread(r, each) : readProperty(r, each),
      );
      return r.make("Object", raw, { members });
    }
    case "ArrayLiteralExpression": {
      const elements = Array.from((raw as ts.ArrayLiteralExpression).elements, (each) =>
        r.kindOf(each) === "OmittedExpression" ? undefined : element(r, each),
      );
      return r.make("Array", raw, { elements });
    }
    case "PrefixUnaryExpression":
    case "PostfixUnaryExpression":
      return unary(r, raw as ts.PrefixUnaryExpression, kind === "PrefixUnaryExpression");
    case "TypeOfExpression":
    case "VoidExpression":
    case "DeleteExpression": {
      const operand = readExpression(r, (raw as ts.VoidExpression).expression);
      return r.make("Unary", raw, { operator: OPERATORS[kind] as tree.Unary["operator"], operand });
    }
    case "ConditionalExpression": {
      const { condition, whenTrue, whenFalse } = raw as ts.ConditionalExpression;
      return r.make("Conditional", raw, {
        test: readExpression(r, condition),
        whenTrue: readExpression(r, whenTrue),
        whenFalse: readExpression(r, whenFalse),
      });
    }
    case "AwaitExpression":
      return r.make("Await", raw, { expression: readExpression(r, (raw as ts.AwaitExpression).expression) });
    case "YieldExpression": {
      const { expression, asteriskToken } = raw as ts.YieldExpression;
      return r.make("Yield", raw, { expression: readOptional(r, expression), delegates: !!asteriskToken });
    }
    case "TemplateExpression":
      return r.make("Opaque", raw, { form: "template", operands: substitutions(r, raw) });
    case "TaggedTemplateExpression": {
      const { tag, template } = raw as ts.TaggedTemplateExpression;
      const callee = readExpression(r, tag);
      const strings = r.make("Opaque", (template as ts.TemplateExpression).head ?? template, {
        form: "template",
        operands: [],
      });
      const values = [strings, ...substitutions(r, template)];
      return r.make("Call", raw, {
        callee,
        arguments: values,
        typeArguments: [],
        isNew: false,
        isOptional: false,
      });
    }
    case "JsxElement":
    case "JsxSelfClosingElement":
    case "JsxFragment":
      return r.make("Opaque", raw, { form: "unseen", operands: embeddedIn(r, raw) });
    default:
      // Big integers, `import.meta`, `new.target`, and what a syntax error leaves behind.
      return r.make("Opaque", raw, { form: "template", operands: [] });
  }
}

function literal(r: Reader, raw: RawNode, value: tree.Constant): tree.Literal {
  return r.make("Literal", raw, { value });
}

function spread(r: Reader, raw: RawNode): tree.Spread {
  return r.make("Spread", raw, { expression: readExpression(r, (raw as ts.SpreadElement).expression) });
}

function element(r: Reader, raw: RawNode): tree.Expression | tree.Spread {
  return r.kindOf(raw) === "SpreadElement" ? spread(r, raw) : readExpression(r, raw);
}

function substitutions(r: Reader, template: RawNode): tree.Expression[] {
  const spans =
    r.kindOf(template) === "TemplateExpression" ? (template as ts.TemplateExpression).templateSpans : [];
  return Array.from(spans, ({ expression }) => readExpression(r, expression));
}

function embeddedIn(r: Reader, jsx: RawNode): tree.Expression[] {
  const found: tree.Expression[] = [];
  const visit = (raw: RawNode): void => {
    const kind = r.kindOf(raw);
    const { expression } =
      kind === "JsxExpression" || kind === "JsxSpreadAttribute" ? (raw as ts.JsxExpression) : NO;
    if (expression) found.push(readExpression(r, expression));
    else raw.forEachChild(visit);
  };
  jsx.forEachChild(visit);
  return found;
}

const NO = { expression: undefined };

function member(r: Reader, raw: ts.PropertyAccessExpression, isComputed: boolean): tree.Member {
  const object = readExpression(r, raw.expression);
  const written = isComputed ? (raw as RawNode as ts.ElementAccessExpression).argumentExpression : raw.name;
  const key = keyOf(r.names, written, isComputed);
  const index = key === undefined ? readExpression(r, written) : undefined;
  const isOptional = !!raw.questionDotToken;
  const node = r.make("Member", raw, { object, key, index, keySite: r.site(written), isOptional });
  r.noteAccess(node);
  return node;
}

function call(r: Reader, raw: ts.CallExpression, isNew: boolean): tree.Expression {
  const { expression } = raw;
  const callee = r.kindOf(expression) === "ImportKeyword" ? undefined : readExpression(r, expression);
  const values = Array.from(raw.arguments ?? [], (each) => element(r, each));
  if (!callee) {
    const operands = values.map((value) => (value.kind === "Spread" ? value.expression : value));
    return r.make("Opaque", raw, { form: "unseen", operands });
  }
  const typeArguments = r.types(raw.typeArguments);
  return r.make("Call", raw, {
    callee,
    arguments: values,
    typeArguments,
    isNew,
    isOptional: !!raw.questionDotToken,
  });
}

function unary(r: Reader, raw: ts.PrefixUnaryExpression, isPrefix: boolean): tree.Expression {
  const token = r.names[raw.operator]!;
  if (token === "MinusToken" && r.kindOf(raw.operand) === "NumericLiteral")
    return literal(r, raw, -Number((raw.operand as ts.NumericLiteral).text));
  const operand = readExpression(r, raw.operand);
  if (token !== "PlusPlusToken" && token !== "MinusMinusToken")
    return r.make("Unary", raw, { operator: OPERATORS[token] as tree.Unary["operator"], operand });
  r.noteWrite(operand);
  return r.make("Update", raw, { target: operand, by: token === "PlusPlusToken" ? 1 : -1, isPrefix });
}

function binary(r: Reader, raw: ts.BinaryExpression): tree.Expression {
  const token = r.kindOf(raw.operatorToken);
  const operator = OPERATORS[token];
  if (operator === undefined) {
    const combining = OPERATORS[token.replace("EqualsToken", "Token") as KindName] ?? "";
    const target = readAssigned(r, raw.left);
    const value = readExpression(r, raw.right);
    if (value.kind === "Function" && target.kind === "Member") value.name ??= target.key;
    return r.make("Assign", raw, { operator: combining, target, value });
  }
  const [left, right] = [readExpression(r, raw.left), readExpression(r, raw.right)];
  return operator === "&&" || operator === "||" || operator === "??"
    ? r.make("Logical", raw, { operator, left, right })
    : r.make("Binary", raw, { operator, left, right });
}
