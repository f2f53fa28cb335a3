// What lists, dictionaries and texts have in common.
import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import { areEqual } from "./comparison.ts";
import type { Meter } from "./meter.ts";
import {
  asInteger,
  asKey,
  asText,
  type Dict,
  isList,
  isTuple,
  mismatch,
  type Value,
} from "./value.ts";

/** What a loop over the value goes through. */
export function itemsOf(value: Value | undefined, meter: Meter): readonly Value[] {
  if (typeof value !== "string" && !isList(value) && !(value instanceof Map)) {
    throw mismatch("a list, a dictionary or text", value);
  }
  meter.items(value instanceof Map ? value.size : value.length);
  return isList(value) ? value : [...value instanceof Map ? value.keys() : value];
}

export function dictOf(pairs: readonly Value[], meter: Meter): Dict {
  return new Map(pairs.map((pair) => {
    const items = itemsOf(pair, meter);
    if (items.length !== 2) throw mismatch("pairs of a key and a value", pair);
    return [asKey(items[0]), items[1]];
  }));
}

/** A set is a list without repeats. */
export function setOf(items: readonly Value[], meter: Meter): Value[] {
  return items.filter((item, at) => items.findIndex((it) => areEqual(it, item, meter)) === at);
}

export function itemAt(owner: Value, index: Value, meter: Meter): Value {
  if (owner instanceof Map) {
    if (owner.has(asKey(index))) return owner.get(index)!;
    throw new InputError("The dictionary has no such key. Its get() takes a default.");
  }
  const item = (isList(owner) ? owner : itemsOf(owner, meter)).at(asInteger(index));
  if (item === undefined) {
    throw new InputError(msg("The index {index} is out of range.", { index: String(index) }));
  }
  return item;
}

export function sliceOf(owner: Value, bounds: readonly Value[], meter: Meter): Value {
  if (owner instanceof Map) throw mismatch("a list or text", owner);
  const items = itemsOf(owner, meter);
  const step = asInteger(bounds[2] ?? 1);
  if (!step) throw new InputError("The step of a slice cannot be zero.");
  const [lowest, highest] = step > 0 ? [0, items.length] : [-1, items.length - 1];
  const place = (bound: Value, otherwise: number): number => {
    if (bound === null) return otherwise;
    const index = asInteger(bound);
    return Math.min(highest, Math.max(lowest, index < 0 ? index + items.length : index));
  };
  const start = place(bounds[0], step > 0 ? lowest : highest);
  const stop = place(bounds[1], step > 0 ? highest : lowest);
  const length = Math.ceil((stop - start) / step);
  const picked = Array.from({ length }, (_, at) => items[start + at * step]);
  return typeof owner === "string" ? picked.join("") : sameShape(owner, picked);
}

export function contains(container: Value, item: Value, meter: Meter): boolean {
  if (container instanceof Map) return container.has(asKey(item));
  if (isList(container)) return container.some((each) => areEqual(each, item, meter));
  if (typeof container !== "string") throw mismatch("a list, a dictionary or text", container);
  meter.characters(container.length);
  return container.includes(asText(item));
}

export function concatenated(left: Value, right: Value, meter: Meter): Value | undefined {
  if (typeof left === "string" && typeof right === "string") {
    meter.characters(left.length + right.length);
    return left + right;
  }
  if (!isList(left) || !isList(right)) return undefined;
  meter.items(left.length + right.length);
  return sameShape(left, [...left, ...right]);
}

export function repeated(sequence: Value, times: Value, meter: Meter): Value | undefined {
  if (typeof sequence !== "string" && !isList(sequence)) return undefined;
  const count = Math.max(0, asInteger(times));
  const length = sequence.length * count;
  if (typeof sequence === "string") {
    meter.characters(length);
    return length ? sequence.repeat(count) : "";
  }
  meter.items(length);
  return sameShape(sequence, Array.from({ length }, (_, at) => sequence[at % sequence.length]));
}

function sameShape(original: Value, items: Value[]): Value {
  return isTuple(original) ? Object.freeze(items) : items;
}
