import { attributeOf } from "../expression/attributes.ts";
import { type Arguments, type Definition, functions } from "../expression/callable.ts";
import { SECONDS_A_DAY } from "../expression/dates.ts";
import { rounded } from "../expression/numbers.ts";
import { strftime } from "../expression/strftime.ts";
import {
  asInteger,
  asNumber,
  asText,
  isMoment,
  mismatch,
  type Moment,
  truthOf,
  type Value,
} from "../expression/value.ts";
import { Decimal } from "../values/decimal.ts";
import { InputError } from "../values/errors.ts";
import { existing, secondsOf, Temporal } from "../values/temporal.ts";
import type { Awaitable } from "../values/collections.ts";
import { formatAmount, formatNumber, withUnit } from "../values/formatting.ts";
import { type Language, localeOf } from "../values/language.ts";
import { msg } from "../values/words.ts";
import { Printable } from "./records.ts";
import { Fitted } from "./template/picture-frame.ts";
import type { Unit } from "./units.ts";

const DAYS = { style: "unit", unit: "day", unitDisplay: "narrow", useGrouping: false } as const;

/** Each writes nothing for an empty value. */
function formatter(parameters: string, run: Definition[1]): Definition {
  return [
    `value ${parameters}`,
    (args, meter) => args[0] === null ? "" : run(args, meter, undefined),
  ];
}

/** With null for `digits`, the number keeps those that it has. A unit stands for its own. */
async function withDigits(value: Value, digits: Value): Promise<Decimal> {
  const places = digits instanceof Printable ? (await unitOf(digits)).digits : digits;
  return places === null
    ? new Decimal(asNumber(value))
    : rounded(asNumber(value), asInteger(places));
}

/** A currency or a unit is its symbol, a record of a unit, or one that has `symbol` and `digits`. */
async function unitOf(unit: Value): Promise<Unit> {
  if (unit === null || typeof unit === "string") return { symbol: unit ?? "", digits: 2 };
  const declared = unit instanceof Printable && await unit.asUnit();
  if (declared) return declared;
  const symbol = await attributeOf(unit, "symbol");
  if (symbol === undefined) throw mismatch("a symbol, or a record that has one", unit);
  return {
    symbol: asText(symbol ?? ""),
    digits: asInteger(await attributeOf(unit, "digits") ?? 2),
  };
}

function inZone(value: Value, zone: string): Moment {
  if (!isMoment(value)) throw mismatch("a date", value);
  if (!(value instanceof Temporal.PlainDateTime)) return value;
  return existing(
    () => msg('The time in the zone "{value}" does not exist.', { value: zone }),
    () => value.toZonedDateTime("UTC").withTimeZone(zone).toPlainDateTime(),
  );
}

function timedeltaText(value: Value, language: Language): string {
  if (!(value instanceof Temporal.Duration)) throw mismatch("a duration", value);
  const total = Math.round(Math.abs(secondsOf(value)));
  const [days, seconds] = [Math.floor(total / SECONDS_A_DAY), total % SECONDS_A_DAY];
  const clock = new Temporal.PlainTime().add({ seconds })
    .toString({ smallestUnit: seconds % 60 ? "second" : "minute" });
  const parts = days ? [days.toLocaleString(localeOf(language), DAYS)] : [];
  if (seconds || !days) parts.push(clock);
  return `${secondsOf(value) < 0 ? "-" : ""}${parts.join(" ")}`;
}

/** Tryton's formatting functions. `languageOf` reads their argument `lang`. */
export function formats(
  timeZone: string,
  languageOf: (lang?: Value) => Awaitable<Language>,
): Record<string, Value> {
  const numberText = async (
    [value, lang, digits = 2, grouping = true, monetary = false]: Arguments,
  ): Promise<string> =>
    formatNumber(await withDigits(value, digits), await languageOf(lang), {
      grouping: truthOf(grouping),
      monetary: truthOf(monetary),
    });
  return functions({
    format_date: formatter(
      "lang? format?",
      async ([value, lang, format], meter) =>
        strftime(inZone(value, timeZone), asText(format ?? "%x"), meter, await languageOf(lang)),
    ),
    format_datetime: formatter(
      "lang? format? timezone?",
      async ([value, lang, format, zone], meter) => {
        const local = inZone(value, asText(zone ?? timeZone));
        return strftime(local, asText(format ?? "%x %X"), meter, await languageOf(lang));
      },
    ),
    format_timedelta: formatter("converter? lang?", async ([value, converter = null, lang]) => {
      if (converter !== null) {
        throw new InputError("A converter is not offered: a day is 24 hours.");
      }
      return timedeltaText(value, await languageOf(lang));
    }),
    format_number: formatter("lang? digits? grouping? monetary?", numberText),
    format_number_symbol: formatter(
      "lang symbol digits? grouping? monetary?",
      async ([value, lang, unit, given, ...options]) => {
        const { symbol, symbolFirst = false } = await unitOf(unit);
        const usual = unit instanceof Printable && unit.model.unitDigits ? unit : 2;
        const number = await numberText([
          value,
          lang,
          given === undefined ? usual : given,
          ...options,
        ]);
        return withUnit(number, symbol, symbolFirst);
      },
    ),
    format_currency: formatter(
      "lang currency symbol? grouping? digits?",
      async ([value, lang, currency, hasSymbol = true, grouping = true, digits = null]) => {
        const unit = await unitOf(currency);
        const amount = await withDigits(value, digits ?? unit.digits);
        const symbol = truthOf(hasSymbol) ? unit.symbol : "";
        return formatAmount(amount, symbol, await languageOf(lang), {
          grouping: truthOf(grouping),
        });
      },
    ),
    fit: [
      "picture width? height?",
      ([file, width = null, height = null]) => new Fitted(file, width, height),
    ],
  });
}
