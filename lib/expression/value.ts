// An expression meets only these values, so that nothing of JavaScript's is within its reach.
import type { Awaitable } from "../values/collections.ts";
import { isTrue } from "../values/compare.ts";
import { Decimal } from "../values/decimal.ts";
import { InputError } from "../values/errors.ts";
import { Temporal } from "../values/temporal.ts";
import type { Arithmetic, Ordering } from "./syntax.ts";

const { Duration, PlainDate, PlainDateTime, PlainTime } = Temporal;

export type Moment = Temporal.PlainDate | Temporal.PlainDateTime | Temporal.PlainTime;

type Scalar = null | boolean | number | string | Decimal | Moment | Temporal.Duration;

/** A tuple is a frozen list. */
export type Value = Scalar | readonly Value[] | Dict | Custom;

export type Dict = Map<Value, Value>;

/** The operators to which a custom value may give a meaning of its own. */
export type Overloaded = Arithmetic | Ordering | "==" | "!=" | "~";

/** A value that the host brings, such as a record. It equals only itself. */
export abstract class Custom {
  /** What messages call it: "a record". */
  abstract readonly kind: string;

  /** Undefined if it has no such attribute. */
  attribute(_name: string): Awaitable<Value | undefined> {
    return undefined;
  }

  /** Undefined leaves the operator its usual meaning. */
  operate(_operator: Overloaded, _other: Value, _isOnTheRight: boolean): Value | undefined {
    return undefined;
  }

  isTrue(): boolean {
    return true;
  }

  toString(): string {
    return `<${this.kind}>`;
  }
}

/** A file. It counts as its size, and is read only where its content is wanted. */
export class Bytes extends Custom {
  readonly kind = "a file";

  constructor(readonly size: number, readonly read: () => Awaitable<Uint8Array>) {
    super();
  }

  override isTrue(): boolean {
    return this.size > 0;
  }

  override toString(): string {
    return String(this.size);
  }
}

/** The value, or the size of a file. */
export function sized<T>(value: T | Bytes): T | number {
  return value instanceof Bytes ? value.size : value;
}

export function isList(value: unknown): value is readonly Value[] {
  return Array.isArray(value);
}

export function isTuple(value: Value): boolean {
  return isList(value) && Object.isFrozen(value);
}

export function tuple(...items: Value[]): Value {
  return Object.freeze(items);
}

export function isMoment(value: unknown): value is Moment {
  return value instanceof PlainDate || value instanceof PlainDateTime || value instanceof PlainTime;
}

export function truthOf(value: Value): boolean {
  if (value instanceof Custom) return value.isTrue();
  return value instanceof Map ? value.size > 0 : isTrue(value);
}

/** What messages call a value. They never quote it, since it may be a record's. */
export function kindOf(value: Value | undefined): string {
  if (value === null || value === undefined) return "None";
  if (value instanceof Custom) return value.kind;
  if (value instanceof Map) return "a dictionary";
  if (isList(value)) return "a list";
  if (value instanceof Duration) return "a duration";
  if (isMoment(value)) return value instanceof PlainTime ? "a time" : "a date";
  return typeof value === "string" ? "text" : typeof value === "boolean" ? "a boolean" : "a number";
}

export function mismatch(expected: string, value: Value | undefined): InputError {
  return new InputError(`Expected ${expected}, got ${kindOf(value)}.`);
}

export function asText(value: Value | undefined): string {
  if (typeof value !== "string") throw mismatch("text", value);
  return value;
}

export function asNumber(value: Value | undefined): number | Decimal {
  if (typeof value === "number" || typeof value === "boolean") return Number(value);
  if (value instanceof Decimal) return value;
  if (value instanceof Bytes) return value.size;
  throw mismatch("a number", value);
}

export function asInteger(value: Value | undefined): number {
  const number = typeof value === "boolean" ? Number(value) : sized(value);
  if (!Number.isSafeInteger(number)) throw mismatch("an integer", value);
  return number as number;
}

/** A dictionary finds its keys by identity, which two equal dates or lists do not share. */
export function asKey(value: Value): Value {
  if (typeof value !== "object" || value === null || value instanceof Custom) return value;
  throw mismatch("text, an integer or a record as a key", value);
}
