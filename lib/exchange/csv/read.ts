import type { Model } from "../../registry/model.ts";
import { shown } from "../../values/expect.ts";
import { type FileTable, type SheetOptions, toTable } from "../sheet/to-table.ts";
import { unguardFormula } from "../spelling/formulas.ts";
import { parseRecords } from "./records.ts";
import { findFirstRow, findHeader } from "./start.ts";

interface ReadingOptions extends SheetOptions {
  readonly delimiter?: string;
}

/** The table in a file's text, without what people and spreadsheets put around it. */
export function readTable(model: Model, file: string, options: ReadingOptions): FileTable {
  const text = withoutFence(file);
  const { delimiter, line, offset, skipped } = options.fields
    ? findFirstRow(options.fields.length, text, options.delimiter)
    : findHeader(model, options.languages ?? [], text, options.delimiter);
  const sheet = {
    rows: parseRecords(text.slice(offset), delimiter, line),
    strayAdvice: "If the value belongs to the cell before it, put that cell in quotes. " +
      `If ${shown(delimiter)} does not divide the cells, give --delimiter.`,
    valueIn: plainText,
  };
  return { ...toTable(model, sheet, options), skipped };
}

/** Text that is copied from a page may come between Markdown's fences. Lines keep their numbers. */
function withoutFence(text: string): string {
  const bare = text.trimEnd();
  const isFenced = bare.startsWith("```") && bare.endsWith("```");
  return isFenced ? bare.slice(0, -3).replace(/^.*/, "") : text;
}

/** `="007"` is how programs keep a spreadsheet from making a number of a text. */
function plainText(cell: string): string {
  return /^="[^"]*"$/.test(cell) ? cell.slice(2, -1) : unguardFormula(cell);
}
