import type { Values } from "littoral";
import { localeOf } from "../../lib/system/languages.ts";
/** A language's name and formats, as far as `Intl` knows them. */
export function usualValues(code: string): Values<"ir.lang"> {
  const locale = localeOf({ code });
  const name = new Intl.DisplayNames(locale, { type: "language" }).of(locale) ?? code;
  const named = { name: name[0].toLocaleUpperCase(locale) + name.slice(1) };
  if (code === "en") return named;
  const direction = /^(ar|fa|he|ur)(_|$)/.test(code) ? "rtl" : "ltr";
  return { ...named, direction, date: dateFormat(locale), ...numberFormats(locale) };
}

export function usualValuesInAscii(code: string): Values<"ir.lang"> {
  const values = usualValues(code);
  const separator = values.thousands_sep?.replace(/[^ -~]/, " ");
  const name = new Intl.DisplayNames("en", { type: "language" }).of(localeOf({ code }));
  return { ...values, name, thousands_sep: separator, mon_thousands_sep: separator };
}

// Clients read only these digits, and know only this calendar.
const PLAIN = { numberingSystem: "latn", calendar: "gregory" };
const DATE_CODES = new Map([["day", "%d"], ["month", "%m"], ["year", "%Y"]]);

function dateFormat(locale: string): string {
  const parts = new Intl.DateTimeFormat(locale, {
    ...PLAIN,
    day: "2-digit",
    month: "2-digit",
    year: "numeric",
  }).formatToParts(0);
  const format = parts.map(({ type, value }) =>
    DATE_CODES.get(type) ?? value.replace(/[^./-]/g, "")
  ).join("");
  return format.replace(/(%\w)[./-]+$/, "$1");
}

function numberFormats(locale: string): Values<"ir.lang"> {
  const parts = new Intl.NumberFormat(locale, { ...PLAIN, style: "currency", currency: "EUR" })
    .formatToParts(1234567.5);
  const part = (wanted: string): string => parts.find(({ type }) => type === wanted)?.value ?? "";
  const types = parts.map(({ type }) => type);
  const precedes = types.indexOf("currency") < types.indexOf("integer");
  const isSpaced = /\s/.test(part("literal"));
  return {
    decimal_point: part("decimal"),
    thousands_sep: part("group"),
    mon_decimal_point: part("decimal"),
    mon_thousands_sep: part("group"),
    p_cs_precedes: precedes,
    n_cs_precedes: precedes,
    p_sep_by_space: isSpaced,
    n_sep_by_space: isSpaced,
  };
}
