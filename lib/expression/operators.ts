import { Decimal } from "../values/decimal.ts";
import { InputError } from "../values/errors.ts";
import { areEqual, orderOf } from "./comparison.ts";
import { concatenated, contains, repeated } from "./containers.ts";
import { calculateDates, divideDurations } from "./dates.ts";
import { interpolate } from "./interpolate.ts";
import type { Meter } from "./meter.ts";
import { calculate } from "./numbers.ts";
import type { Arithmetic, Comparison, Prefix } from "./syntax.ts";
import {
  asInteger,
  asNumber,
  Custom,
  kindOf,
  type Overloaded,
  sized,
  truthOf,
  type Value,
} from "./value.ts";

function overloaded(operator: Overloaded, left: Value, right: Value): Value | undefined {
  return (left instanceof Custom ? left.operate(operator, right, false) : undefined) ??
    (right instanceof Custom ? right.operate(operator, left, true) : undefined);
}

function isNumeric(value: Value): boolean {
  return typeof sized(value) === "number" || typeof value === "boolean" || value instanceof Decimal;
}

export function prefixed(operator: Prefix, operand: Value, meter: Meter): Value {
  if (operator === "not") return !truthOf(operand);
  if (operator === "~") return overloaded("~", operand, null) ?? -asInteger(operand) - 1;
  const sign = operator === "-" ? -1 : 1;
  return calculateDates("*", operand, sign) ?? calculate("*", asNumber(operand), sign, meter);
}

export function combine(operator: Arithmetic, left: Value, right: Value, meter: Meter): Value {
  const result = overloaded(operator, left, right) ?? usual(operator, left, right, meter);
  if (result !== undefined) return result;
  throw new InputError(`"${operator}" does not work on ${kindOf(left)} and ${kindOf(right)}.`);
}

function usual(operator: Arithmetic, left: Value, right: Value, meter: Meter): Value | undefined {
  if (operator === "&" || operator === "|") {
    if (typeof left !== "boolean" || typeof right !== "boolean") return undefined;
    return operator === "&" ? left && right : left || right;
  }
  if (isNumeric(left) && isNumeric(right)) {
    return calculate(operator, asNumber(left), asNumber(right), meter);
  }
  return onSequences(operator, left, right, meter) ?? calculateDates(operator, left, right) ??
    divideDurations(operator, left, right, meter);
}

function onSequences(
  operator: Arithmetic,
  left: Value,
  right: Value,
  meter: Meter,
): Value | undefined {
  if (operator === "+") return concatenated(left, right, meter);
  if (operator === "*") return repeated(left, right, meter) ?? repeated(right, left, meter);
  if (operator === "%" && typeof left === "string") return interpolate(left, right, meter);
}

export function compare(operator: Comparison, left: Value, right: Value, meter: Meter): Value {
  if (operator === "is" || operator === "is not") return (left === right) === (operator === "is");
  if (operator === "in" || operator === "not in") {
    return contains(right, left, meter) === (operator === "in");
  }
  const custom = overloaded(operator, left, right);
  if (custom !== undefined) return custom;
  if (operator === "==" || operator === "!=") {
    return areEqual(left, right, meter) === (operator === "==");
  }
  const order = orderOf(left, right, meter);
  return order === 0 ? operator.endsWith("=") : order < 0 === operator.startsWith("<");
}
