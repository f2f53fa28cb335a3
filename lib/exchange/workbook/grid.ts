import { checkLimit } from "../../values/limits.ts";
import type { StoredCell } from "../import/stored-cell.ts";
import type { SheetRow } from "../sheet/row.ts";

export type Cell = string | StoredCell;

// What a row weighs by itself, in cells.
const ROW = 4;

/** Gathers a sheet's rows. Empty rows, and empty cells at a row's end, cost nothing. */
export class Grid {
  readonly rows: SheetRow[] = [];
  #cells: Cell[] = [];
  #count = 0;
  #characters = 0;

  put(column: number, cell: Cell, times: number = 1): void {
    if (cell === "") return;
    checkLimit("cells per workbook", this.#count + column + times);
    while (this.#cells.length < column) this.#cells.push("");
    for (let at = column; at < column + times; at++) this.#cells[at] = cell;
  }

  endRow(line: number, times: number = 1): void {
    const stored = this.#cells;
    if (!stored.length) return;
    this.#cells = [];
    const cells = stored.map(String);
    // A short file can repeat a long text very often.
    this.#characters += times * cells.reduce((sum, { length }) => sum + length, 0);
    checkLimit("workbook size", this.#characters);
    checkLimit("cells per workbook", this.#count += times * Math.max(ROW, cells.length));
    for (let at = 0; at < times; at++) this.rows.push({ line: line + at, cells, stored });
  }
}
