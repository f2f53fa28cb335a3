import { toBase64 } from "../../values/bytes.ts";
import { Decimal } from "../../values/decimal.ts";
import { Temporal } from "../../values/temporal.ts";
import { guardFormula } from "../spelling/formulas.ts";
import { spellNumber } from "../spelling/numbers.ts";
import { spellLength, wallTimeOf } from "../spelling/times.ts";

interface WritingOptions {
  readonly delimiter: string;
  readonly timeZone: string;
  /** Whether to start with a byte-order mark. */
  readonly bom?: boolean;
  readonly quote?: string;
  /** Another spelling for cells that are no text. */
  readonly spell?: (cell: unknown) => string | undefined;
}

// Every usual delimiter, since a spreadsheet may split at another and find a formula behind it.
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/;

/** The lines of a file that reads back as exactly these rows. */
export function* csvLines(
  header: readonly string[],
  rows: readonly (readonly unknown[])[],
  { delimiter, timeZone, bom, quote = '"', spell }: WritingOptions,
): Generator<string> {
  const doubtful = header.map((_, column) => doubtfulRow(rows, column));
  const enclosed = (text: string): string =>
    NEEDS_QUOTES.test(text) || text.includes(delimiter) || text.includes(quote)
      ? quote + text.split(quote).join(quote + quote) + quote
      : text;
  const lineOf = (texts: readonly string[]): string => texts.map(enclosed).join(delimiter) + "\r\n";
  yield (bom ? "\ufeff" : "") + lineOf(header.map(guardFormula));
  for (const [row, cells] of rows.entries()) {
    yield lineOf(cells.map((cell, column) => {
      const spelled = spell?.(cell);
      if (spelled !== undefined) return spelled;
      if (!isNumber(cell)) return guardFormula(textOf(cell, timeZone));
      return row === doubtful[column] ? String(cell).replace(/\d/, "0$&") : String(cell);
    }));
  }
}

function isNumber(cell: unknown): boolean {
  return typeof cell === "number" || typeof cell === "bigint" || cell instanceof Decimal;
}

function textOf(cell: unknown, timeZone: string): string {
  if (cell instanceof Temporal.PlainDateTime) return wallTimeOf(cell, timeZone);
  if (cell instanceof Temporal.Duration) return spellLength(cell);
  return cell instanceof Uint8Array ? toBase64(cell) : String(cell);
}

/**
 * In a column whose every fraction looks like thousands, as 1.234 does, the first of them. It gets a
 * leading zero, which no thousands have and which changes no number.
 */
function doubtfulRow(rows: readonly (readonly unknown[])[], column: number): number | undefined {
  let first: number | undefined;
  for (const [row, cells] of rows.entries()) {
    const text = isNumber(cells[column]) ? String(cells[column]) : "";
    if (!text.includes(".")) continue;
    if (spellNumber(text, ",") === undefined) return undefined;
    first ??= row;
  }
  return first;
}
