// Dates, numbers and amounts as a language writes them.
import { dateCode } from "./date-codes.ts";
import type { Decimal } from "./decimal.ts";
import type { Language } from "./language.ts";
import type { Temporal } from "./temporal.ts";

const NO_BREAK = "\u00a0";

interface NumberOptions {
  readonly grouping?: boolean;
  /** Whether to take the separators of amounts. */
  readonly monetary?: boolean;
}

/** With all the decimals that the number has. */
export function formatNumber(
  number: Decimal,
  { formats }: Language,
  { grouping = true, monetary = false }: NumberOptions = {},
): string {
  const [sizes, separator, point] = monetary
    ? [formats.mon_grouping, formats.mon_thousands_sep, formats.mon_decimal_point]
    : [formats.grouping, formats.thousands_sep, formats.decimal_point];
  return String(number).replace(/(\d+)(\.?)/, (_, whole: string, hasPoint: string) => {
    const groups = grouping ? groupsOf(whole, sizes) : [whole];
    return groups.join(separator) + (hasPoint && (point || formats.decimal_point));
  });
}

function groupsOf(digits: string, [size, ...later]: readonly number[]): string[] {
  if (!size || digits.length <= size) return [digits];
  const next = later[0] === 0 ? [size, 0] : later;
  return [...groupsOf(digits.slice(0, -size), next), digits.slice(-size)];
}

/** An amount of money, with its sign and its symbol where the language has them. */
export function formatAmount(
  amount: Decimal,
  symbol: string,
  language: Language,
  { grouping }: Pick<NumberOptions, "grouping"> = {},
): string {
  const { formats } = language;
  const side = amount.compare(0) < 0 ? "n" : "p";
  const sign = side === "n" ? formats.negative_sign || "-" : formats.positive_sign;
  const digits = formatNumber(amount, language, { grouping, monetary: true }).replace(/^-/, "");
  const withSymbol = (number: string): string =>
    (formats[`${side}_cs_precedes`] ? [symbol, number] : [number, symbol]).filter(Boolean)
      .join(formats[`${side}_sep_by_space`] ? NO_BREAK : "");
  // The places are those of Python's `locale`.
  switch (formats[`${side}_sign_posn`]) {
    case 0:
      return `(${withSymbol(digits)})`;
    case 2:
      return withSymbol(digits) + sign;
    case 3:
      return withSymbol(sign + digits);
    case 4:
      return withSymbol(digits + sign);
    default:
      return sign + withSymbol(digits);
  }
}

/** A number and its unit, which no line break parts. */
export function withUnit(number: string, symbol: string, symbolFirst: boolean): string {
  return (symbolFirst ? [symbol, number] : [number, symbol]).filter(Boolean).join(NO_BREAK);
}

/** A date, with its time if it has one. */
export function formatDate(
  date: Temporal.PlainDate | Temporal.PlainDateTime,
  language: Language,
): string {
  return "hour" in date
    ? formatMoment(date, "%x %X", language)
    : formatMoment(date.toPlainDateTime(), "%x", language);
}

/** As `format` says, in the notation of `strftime`. `%-d` drops the leading zero. */
export function formatMoment(
  moment: Temporal.PlainDateTime,
  format: string,
  language: Language,
  unknown: (code: string) => string = (code) => code,
): string {
  const full = format.replace(/%./g, (code) => code === "%x" ? language.formats.date : code);
  const names = { language, hasDay: /%-?d/.test(full) };
  return full.replace(/%(-?)([^]?)/g, (code, isBare, letter) => {
    const text = dateCode(moment, letter, names) ?? unknown(code);
    return isBare ? text.replace(/^0+(?=\d)/, "") : text;
  });
}
