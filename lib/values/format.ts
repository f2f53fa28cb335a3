// Values as the language of the running call writes them.
import { Decimal } from "./decimal.ts";
import { formatAmount, formatDate, formatNumber } from "./formatting.ts";
import type { Temporal } from "./temporal.ts";
import { phrasebook } from "./words.ts";

/** With its groups of digits, and the decimals that it has. */
export function number(value: Decimal | number): string {
  return formatNumber(new Decimal(value), phrasebook().language);
}

/** With its sign and its currency's symbol in their places. */
export function amount(value: Decimal, symbol: string): string {
  // A symbol of letters, such as CHF, must not run into the digits.
  return formatAmount(value, symbol, phrasebook().language).replace(/(?<=\p{L})(?=\d)/u, "\u00a0");
}

/** The day alone. */
export function date(value: Temporal.PlainDate | Temporal.PlainDateTime): string {
  return formatDate(value, phrasebook().language);
}
