import type { Field } from "../../registry/model.ts";
import { InputError, type UserError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import type { Language } from "../../values/language.ts";
import { msg } from "../../values/words.ts";
import type { DateOrder } from "../spelling/dates.ts";
import type { NumberStyle } from "../spelling/numbers.ts";
import { StoredCell } from "./stored-cell.ts";

/** How a language spells values. It settles what a column's cells leave open. */
export interface Habits {
  readonly language: Language;
  readonly dateOrder?: DateOrder;
  numberStyle(text: string): NumberStyle;
}

/** How a source may spell its values. Where it leaves a choice, each column's cells must settle it. */
export interface Dialect {
  readonly numberStyles: readonly NumberStyle[];
  /** Dates that start with a year of four digits need none. */
  readonly dateOrders: readonly DateOrder[];
  /** The first of the hundred years that two digits stand for. */
  readonly yearsFrom?: number;
  /** The zone of a date and time that names none. */
  readonly timeZone: string;
  readonly habits?: Habits;
}

/** Rows to import, from a call or from a file. */
export interface InputTable {
  readonly paths: readonly string[];
  /** What the source calls each column. */
  readonly headings: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
  readonly dialect: Dialect;
  /** The columns by which a row finds the record that it updates. */
  readonly key?: readonly string[];
  /** Where the user finds a row: `Row 3`, `Line 4`. */
  placeOf(row: number): string;
}

export function isBlank(cell: unknown): boolean {
  return cell === "" || cell === null || cell === undefined;
}

/** A cell as its user knows it. */
export function asTyped(cell: unknown): unknown {
  return cell instanceof StoredCell ? cell.text : cell;
}

/** Names a row and some of its cells, without the values of secrets. */
export function placeOfCells(
  table: InputTable,
  row: number,
  columns: readonly number[],
  secrets: readonly number[] = [],
): string {
  return columns.reduce((place, at) => {
    const [column, value] = [shown(table.headings[at]), shown(asTyped(table.rows[row][at]) ?? "")];
    return secrets.includes(at)
      ? msg("{place}, column {column}", { place, column })
      : msg("{place}, column {column}, value {value}", { place, column, value });
  }, table.placeOf(row));
}

const ROWS = new WeakMap<UserError, number>();

/** The row that an error was `located` in. */
export function rowOf(error: UserError): number | undefined {
  return ROWS.get(error);
}

/** Puts the place of some cells before an error's message. */
export function located<Fault extends UserError>(
  error: Fault,
  ...cells: Parameters<typeof placeOfCells>
): Fault {
  error.message = `${placeOfCells(...cells)}: ${error.message}`;
  ROWS.set(error, cells[1]);
  return error;
}

/** A column's position in each row, and the field that it fills. */
interface Filling {
  readonly at: number;
  readonly field: Field;
}

export function secretsAmong(columns: readonly Filling[]): number[] {
  return columns.filter(({ field }) => field.type.secret).map(({ at }) => at);
}

/** Runs `work`, and names the cell in any input error that it raises. */
export function inCell<T>(table: InputTable, row: number, column: Filling, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw located(error, table, row, [column.at], secretsAmong([column]));
  }
}
