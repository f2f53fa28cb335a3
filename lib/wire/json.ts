import { fromBase64 } from "../values/bytes.ts";
import { type Dictionary, isDictionary, mapValues } from "../values/collections.ts";
import { Decimal } from "../values/decimal.ts";
import { InputError, locating } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";
import {
  durationOf,
  existing,
  microsecondOf,
  secondsOf,
  splitMicrosecond,
  Temporal,
} from "../values/temporal.ts";
import { base64Of, LongBytes } from "./long-bytes.ts";

const { Duration, PlainDate, PlainDateTime, PlainTime } = Temporal;

/** The tagged form of a value that JSON lacks; undefined for any other value. */
export function tagged(value: unknown): Dictionary | undefined {
  if (value instanceof PlainDate) return { __class__: "date", ...dateParts(value) };
  if (value instanceof Decimal) return { __class__: "Decimal", decimal: value.toString() };
  if (value instanceof PlainDateTime) {
    return { __class__: "datetime", ...dateParts(value), ...timeParts(value) };
  }
  if (value instanceof PlainTime) return { __class__: "time", ...timeParts(value) };
  if (value instanceof Duration) return { __class__: "timedelta", seconds: secondsOf(value) };
  if (value instanceof Uint8Array) return { __class__: "bytes", base64: base64Of(value) };
}

function dateParts({ year, month, day }: Temporal.PlainDate | Temporal.PlainDateTime): Dictionary {
  return { year, month, day };
}

function timeParts(time: Temporal.PlainTime | Temporal.PlainDateTime): Dictionary {
  const { hour, minute, second } = time;
  return { hour, minute, second, microsecond: microsecondOf(time) };
}

/** Turns a value into data for `stringify`. What needs no tag is shared, not copied. */
export function toWire(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value ?? null;
  if (Array.isArray(value)) return value.map(toWire);
  if (!isDictionary(value)) {
    return tagged(value) ?? (value instanceof LongBytes ? value : refuse(value));
  }
  let result = value;
  for (const key in value) {
    const item = value[key];
    if (typeof item !== "object" || item === null) continue;
    const converted = toWire(item);
    if (converted === item) continue;
    if (result === value) result = { ...value };
    result[key] = converted;
  }
  return result;
}

function refuse(value: object): never {
  throw new TypeError(`A ${value.constructor?.name} has no wire form. Send ids and plain values.`);
}

type Reader = (parts: Dictionary) => unknown;

const READERS = new Map<unknown, Reader>([
  ["date", (parts) => moment(parts, () => new PlainDate(...dateArguments(parts)))],
  ["time", (parts) => moment(parts, () => new PlainTime(...timeArguments(parts)))],
  [
    "datetime",
    (parts) =>
      moment(parts, () => new PlainDateTime(...dateArguments(parts), ...timeArguments(parts))),
  ],
  ["timedelta", (parts) => durationOf(part(parts, "seconds", expect.number))],
  ["Decimal", (parts) => new Decimal(part(parts, "decimal", expect.text))],
  ["bigint", (parts) => part(parts, "decimal", anyBigint)],
  [
    "bytes",
    (parts) =>
      parts.base64 instanceof LongBytes
        ? parts.base64.bytes
        : fromBase64(part(parts, "base64", expect.text)),
  ],
]);

function part<T>(parts: Dictionary, name: string, parse: expect.Parser<T>): T {
  return locating(() => `The ${name} of a ${parts.__class__}`, () => parse(parts[name]));
}

// Of any size, since a sum may outgrow its column.
function anyBigint(digits: unknown): bigint {
  if (typeof digits === "string" && /^-?\d{1,1000}$/.test(digits)) return BigInt(digits);
  throw expect.unexpected("digits", digits);
}

function dateArguments(parts: Dictionary): [number, number, number] {
  const read = (name: string): number => part(parts, name, expect.integer);
  return [read("year"), read("month"), read("day")];
}

function timeArguments(parts: Dictionary): [number, number, number, number, number] {
  const read = (name: string): number => part(parts, name, expect.optional(expect.count)) ?? 0;
  return [read("hour"), read("minute"), read("second"), ...splitMicrosecond(read("microsecond"))];
}

function moment<T extends object>(parts: Dictionary, make: () => T): T {
  const spell = (separator: string, ...names: string[]): string =>
    names.filter((name) => name in parts).map((name) => expect.shown(parts[name]).padStart(2, "0"))
      .join(separator);
  const spelling = (): string =>
    `${spell("-", "year", "month", "day")} ${spell(":", "hour", "minute", "second")}`.trim();
  return existing(() => `The ${parts.__class__} ${spelling()} does not exist.`, make);
}

export function isTagged(value: Dictionary): boolean {
  return READERS.has(value.__class__);
}

/** Turns parsed JSON into values, without touching it, and refuses what could not be stored. */
export function fromWire(value: unknown, depth: number = 0): unknown {
  if (typeof value === "string") return expect.text(value);
  if (typeof value === "number") return expect.number(value);
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof LongBytes) return String(value);
  checkLimit("JSON nesting", depth);
  if (Array.isArray(value)) return value.map((item) => fromWire(item, depth + 1));
  const parts = expect.dictionary(value);
  if (!Object.hasOwn(parts, "__class__")) {
    return mapValues(parts, (item, key) => (expect.text(key), fromWire(item, depth + 1)));
  }
  const read = READERS.get(parts.__class__);
  if (!read) throw new InputError(`Unknown __class__ ${expect.shown(parts.__class__)}.`);
  return read(parts);
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text, LONG_NUMBER.test(text) ? keepDigits : undefined);
  } catch (error) {
    throw new InputError(`Malformed JSON: ${(error as Error).message}`);
  }
}

const LONG_NUMBER = /(?:^|[:,[])\s*-?[\d.]{16}/;

/** A number that no double holds becomes a decimal, unless it is an id or a part of a tagged value. */
function keepDigits(
  this: Dictionary,
  key: string,
  value: unknown,
  { source = "" }: { source?: string } = {},
): unknown {
  const mayBeRounded = source.length > 15 && Number.isFinite(value) && key !== "id";
  const isRounded = mayBeRounded && !isTagged(this) && !new Decimal(source).equals(value as number);
  return isRounded ? { __class__: "Decimal", decimal: source } : value;
}

/** What `decodeWire` reads back as it was. */
export function encodeWire(value: unknown): string {
  return stringify(toWire(value), taggedBigint);
}

/** As a request's `Accept`, it asks JSON-RPC for bigints that can be told from numbers. */
export const WITH_TAGGED_BIGINTS = "application/json; bigint=tagged";

export function taggedBigint(value: bigint): Dictionary {
  return { __class__: "bigint", decimal: String(value) };
}

function bareBigint(value: bigint): unknown {
  return (JSON as JSON & { rawJSON(text: string): unknown }).rawJSON(String(value));
}

/** `JSON.stringify`, but a bigint is a bare number with all its digits, unless `spell` says otherwise. */
export function stringify(data: unknown, spell: (value: bigint) => unknown = bareBigint): string {
  try {
    return JSON.stringify(data);
  } catch {
    // A replacer is several times slower, so only data that holds a bigint pays for one.
    return JSON.stringify(data, (_, item) => typeof item === "bigint" ? spell(item) : item);
  }
}

export function decodeWire(text: string): unknown {
  return fromWire(parseJson(text));
}
