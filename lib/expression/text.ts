import { Decimal } from "../values/decimal.ts";
import { InputError } from "../values/errors.ts";
import { Temporal } from "../values/temporal.ts";
import { durationText, isoText } from "./dates.ts";
import type { Meter } from "./meter.ts";
import { isList, isMoment, isTuple, type Value } from "./value.ts";

/** Python's `str`. */
export function textOf(value: Value, meter: Meter, depth: number = 0): string {
  meter.descend(depth);
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (isMoment(value)) return isoText(value, " ");
  if (value instanceof Temporal.Duration) return durationText(value);
  const inner = (item: Value): string => quoted(item, meter, depth + 1);
  if (value instanceof Map) {
    const entries = [...value].map(([key, item]) => `${inner(key)}: ${inner(item)}`);
    return `{${joined(entries, ", ", meter)}}`;
  }
  if (!isList(value)) return String(value);
  const items = joined(value.map(inner), ", ", meter);
  return isTuple(value) ? `(${items}${value.length === 1 ? "," : ""})` : `[${items}]`;
}

/** Python's `repr`. */
export function quoted(value: Value, meter: Meter, depth: number = 0): string {
  if (value instanceof Decimal) return `Decimal('${value}')`;
  if (typeof value !== "string") return textOf(value, meter, depth);
  meter.characters(value.length);
  return `'${value.replace(/[\\']/g, "\\$&").replaceAll("\n", "\\n")}'`;
}

export function joined(texts: readonly string[], separator: string, meter: Meter): string {
  const separators = separator.length * Math.max(0, texts.length - 1);
  meter.characters(texts.reduce((sum, text) => sum + text.length, separators));
  return texts.join(separator);
}

/** In code points, as Python counts. */
export function lengthOf(text: string): number {
  return text.replace(/[\uD800-\uDBFF][\uDC00-\uDFFF]/g, " ").length;
}

/** What makes a text `width` characters long. */
export function paddingFor(text: string, width: number, fill: string, meter: Meter): string {
  if (lengthOf(fill) !== 1) throw new InputError("The filling must be one character.");
  meter.characters(Math.max(width, text.length));
  return fill.repeat(Math.max(0, width - lengthOf(text)));
}

export function zeroFilled(text: string, width: number, meter: Meter): string {
  return text.replace(/^[-+ ]?/, (sign) => sign + paddingFor(text, width, "0", meter));
}
