import { compareValues, sameValue } from "../values/compare.ts";
import { InputError } from "../values/errors.ts";
import type { Meter } from "./meter.ts";
import { isList, isTuple, kindOf, sized, type Value } from "./value.ts";

export function areEqual(left: Value, right: Value, meter: Meter, depth: number = 0): boolean {
  meter.descend(depth);
  const same = (one: Value, other: Value): boolean => areEqual(one, other, meter, depth + 1);
  if (isList(left) && isList(right)) {
    return isTuple(left) === isTuple(right) && left.length === right.length &&
      left.every((item, at) => same(item, right[at]));
  }
  if (left instanceof Map && right instanceof Map) {
    return left.size === right.size &&
      [...left].every(([key, item]) => right.has(key) && same(item, right.get(key)!));
  }
  meterTexts(left, right, meter);
  return sameValue(sized(left), sized(right));
}

/** Negative, zero or positive. Lists compare item by item. */
export function orderOf(left: Value, right: Value, meter: Meter, depth: number = 0): number {
  meter.descend(depth);
  if (isList(left) && isList(right)) {
    const at = left.findIndex((item, at) =>
      at >= right.length || !areEqual(item, right[at], meter, depth + 1)
    );
    if (at < 0 || at >= right.length) return left.length - right.length;
    return orderOf(left[at], right[at], meter, depth + 1);
  }
  meterTexts(left, right, meter);
  const order = compareValues(sized(left), sized(right));
  if (order !== undefined) return order;
  throw new InputError(`There is no order between ${kindOf(left)} and ${kindOf(right)}.`);
}

function meterTexts(left: Value, right: Value, meter: Meter): void {
  if (typeof left === "string" && typeof right === "string") {
    meter.characters(Math.min(left.length, right.length));
  }
}
