import { type Dictionary, isDictionary } from "./collections.ts";
import { Decimal } from "./decimal.ts";
import { InputError } from "./errors.ts";
import { checkLimit } from "./limits.ts";
import { msg } from "./words.ts";

/** Takes an argument from the wire and returns it typed, or throws an input error. */
export type Parser<T> = (value: unknown) => T;

const LARGEST_INTEGER = 2 ** 31 - 1;

/** A short account of a value, for an error message. */
export function shown(value: unknown): string {
  if (value === undefined) return "nothing";
  if (Array.isArray(value)) return "a list";
  if (isDictionary(value)) return "a dictionary";
  if (value instanceof Uint8Array) return "bytes";
  const text = String(value);
  const short = text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text;
  return typeof value === "string" ? JSON.stringify(short) : short;
}

export function unexpected(expected: string, value: unknown): InputError {
  return new InputError(`Expected ${expected}, got ${shown(value)}.`);
}

/** Any text that PostgreSQL can store. */
export function text(value: unknown): string {
  if (typeof value !== "string") throw unexpected("text", value);
  if (value.includes("\0")) throw new InputError("Text cannot hold the NUL character.");
  if (!value.isWellFormed()) throw new InputError("Text cannot hold half a surrogate pair.");
  return value;
}

/** True or false. */
export function boolean(value: unknown): boolean {
  if (typeof value !== "boolean") throw unexpected("true or false", value);
  return value;
}

/** A finite number. A decimal, as a long number arrives, gives the nearest one. */
export function number(value: unknown): number {
  if (value instanceof Decimal || typeof value === "bigint") return number(Number(value));
  if (typeof value !== "number" || !Number.isFinite(value)) throw unexpected("a number", value);
  return value;
}

/** An integer of 32 bits, as ids are. */
export function integer(value: unknown): number {
  if (typeof value !== "number" || !Number.isInteger(value)) throw unexpected("an integer", value);
  if (value > LARGEST_INTEGER || value < -LARGEST_INTEGER - 1) {
    throw new InputError(
      msg("The integer {value} is out of range (±{largest}).", { value, largest: LARGEST_INTEGER }),
    );
  }
  return value;
}

/** An integer of 64 bits: a bigint, a whole number, or its digits as text. */
export function bigInteger(value: unknown): bigint {
  const isSpelled = ["bigint", "number", "string"].includes(typeof value) ||
    value instanceof Decimal;
  const [, digits] = isSpelled && /^([+-]?\d{1,1000})(?:\.0+)?$/.exec(String(value)) || [];
  if (digits === undefined) throw unexpected("an integer", value);
  const whole = BigInt(digits);
  if (BigInt.asIntN(64, whole) === whole) return whole;
  throw new InputError(
    msg("The integer {integer} does not fit in 64 bits.", { integer: shown(whole) }),
  );
}

/** An integer that is zero or more. */
export function count(value: unknown): number {
  if (integer(value) < 0) throw unexpected("zero or more", value);
  return value as number;
}

/** An object with any keys. */
export function dictionary(value: unknown): Dictionary {
  if (!isDictionary(value)) throw unexpected("a dictionary", value);
  return value;
}

/** Whatever was sent. */
export function anything(value: unknown): unknown {
  return value;
}

/** A list whose items all pass `item`. */
export function list<T>(item: Parser<T>): Parser<T[]> {
  return (value) => {
    if (!Array.isArray(value)) throw unexpected("a list", value);
    checkLimit("records per call", value.length);
    return value.map((each) => item(each));
  };
}

/** One of the given texts. */
export function oneOf<const T extends string>(...choices: T[]): Parser<T> {
  return (value) => {
    if (!choices.includes(value as T)) throw unexpected(`one of ${choices.join(", ")}`, value);
    return value as T;
  };
}

/** What passes `parser`; undefined if the argument is null or left out. */
export function optional<T>(parser: Parser<T>): Parser<T | undefined> {
  return (value) => value === undefined || value === null ? undefined : parser(value);
}

/** A list of record ids. */
export const ids: Parser<number[]> = list(integer);
