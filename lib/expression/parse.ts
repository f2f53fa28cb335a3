import { checkLimit } from "../values/limits.ts";
import { Cursor } from "./cursor.ts";
import type {
  Argument,
  Arithmetic,
  Assignment,
  Clause,
  Comparison,
  Expression,
  Loop,
  Shape,
  Target,
} from "./syntax.ts";
import { numberOf, stringOf } from "./tokens.ts";

/** Reads a Python expression. Whatever is wrong with the text is an input error. */
export function parseExpression(source: string): Expression {
  return whole(source, bareTuple);
}

/** Reads `name in items`. */
export function parseLoop(source: string): Loop {
  return whole(source, (text) => ({ target: targetBefore(text, "in"), items: bareTuple(text) }));
}

/** Reads `a = 1; b = a + 1`. */
export function parseAssignments(source: string): Assignment[] {
  return whole(source, (text) => {
    const all: Assignment[] = [];
    do {
      all.push({ target: targetBefore(text, "="), value: bareTuple(text) });
    } while (text.take(";") && !text.isAtEnd);
    return all;
  });
}

function whole<T>(source: string, read: (text: Cursor) => T): T {
  const text = new Cursor(source);
  const tree = read(text);
  if (!text.isAtEnd) throw text.unexpected("an operator or the end");
  checkHeight(tree, 0);
  return tree;
}

// `1 + 1 + …` is read in a loop, yet makes a tree as deep as it is long.
function checkHeight(node: unknown, height: number): void {
  if (typeof node !== "object" || node === null) return;
  checkLimit("expression nesting", height);
  for (const child of Object.values(node)) checkHeight(child, height + Number("kind" in node));
}

const NONE: Expression = { kind: "literal", value: null };
const CONSTANTS = { None: null, True: true, False: false };
const COMPARISONS: Comparison[] = [
  "==",
  "!=",
  "<",
  "<=",
  ">",
  ">=",
  "in",
  "not in",
  "is not",
  "is",
];
/** From the loosest to the tightest. */
const ARITHMETIC: Arithmetic[][] = [["|"], ["&"], ["+", "-"], ["*", "/", "//", "%"]];

/** An expression, or several with commas and no brackets. */
function bareTuple(text: Cursor): Expression {
  const items = [expression(text)];
  if (!text.sees(",")) return items[0];
  while (text.take(",") && !text.isAtEnd && !text.sees(";")) items.push(expression(text));
  return { kind: "collection", shape: "tuple", items };
}

function expression(text: Cursor): Expression {
  return text.nested(() => {
    const ifTrue = logic(text, "or");
    if (!text.take("if")) return ifTrue;
    const test = logic(text, "or");
    text.require("else");
    return { kind: "conditional", test, ifTrue, ifFalse: expression(text) };
  });
}

function logic(text: Cursor, operator: "and" | "or"): Expression {
  const operand = (): Expression => operator === "or" ? logic(text, "and") : comparison(text);
  let left = operand();
  while (text.take(operator)) left = { kind: "logic", operator, left, right: operand() };
  return left;
}

function comparison(text: Cursor): Expression {
  if (text.take("not")) {
    return { kind: "prefix", operator: "not", operand: text.nested(() => comparison(text)) };
  }
  const first = arithmetic(text, 0);
  const rest: [Comparison, Expression][] = [];
  for (let operator; (operator = text.take(...COMPARISONS));) {
    rest.push([operator, arithmetic(text, 0)]);
  }
  return rest.length ? { kind: "comparison", first, rest } : first;
}

function arithmetic(text: Cursor, level: number): Expression {
  if (level === ARITHMETIC.length) return signed(text);
  let left = arithmetic(text, level + 1);
  for (let operator; (operator = text.take(...ARITHMETIC[level]));) {
    left = { kind: "arithmetic", operator, left, right: arithmetic(text, level + 1) };
  }
  return left;
}

function signed(text: Cursor): Expression {
  const operator = text.take("-", "+", "~");
  if (operator) return { kind: "prefix", operator, operand: text.nested(() => signed(text)) };
  const left = suffixed(text);
  if (!text.take("**")) return left;
  return { kind: "arithmetic", operator: "**", left, right: text.nested(() => signed(text)) };
}

