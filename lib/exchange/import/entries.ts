import { InputError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import { type Column, type ColumnTree, isSpread } from "./column-tree.ts";
import { type InputTable, isBlank, located } from "./input-table.ts";

/** The rows of one record. The first has its own values. */
export type Entry = readonly number[];

/** The imported records. A row that fills only lines belongs to the record above it. */
export function entriesOf(table: InputTable, tree: ColumnTree): Entry[] {
  const width = table.paths.length;
  const hasLines = tree.starting.length < width;
  const rows = [...table.rows.keys()].filter((row) => {
    const cells = table.rows[row];
    if (cells.every(isBlank)) return cells.length === width && !hasLines;
    if (cells.length >= width && cells.slice(width).every(isBlank)) return true;
    const message = msg("Expected {width} cells, got {count}.", { width, count: cells.length });
    throw located(new InputError(message), table, row, []);
  });
  return hasLines ? split(table, tree, rows) : rows.map((row) => [row]);
}

/** The lines that the rows of one record give to one of its one2many fields. */
export function linesOf(table: InputTable, tree: ColumnTree, owner: Entry): Entry[] {
  return split(table, tree, owner.filter((row) => fills(table, row, tree.positions)));
}

/** The rows in which a column speaks of a record. */
export function rowsOf(column: Column, entry: Entry): Entry {
  return isSpread(column) ? entry : entry.slice(0, 1);
}

function split(table: InputTable, { starting }: ColumnTree, rows: readonly number[]): Entry[] {
  const entries: number[][] = [];
  for (const row of rows) {
    if (!entries.length || fills(table, row, starting)) entries.push([row]);
    else entries.at(-1)!.push(row);
  }
  return entries;
}

function fills({ rows }: InputTable, row: number, positions: readonly number[]): boolean {
  return positions.some((at) => {
    const cell = rows[row][at];
    return !isBlank(typeof cell === "string" ? cell.trim() : cell);
  });
}
