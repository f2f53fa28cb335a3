import { isoText } from "../../expression/dates.ts";
import { sized, type Value } from "../../expression/value.ts";
import { Decimal } from "../../values/decimal.ts";
import { secondsOf, Temporal } from "../../values/temporal.ts";
import type { Element } from "../../wire/xml-document.ts";

const { Duration, PlainDate, PlainDateTime, PlainTime } = Temporal;

const VALUE_ATTRIBUTE = /^(office|calcext):(value-type|value|[a-z]+-value|currency)$/;

/** Takes from a cell the type and the value that it has in the template. */
export function forgetValue(cell: Element): void {
  for (const { name } of [...cell.attributes]) {
    if (VALUE_ATTRIBUTE.test(name)) cell.removeAttribute(name);
  }
}

/** The attributes that give a spreadsheet's cell the type of the values printed in it. */
export function cellType(printed: readonly Value[]): string {
  const typed = (type: string, attribute: string, value: unknown): string =>
    ` office:value-type="${type}" office:${attribute}="${value}"`;
  if (printed.every((value) => value === null)) return "";
  const value = printed.length === 1 ? sized(printed[0]) : "";
  if (typeof value === "number" || value instanceof Decimal) return typed("float", "value", value);
  if (typeof value === "boolean") return typed("boolean", "boolean-value", value);
  if (value instanceof PlainDate || value instanceof PlainDateTime) {
    return typed("date", "date-value", isoText(value, "T"));
  }
  if (value instanceof PlainTime || value instanceof Duration) {
    const seconds = secondsOf(value instanceof Duration ? value : value.since("00:00"));
    return typed("time", "time-value", clockSpan(seconds));
  }
  return ' office:value-type="string"';
}

function clockSpan(seconds: number): string {
  const all = Math.abs(seconds);
  const [hours, minutes] = [Math.floor(all / 3600), Math.floor(all / 60) % 60];
  return `${seconds < 0 ? "-" : ""}PT${hours}H${minutes}M${Number((all % 60).toFixed(6))}S`;
}
