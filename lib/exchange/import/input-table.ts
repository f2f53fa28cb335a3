import { InputError, type UserError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import type { DateOrder } from "../spelling/dates.ts";
import type { NumberStyle } from "../spelling/numbers.ts";

/** How a source may spell its values. Where it leaves a choice, each column's cells must settle it. */
export interface Dialect {
  readonly numberStyles: readonly NumberStyle[];
  /** Dates that start with a year of four digits need none. */
  readonly dateOrders: readonly DateOrder[];
  /** The first of the hundred years that two digits stand for. */
  readonly yearsFrom?: number;
  /** The zone of a date and time that names none. */
  readonly timeZone: string;
}

/** Rows to import, from a call or from a file. */
export interface InputTable {
  readonly paths: readonly string[];
  /** What the source calls each column. */
  readonly headings: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
  readonly dialect: Dialect;
  /** Where the user finds a row: `Row 3`, `Line 4`. */
  placeOf(row: number): string;
}

export function isBlank(cell: unknown): boolean {
  return cell === "" || cell === null || cell === undefined;
}

/** Puts a row and some of its cells before an error's message, without the values of secrets. */
export function located<Fault extends UserError>(
  error: Fault,
  table: InputTable,
  row: number,
  columns: readonly number[],
  secrets: readonly number[] = [],
): Fault {
  const valueAt = (at: number): string =>
    secrets.includes(at) ? "" : `, value ${shown(table.rows[row][at] ?? "")}`;
  const cells = columns.map((at) => `, column ${shown(table.headings[at])}${valueAt(at)}`);
  error.message = `${table.placeOf(row)}${cells.join("")}: ${error.message}`;
  return error;
}

/** Runs `work`, and names the cell in any input error that it raises. */
export function inCell<T>(table: InputTable, row: number, column: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? located(error, table, row, [column]) : error;
  }
}