function suffixed(text: Cursor): Expression {
  for (let owner = atom(text);;) {
    if (text.take(".")) owner = { kind: "attribute", owner, name: text.name() };
    else if (text.take("[")) owner = subscript(text, owner);
    else if (text.take("(")) owner = { kind: "call", callee: owner, args: callArguments(text) };
    else return owner;
  }
}

function subscript(text: Cursor, owner: Expression): Expression {
  const bounds = [text.sees(":") ? NONE : expression(text)];
  while (bounds.length < 3 && text.take(":")) {
    bounds.push(text.sees(":", "]") ? NONE : expression(text));
  }
  text.require("]");
  if (bounds.length > 1) return { kind: "slice", owner, bounds };
  return { kind: "index", owner, index: bounds[0] };
}

function callArguments(text: Cursor): Argument[] {
  const args: Argument[] = [];
  while (!text.take(")")) {
    if (args.length) text.require(",");
    if (args.length && text.take(")")) break;
    const spread = text.take("*", "**");
    if (spread) {
      args.push({ spread, value: expression(text) });
      continue;
    }
    const keyword = text.peek(1).text === "=" ? text.name() : undefined;
    if (keyword) text.require("=");
    else if (args.at(-1)?.keyword) throw text.unexpected("another argument by name");
    // Only as a key, where nothing can make it call itself.
    const value = keyword === "key" && text.take("lambda") ? lambda(text) : expression(text);
    args.push({ keyword, value: text.sees("for") ? comprehension(text, "list", value) : value });
  }
  return args;
}

function lambda(text: Cursor): Expression {
  const parameter = text.name();
  text.require(":");
  return { kind: "lambda", parameter, body: expression(text) };
}

function atom(text: Cursor): Expression {
  if (text.take("(")) return collection(text, "tuple", ")");
  if (text.take("[")) return collection(text, "list", "]");
  if (text.take("{")) return collection(text, "dict", "}");
  const constant = text.take("None", "True", "False");
  if (constant) return { kind: "literal", value: CONSTANTS[constant] };
  if (text.peek().kind === "number") return { kind: "literal", value: numberOf(text.next()) };
  if (text.peek().kind !== "string") return { kind: "name", name: text.name() };
  let value = "";
  while (text.peek().kind === "string") value += stringOf(text.next());
  return { kind: "literal", value };
}

function collection(text: Cursor, shape: Shape, closing: string): Expression {
  if (text.take(closing)) return { kind: "collection", shape, items: [] };
  const first = expression(text);
  if (shape === "tuple" && text.take(closing)) return first;
  if (shape === "dict" && !text.sees(":")) shape = "set";
  const item = (key: Expression): Expression => {
    if (shape !== "dict") return key;
    text.require(":");
    return { kind: "collection", shape: "tuple", items: [key, expression(text)] };
  };
  const items = [item(first)];
  const made = text.sees("for") ? comprehension(text, shape, items[0]) : undefined;
  while (!made && text.take(",") && !text.sees(closing)) items.push(item(expression(text)));
  text.require(closing);
  return made ?? { kind: "collection", shape, items };
}

function comprehension(text: Cursor, shape: Shape, item: Expression): Expression {
  const clauses: Clause[] = [];
  const operand = (): Expression => text.nested(() => logic(text, "or"));
  while (text.take("for")) {
    const loop = { target: targetBefore(text, "in"), items: operand() };
    const conditions = [];
    while (text.take("if")) conditions.push(operand());
    checkLimit("expression nesting", clauses.push({ ...loop, conditions }));
  }
  return { kind: "comprehension", shape, item, clauses };
}

function targetBefore(text: Cursor, closing: string): Target {
  const one = (): Target =>
    text.take("(") ? text.nested(() => targetBefore(text, ")")) : text.name();
  const targets = [one()];
  const isSingle = !text.sees(",");
  while (text.take(",") && !text.sees(closing)) targets.push(one());
  text.require(closing);
  return isSingle ? targets[0] : targets;
}
