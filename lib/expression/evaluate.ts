import { InputError } from "../values/errors.ts";
import { checkLimit } from "../values/limits.ts";
import { msg } from "../values/words.ts";
import { requireAttribute } from "./attributes.ts";
import { Callable, SortKey } from "./callable.ts";
import { dictOf, itemAt, itemsOf, setOf, sliceOf } from "./containers.ts";
import type { Meter } from "./meter.ts";
import { combine, compare, prefixed } from "./operators.ts";
import type { Scope } from "./scope.ts";
import type { Clause, Expression, Shape } from "./syntax.ts";
import { asText, mismatch, truthOf, type Value } from "./value.ts";

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/** The value of an expression. Whatever is wrong with it is an input error. */
export async function evaluate(node: Expression, scope: Scope): Promise<Value> {
  const { meter } = scope;
  const value = (part: Expression): Promise<Value> => evaluate(part, scope);
  meter.step();
  switch (node.kind) {
    case "literal":
      return node.value;
    case "name":
      return scope.get(node.name);
    case "collection":
      return shaped(node.shape, await inOrder(node.items, scope), meter);
    case "comprehension":
      return shaped(node.shape, await gather(node.item, node.clauses, scope, []), meter);
    case "prefix":
      return prefixed(node.operator, await value(node.operand), meter);
    case "arithmetic":
      return combine(node.operator, await value(node.left), await value(node.right), meter);
    case "logic": {
      const left = await value(node.left);
      return truthOf(left) === (node.operator === "or") ? left : await value(node.right);
    }
    case "comparison":
      return await chain(node, scope);
    case "conditional":
      return await value(truthOf(await value(node.test)) ? node.ifTrue : node.ifFalse);
    case "attribute":
      return await requireAttribute(await value(node.owner), node.name);
    case "index":
      return itemAt(await value(node.owner), await value(node.index), meter);
    case "slice":
      return sliceOf(await value(node.owner), await inOrder(node.bounds, scope), meter);
    case "call":
      return await call(node, scope);
    case "lambda":
      return new SortKey((item) => evaluate(node.body, scope.binding(node.parameter, item)));
  }
}

export async function inOrder(nodes: readonly Expression[], scope: Scope): Promise<Value[]> {
  const values = [];
  for (const node of nodes) values.push(await evaluate(node, scope));
  return values;
}

function shaped(shape: Shape, items: Value[], meter: Meter): Value {
  if (shape === "list") return items;
  if (shape === "tuple") return Object.freeze(items);
  return shape === "dict" ? dictOf(items, meter) : setOf(items, meter);
}

async function gather(
  item: Expression,
  [clause, ...later]: readonly Clause[],
  scope: Scope,
  found: Value[],
): Promise<Value[]> {
  if (!clause) {
    checkLimit("expression result size", found.push(await evaluate(item, scope)));
    return found;
  }
  for (const each of itemsOf(await evaluate(clause.items, scope), scope.meter)) {
    const inner = scope.binding(clause.target, each);
    if (await allHold(clause.conditions, inner)) await gather(item, later, inner, found);
  }
  return found;
}

async function allHold(conditions: readonly Expression[], scope: Scope): Promise<boolean> {
  for (const condition of conditions) if (!truthOf(await evaluate(condition, scope))) return false;
  return true;
}

/** `a < b < c` is `a < b and b < c`. */
async function chain({ first, rest }: Of<"comparison">, scope: Scope): Promise<Value> {
  let left = await evaluate(first, scope);
  let result: Value = true;
  for (const [operator, operand] of rest) {
    if (!truthOf(result)) break;
    const right = await evaluate(operand, scope);
    [result, left] = [compare(operator, left, right, scope.meter), right];
  }
  return result;
}

async function call({ callee, args }: Of<"call">, scope: Scope): Promise<Value> {
  const callable = await evaluate(callee, scope);
  if (!(callable instanceof Callable)) throw mismatch("a function", callable);
  const [positional, named] = [[] as Value[], new Map<string, Value>()];
  const name = (keyword: string, value: Value): void => {
    if (named.has(keyword)) {
      throw new InputError(msg('The argument "{keyword}" is given twice.', { keyword }));
    }
    named.set(keyword, value);
  };
  for (const { keyword, spread, value } of args) {
    const given = await evaluate(value, scope);
    if (keyword !== undefined) name(keyword, given);
    else if (!spread) positional.push(given);
    else if (spread === "*") {
      for (const item of itemsOf(given, scope.meter)) positional.push(item);
    } else if (given instanceof Map) {
      for (const key of itemsOf(given, scope.meter)) name(asText(key), given.get(key)!);
    } else throw mismatch("a dictionary after **", given);
  }
  return await callable.call(positional, named, scope.meter);
}
