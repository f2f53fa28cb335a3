// Import this file only on demand: its libraries would add to every start-up.
import type { Model } from "../../registry/model.ts";
import { titleOf } from "../../registry/titles.ts";
import { InputError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import { headerAmong, MOST_LINES_ABOVE } from "../sheet/header.ts";
import type { SheetRow } from "../sheet/row.ts";
import { type FileTable, type SheetOptions, toTable } from "../sheet/to-table.ts";
import { odsRows } from "./ods.ts";
import { Parts } from "./parts.ts";
import { xlsxRows } from "./xlsx.ts";

/** The rows that hold anything, of the first sheet of an .xlsx or an .ods. */
export function workbookRows(bytes: Uint8Array): SheetRow[] {
  const parts = new Parts(bytes);
  return parts.has("content.xml") ? odsRows(parts) : xlsxRows(parts);
}

/** The table in a workbook, without what people put around it. */
export function readWorkbook(model: Model, bytes: Uint8Array, options: SheetOptions): FileTable {
  const rows = workbookRows(bytes);
  if (!rows.length) throw new InputError("The first sheet is empty.");
  const skipped = options.fields ? 0 : rowsAboveHeader(model, rows, options);
  const sheet = {
    rows: rows.slice(skipped),
    strayAdvice: msg("Give the column a heading."),
    valueIn: (cell: string): string => cell,
  };
  return { ...toTable(model, sheet, options), skipped };
}

function rowsAboveHeader(model: Model, rows: SheetRow[], { languages = [] }: SheetOptions): number {
  const candidates = rows.slice(0, MOST_LINES_ABOVE + 1)
    .map(({ cells }, skipped) => ({ cells, skipped }));
  const header = headerAmong(model, languages, candidates, ({ cells }) => cells.filter(Boolean));
  if (header) return header.skipped;
  throw new InputError(msg(
    'No row at the top of the first sheet names a field of "{model}". Give --fields if it has no header.',
    { model: titleOf(model) },
  ));
}
