import { sameBytes } from "./bytes.ts";
import { isDictionary } from "./collections.ts";
import { Decimal, type DecimalLike } from "./decimal.ts";
import { secondsOf, Temporal } from "./temporal.ts";

const { Duration, PlainDate, PlainDateTime, PlainTime } = Temporal;

/** Python's truth: empty lists, empty dictionaries and zeros are false. */
export function isTrue(value: unknown): boolean {
  if (Array.isArray(value) || value instanceof Uint8Array) return value.length > 0;
  if (isDictionary(value)) return Object.keys(value).length > 0;
  if (value instanceof Decimal) return !value.equals(0);
  if (value instanceof Duration) return !value.blank;
  return Boolean(value);
}

/** Whether two values are equal: lists, dates and decimals by what they hold. */
export function sameValue(left: unknown, right: unknown): boolean {
  if ((left ?? null) === (right ?? null)) return true;
  if (Array.isArray(left) && Array.isArray(right)) {
    return left.length === right.length && left.every((item, at) => sameValue(item, right[at]));
  }
  if (isDictionary(left) && isDictionary(right)) {
    const keys = Object.keys(left);
    return keys.length === Object.keys(right).length &&
      keys.every((key) => Object.hasOwn(right, key) && sameValue(left[key], right[key]));
  }
  if (left instanceof Uint8Array && right instanceof Uint8Array) return sameBytes(left, right);
  if (left instanceof PlainDate !== right instanceof PlainDate) return false;
  return compareValues(left, right) === 0;
}

/** Negative, zero or positive; undefined for two values that have no order. */
export function compareValues(left: unknown, right: unknown): number | undefined {
  if (isNumeric(left) && isNumeric(right)) {
    if (isExact(left) || isExact(right)) {
      return new Decimal(unboxed(left)).compare(unboxed(right));
    }
    return Math.sign(Number(left) - Number(right));
  }
  if (typeof left === "string" && typeof right === "string") {
    return left < right ? -1 : Number(left > right);
  }
  if (isMoment(left) && isMoment(right)) return PlainDateTime.compare(left, right);
  if (left instanceof PlainTime && right instanceof PlainTime) {
    return PlainTime.compare(left, right);
  }
  if (left instanceof Duration && right instanceof Duration) {
    return Math.sign(secondsOf(left) - secondsOf(right));
  }
}

type Numeric = number | boolean | bigint | Decimal;

function isNumeric(value: unknown): value is Numeric {
  return typeof value === "number" || typeof value === "boolean" || isExact(value);
}

function isExact(value: unknown): value is bigint | Decimal {
  return typeof value === "bigint" || value instanceof Decimal;
}

function unboxed(value: Numeric): DecimalLike {
  return typeof value === "boolean" ? Number(value) : value;
}

function isMoment(value: unknown): value is Temporal.PlainDate | Temporal.PlainDateTime {
  return value instanceof PlainDate || value instanceof PlainDateTime;
}
