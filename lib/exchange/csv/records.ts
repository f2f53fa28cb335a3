import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../../values/errors.ts";
import type { SheetRow } from "../sheet/row.ts";

export const LINE_END = /\r\n|\n|\r/g;

/** Splits a text that starts on `firstLine` of its file. Spaces outside quotes are dropped. */
export function parseRecords(text: string, delimiter: string, firstLine: number = 1): SheetRow[] {
  const records: SheetRow[] = [];
  let line = firstLine;
  try {
    parse(text, {
      delimiter,
      record_delimiter: ["\r\n", "\n", "\r"],
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      on_record(cells: string[]) {
        records.push({ line, cells });
        line += cells.reduce((sum, cell) => sum + (cell.match(LINE_END)?.length ?? 0), 1);
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(
      `Line ${line}: A quote is not closed, or more text follows it in its cell. ` +
        "Write a quote inside a quoted cell twice, or name the right delimiter with --delimiter.",
    );
  }
  return records;
}
