import { Decimal } from "../values/decimal.ts";
import { InputError } from "../values/errors.ts";
import { attributeOf, requireAttribute } from "./attributes.ts";
import { Callable, type Definition, functions, SortKey } from "./callable.ts";
import { orderOf } from "./comparison.ts";
import { dictOf, itemsOf, setOf } from "./containers.ts";
import type { Meter } from "./meter.ts";
import { finite, rounded, truncated } from "./numbers.ts";
import { combine, prefixed } from "./operators.ts";
import { lengthOf, textOf } from "./text.ts";
import {
  asInteger,
  asNumber,
  asText,
  Bytes,
  isList,
  mismatch,
  truthOf,
  tuple,
  type Value,
} from "./value.ts";

function decimalOf(value: Value): Decimal {
  return new Decimal(typeof value === "string" ? value.trim() : asNumber(value));
}

function integerOf(value: Value): number {
  if (typeof value === "string" && !/^[+-]?\d+$/.test(value.trim())) {
    throw new InputError(
      "The text is not a whole number. Write int(Decimal(…)) to drop a fraction.",
    );
  }
  return finite(truncated(decimalOf(value)).toNumber());
}

function length(value: Value, meter: Meter): number {
  if (isList(value)) return value.length;
  if (value instanceof Bytes) return value.size;
  if (typeof value !== "string") return itemsOf(value, meter).length;
  meter.characters(value.length);
  return lengthOf(value);
}

/** What a function gives for each item. With None for it, the items themselves. */
async function mapped(change: Value, items: readonly Value[], meter: Meter): Promise<Value[]> {
  const results: Value[] = [];
  for (const item of items) {
    if (change === null) results.push(item);
    else if (change instanceof SortKey) results.push(await change.of(item));
    else if (change instanceof Callable) results.push(await change.call([item], new Map(), meter));
    else throw mismatch("a function", change);
  }
  return results;
}

/** Stable in both directions, as in Python. */
async function sorted(items: Value, key: Value, sign: number, meter: Meter): Promise<Value[]> {
  const all = itemsOf(items, meter);
  const pairs = (await mapped(key, all, meter)).map((key, at) => [key, all[at]]);
  return pairs.sort(([left], [right]) => sign * orderOf(left, right, meter)).map(([, it]) => it);
}

function extreme(sign: number): Definition {
  return ["*items key? default?", async ([given, key = null, otherwise], meter) => {
    const items = isList(given) && given.length === 1 ? given[0] : given;
    const [first = otherwise] = await sorted(items, key, sign, meter);
    if (first === undefined) throw new InputError("The list is empty. Give a default.");
    return first;
  }];
}

function range(first: Value, second: Value | undefined, step: number, meter: Meter): Value {
  if (!step) throw new InputError("The step of a range cannot be zero.");
  const [start, stop] = (second === undefined ? [0, first] : [first, second]).map(asInteger);
  const length = Math.max(0, Math.ceil((stop - start) / step));
  meter.items(length);
  return Array.from({ length }, (_, at) => start + at * step);
}

function zip(lists: Value, meter: Meter): Value {
  const columns = itemsOf(lists, meter).map((list) => itemsOf(list, meter));
  const length = columns.reduce((least, { length }) => Math.min(least, length), Infinity);
  const row = (_: unknown, at: number): Value => Object.freeze(columns.map((column) => column[at]));
  return columns.length ? Array.from({ length }, row) : [];
}

/** The functions that every expression may call. */
export const BUILTINS: Readonly<Record<string, Value>> = functions({
  bool: ["value?", ([value = false]) => truthOf(value)],
  str: ["value?", ([value = ""], meter) => textOf(value, meter)],
  int: ["value", ([value]) => integerOf(value)],
  float: ["value", ([value]) => finite(decimalOf(value).toNumber())],
  Decimal: ["value?", ([value = 0]) => decimalOf(value)],
  abs: [
    "value",
    ([value], meter) => prefixed(decimalOf(value).compare(0) < 0 ? "-" : "+", value, meter),
  ],
  round: ["number ndigits?", ([value, digits = null]) => {
    const result = rounded(asNumber(value), asInteger(digits ?? 0));
    return value instanceof Decimal && digits !== null ? result : finite(result.toNumber());
  }],
  len: ["value", ([value], meter) => length(value, meter)],
  list: ["items?", ([items = []], meter) => [...itemsOf(items, meter)]],
  tuple: ["items?", ([items = []], meter) => Object.freeze([...itemsOf(items, meter)])],
  set: ["items?", ([items = []], meter) => setOf(itemsOf(items, meter), meter)],
  dict: [
    "pairs? **named",
    ([pairs = [], named], meter) =>
      dictOf(
        [pairs, named].flatMap((it) => it instanceof Map ? [...it] : itemsOf(it, meter)),
        meter,
      ),
  ],
  map: ["function items", ([change, items], meter) => mapped(change, itemsOf(items, meter), meter)],
  filter: ["function items", async ([test, items], meter) => {
    const all = itemsOf(items, meter);
    const verdicts = await mapped(test, all, meter);
    return all.filter((_, at) => truthOf(verdicts[at]));
  }],
  getattr: ["owner name default?", async ([owner, name, otherwise]) => {
    if (otherwise === undefined) return await requireAttribute(owner, asText(name));
    const found = await attributeOf(owner, asText(name));
    return found === undefined ? otherwise : found;
  }],
  hasattr: [
    "owner name",
    async ([owner, name]) => await attributeOf(owner, asText(name)) !== undefined,
  ],
  range: [
    "start stop? step?",
    ([first, second, step = 1], meter) => range(first, second, asInteger(step), meter),
  ],
  enumerate: [
    "items start?",
    ([items, start = 0], meter) =>
      itemsOf(items, meter).map((item, at) => tuple(at + asInteger(start), item)),
  ],
  zip: ["*lists", ([lists], meter) => zip(lists, meter)],
  reversed: ["items", ([items], meter) => itemsOf(items, meter).toReversed()],
  sorted: [
    "items key? reverse?",
    ([items, key = null, reverse = false], meter) =>
      sorted(items, key, truthOf(reverse) ? -1 : 1, meter),
  ],
  min: extreme(1),
  max: extreme(-1),
  sum: [
    "items start?",
    ([items, start = 0], meter) =>
      itemsOf(items, meter).reduce((sum, item) => combine("+", sum, item, meter), start),
  ],
  any: ["items", ([items], meter) => itemsOf(items, meter).some(truthOf)],
  all: ["items", ([items], meter) => itemsOf(items, meter).every(truthOf)],
});
