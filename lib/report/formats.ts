import { attributeOf } from "../expression/attributes.ts";
import { type Definition, functions } from "../expression/callable.ts";
import { SECONDS_A_DAY } from "../expression/dates.ts";
import type { Meter } from "../expression/meter.ts";
import { rounded } from "../expression/numbers.ts";
import { strftime } from "../expression/strftime.ts";
import {
  asInteger,
  asNumber,
  asText,
  isMoment,
  mismatch,
  truthOf,
  type Value,
} from "../expression/value.ts";
import { Decimal } from "../values/decimal.ts";
import { InputError } from "../values/errors.ts";
import { existing, secondsOf, Temporal } from "../values/temporal.ts";

/** Each writes nothing for an empty value. */
function formatter(parameters: string, run: Definition[1]): Definition {
  return [
    `value ${parameters}`,
    (args, meter) => args[0] === null ? "" : run(args, meter, undefined),
  ];
}

/** With null for `digits`, the number keeps those that it has. */
function numberText(value: Value, digits: Value, grouping: Value): string {
  const number = asNumber(value);
  const exact = digits === null ? new Decimal(number) : rounded(number, asInteger(digits));
  if (!truthOf(grouping)) return String(exact);
  return String(exact).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** A currency or a unit is its symbol, or a record that has `symbol` and `digits`. */
async function unitOf(unit: Value): Promise<{ symbol: string; digits: Value }> {
  if (unit === null || typeof unit === "string") return { symbol: unit ?? "", digits: 2 };
  const symbol = await attributeOf(unit, "symbol");
  if (symbol === undefined) throw mismatch("a symbol, or a record that has one", unit);
  return { symbol: asText(symbol ?? ""), digits: await attributeOf(unit, "digits") ?? 2 };
}

function momentText(value: Value, format: Value, zone: string, meter: Meter): string {
  if (!isMoment(value)) throw mismatch("a date", value);
  const local = value instanceof Temporal.PlainDateTime
    ? existing(
      () => `The time in the zone "${zone}"`,
      () => value.toZonedDateTime("UTC").withTimeZone(zone).toPlainDateTime(),
    )
    : value;
  return strftime(local, asText(format), meter);
}

function timedeltaText(value: Value): string {
  if (!(value instanceof Temporal.Duration)) throw mismatch("a duration", value);
  const total = Math.round(Math.abs(secondsOf(value)));
  const [days, seconds] = [Math.floor(total / SECONDS_A_DAY), total % SECONDS_A_DAY];
  const clock = new Temporal.PlainTime().add({ seconds })
    .toString({ smallestUnit: seconds % 60 ? "second" : "minute" });
  const parts = days ? [`${days}d`] : [];
  if (seconds || !days) parts.push(clock);
  return `${secondsOf(value) < 0 ? "-" : ""}${parts.join(" ")}`;
}

/** Tryton's formatting functions. They take its `lang`, but write as the client does, in English. */
export function formats(timeZone: string): Record<string, Value> {
  return functions({
    format_date: formatter(
      "lang? format?",
      ([value, , format], meter) => momentText(value, format ?? "%x", timeZone, meter),
    ),
    format_datetime: formatter(
      "lang? format? timezone?",
      ([value, , format, zone], meter) =>
        momentText(value, format ?? "%x %X", asText(zone ?? timeZone), meter),
    ),
    format_timedelta: formatter("converter? lang?", ([value, converter = null]) => {
      if (converter !== null) {
        throw new InputError("A converter is not offered: a day is 24 hours.");
      }
      return timedeltaText(value);
    }),
    format_number: formatter(
      "lang? digits? grouping? monetary?",
      ([value, , digits = 2, grouping = true]) => numberText(value, digits, grouping),
    ),
    format_number_symbol: formatter(
      "lang symbol digits? grouping? monetary?",
      async ([value, , unit, digits = 2, grouping = true]) =>
        `${numberText(value, digits, grouping)}\u00a0${(await unitOf(unit)).symbol}`.trim(),
    ),
    format_currency: formatter(
      "lang currency symbol? grouping? digits?",
      async ([value, , currency, hasSymbol = true, grouping = true, digits = null]) => {
        const unit = await unitOf(currency);
        const amount = numberText(value, digits ?? unit.digits, grouping);
        return amount.replace(/^-?/, (sign) => sign + (truthOf(hasSymbol) ? unit.symbol : ""));
      },
    ),
    set_lang: ["language?", () => null],
  });
}
