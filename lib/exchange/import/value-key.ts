import { toBase64 } from "../../values/bytes.ts";
import { distinct, isDictionary } from "../../values/collections.ts";
import { Decimal } from "../../values/decimal.ts";
import { secondsOf, Temporal } from "../../values/temporal.ts";

/** The same for two values of a field that a file does not tell apart. Every blank is `""`. */
export function valueKey(value: unknown): string {
  if (value === null || value === undefined || value === false) return "";
  if (typeof value === "string") return value.normalize().replace(/\r\n?/g, "\n");
  if (value instanceof Decimal) return String(value.trimmed());
  if (value instanceof Temporal.Duration) return String(secondsOf(value));
  if (value instanceof Uint8Array) return toBase64(value);
  if (Array.isArray(value)) return setKey(distinct(value.map(valueKey)));
  if (!isDictionary(value)) return String(value);
  return setKey(Object.entries(value).map(([name, item]) => `${name}=${valueKey(item)}`));
}

function setKey(keys: string[]): string {
  return keys.length ? JSON.stringify(keys.sort()) : "";
}
