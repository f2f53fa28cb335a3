import { type Dictionary, isDictionary, mapValues } from "../values/collections.ts";
import { Temporal } from "../values/temporal.ts";
import { toWire } from "./json.ts";
import { Decimal } from "../values/decimal.ts";
import { base64Of } from "./long-bytes.ts";

const { Duration, PlainDate, PlainDateTime, PlainTime } = Temporal;
const SPELLED = [PlainDate, Decimal, PlainTime, Duration];

/** A value as JSON without tags: ISO dates, decimal strings and base64. */
export function toPlain(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value ?? null;
  if (Array.isArray(value)) return value.map(toPlain);
  if (isDictionary(value)) return mapValues(value, toPlain);
  if (value instanceof Uint8Array) return base64Of(value);
  if (value instanceof PlainDateTime) return `${value}Z`;
  return SPELLED.some((type) => value instanceof type) ? String(value) : toWire(value);
}

/** A record as a read gives it, with what was read through a link in place of the link's id. */
export function plainRecord(record: Dictionary): Dictionary {
  const plain: Dictionary = {};
  for (const [key, value] of Object.entries(record)) {
    if (key.endsWith(".")) plain[key.slice(0, -1)] = plainTargets(value);
    else if (!Object.hasOwn(record, `${key}.`)) plain[key] = toPlain(value);
  }
  return plain;
}

function plainTargets(targets: unknown): unknown {
  if (Array.isArray(targets)) return targets.map(plainTargets);
  return isDictionary(targets) ? plainRecord(targets) : null;
}
