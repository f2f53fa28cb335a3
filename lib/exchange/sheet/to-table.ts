import type { Model } from "../../registry/model.ts";
import { titleOf } from "../../registry/titles.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import type { Language } from "../../values/language.ts";
import { checkLimit } from "../../values/limits.ts";
import { msg } from "../../values/words.ts";
import type { Dialect, InputTable } from "../import/input-table.ts";
import { pathsFor } from "./headings.ts";
import type { SheetRow } from "./row.ts";
import { type Totals, withoutTotals } from "./totals.ts";

/** The rows of a file, and what its format has to say of them. */
interface Sheet {
  /** From the header on, if there is one. */
  readonly rows: readonly SheetRow[];
  /** How a value may have strayed into a column that has no heading. */
  readonly strayAdvice: string;
  valueIn(cell: string): unknown;
}

export interface FileTable extends InputTable {
  /** How many lines with text stand above the header. */
  readonly skipped: number;
}

export interface SheetOptions {
  readonly dialect: Dialect;
  /** The headings of a file that has none. */
  readonly fields?: readonly string[];
  /** The columns to leave out, by heading or by number. */
  readonly ignore?: readonly string[];
  readonly totals?: Totals;
  /** Those that a heading may name, as in `Name (Français)`. */
  readonly languages?: readonly Language[];
}

/** What a sheet has to import, without empty rows, totals and ignored columns. */
export function toTable(model: Model, sheet: Sheet, options: SheetOptions): InputTable {
  const { dialect, fields, ignore = [], totals, languages = [] } = options;
  const [first] = sheet.rows;
  const header = fields ?? first.cells.map((cell) => cell.trim());
  const body = sheet.rows.slice(fields ? 0 : 1).filter((row) => holdsValues(row, header));
  const rows = withoutTotals(body, totals);
  const ignored = new Set(ignore.map((each) => each.toLowerCase()));
  const isIgnored = (at: number): boolean =>
    ignored.has(String(at + 1)) || ignored.has(header[at]?.toLowerCase());
  for (const row of rows) {
    const at = row.cells.findIndex((cell, at) => cell && !header[at] && !isIgnored(at));
    if (at >= 0) throw withoutHeading(row, at, sheet.strayAdvice);
  }
  const kept = [...header.keys()].filter((at) => header[at] && !isIgnored(at));
  // A short file may have many rows under a wide header.
  if (first?.stored) checkLimit("cells per workbook", rows.length * kept.length);
  return {
    paths: kept.map((at) =>
      pathOf(model, languages, header[at], fields ? "--fields" : `Line ${first.line}`)
    ),
    headings: kept.map((at) => header[at]),
    rows: rows.map(({ cells, stored }) =>
      kept.map((at) => stored?.[at] ?? sheet.valueIn(cells[at] ?? ""))
    ),
    dialect,
    placeOf: (row) => msg("Line {line}", { line: rows[row].line }),
  };
}

function holdsValues({ cells }: SheetRow, header: readonly string[]): boolean {
  // Files that were pasted together repeat their header.
  const isHeader = header.length > 1 && header.every((heading, at) => cells[at] === heading);
  return cells.some(Boolean) && !isHeader;
}

function withoutHeading({ line, cells }: SheetRow, at: number, advice: string): InputError {
  return new InputError(
    `Line ${line}, column ${at + 1}, value ${shown(cells[at])}: This column has no heading.`,
    `${advice} To leave the column out, give --ignore ${at + 1}.`,
  );
}

function pathOf(
  model: Model,
  languages: readonly Language[],
  heading: string,
  place: string,
): string {
  const paths = pathsFor(model, heading, languages);
  if (paths.length === 1) return paths[0];
  const fault = paths.length
    ? `Several fields have this label. Write ${paths.join(" or ")}.`
    : `"${titleOf(model)}" has no such field. Mend the heading, or leave it out with --ignore.`;
  throw new InputError(`${place}, column ${shown(heading)}: ${fault}`);
}
