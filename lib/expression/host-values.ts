import { isDictionary } from "../values/collections.ts";
import { Decimal } from "../values/decimal.ts";
import { Temporal } from "../values/temporal.ts";
import type { Meter } from "./meter.ts";
import { Bytes, Custom, isList, isMoment, mismatch, type Value } from "./value.ts";

const { Duration } = Temporal;

/** One of the host's values as expressions see it. */
export function adopt(host: unknown, other?: (host: unknown) => Value | undefined): Value {
  if (host === undefined || host === null) return null;
  if (typeof host === "string" || typeof host === "number" || typeof host === "boolean") {
    return host;
  }
  if (typeof host === "bigint") return new Decimal(host);
  if (host instanceof Decimal || host instanceof Duration || isMoment(host)) return host;
  if (host instanceof Uint8Array) return new Bytes(host.length, () => host);
  if (Array.isArray(host)) return host.map((item) => adopt(item, other));
  if (isDictionary(host)) {
    return new Map(Object.entries(host).map(([key, item]) => [key, adopt(item, other)]));
  }
  const adopted = host instanceof Custom ? host : other?.(host);
  if (adopted !== undefined) return adopted;
  throw new TypeError(`An expression cannot hold ${Object.prototype.toString.call(host)}.`);
}

/** The way back. `custom` says what becomes of a custom value. */
export function release(value: Value, meter: Meter, custom?: (value: Custom) => unknown): unknown {
  const plain = (each: Value, depth: number): unknown => {
    meter.descend(depth);
    if (isList(each)) return each.map((item) => plain(item, depth + 1));
    if (each instanceof Map) {
      return Object.fromEntries([...each].map(([key, item]) => [key, plain(item, depth + 1)]));
    }
    if (each instanceof Bytes) return each.size;
    const released = each instanceof Custom ? custom?.(each) : each;
    if (released === undefined) throw mismatch("a plain value", each);
    return released;
  };
  return plain(value, 0);
}
