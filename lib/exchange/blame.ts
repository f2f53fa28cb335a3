// Create and write check many records at once, and their errors name neither row nor column.
import { compile, type Statement, textOf } from "../db/sql.ts";
import type { Constraint } from "../declarations/constraints.ts";
import { labelOf } from "../registry/model.ts";
import { MissingError, type UserError } from "../values/errors.ts";
import { type Column, type Entry, type Layout, linesOf } from "./layout.ts";
import { isBlank, located, type Table } from "./table.ts";
import { type Omission, rowsOf } from "./translator.ts";

/** Stores a record, undoes that, and answers with its refusal, if there is one. */
export type Rehearsal = (entry: Entry, omits?: Omission) => Promise<UserError | undefined>;

const MOST_CELLS_SHOWN = 4;

/** Finds the row and the cells that make one record fail, and names them in its error. */
export async function blame(
  error: UserError,
  table: Table,
  layout: Layout,
  entry: Entry,
  rehearse: Rehearsal,
): Promise<UserError> {
  if (error instanceof MissingError && layout.id) {
    if (error.message.includes(` ${table.rows[entry[0]][layout.id.at]} `)) {
      return located(error, table, entry[0], [layout.id.at]);
    }
  }
  const rows = await shortestFailing(entry, error, rehearse);
  const row = rows.at(-1)!;
  const here = columnsAt(table, layout, rows);
  const filled = here.filter(({ at }) => !isBlank(table.rows[row][at]));
  let guilty = here.filter((column) => isNamedBy(error, column));
  const namesField = [...layout.model.fields.values()].some((field) =>
    error.message.includes(labelOf(field))
  );
  if (!guilty.length && namesField) return located(error, table, row, []);
  for (const suspect of guilty.length ? [] : filled) {
    const outcome = await rehearse(rows, (at, column) => at === row && column === suspect);
    // Without a required value, that is what fails first, which proves nothing.
    const isCleared = !outcome || outcome.message !== error.message && !isNamedBy(outcome, suspect);
    if (isCleared) guilty.push(suspect);
  }
  if (!guilty.length) guilty = filled;
  const secrets = guilty.filter(({ field }) => field.type.secret).map(({ at }) => at);
  return located(error, table, row, guilty.slice(0, MOST_CELLS_SHOWN).map(({ at }) => at), secrets);
}

/** The fewest of a record's first rows that fail as all of them do. */
async function shortestFailing(
  entry: Entry,
  error: UserError,
  rehearse: Rehearsal,
): Promise<Entry> {
  let [passing, failing] = [0, entry.length];
  while (failing - passing > 1) {
    const middle = (passing + failing) >> 1;
    const outcome = await rehearse(entry.slice(0, middle));
    if (outcome?.message === error.message) failing = middle;
    else passing = middle;
  }
  return entry.slice(0, failing);
}

/** The columns of the record and of the lines that start on an entry's last row. */
function columnsAt(table: Table, layout: Layout, entry: Entry): Column[] {
  const row = entry.at(-1)!;
  const own = layout.columns.filter((column) => rowsOf(column, entry).includes(row));
  const ofLines = [...layout.lines.values()].flatMap((below) => {
    const last = linesOf(table, below, entry).at(-1);
    return last?.at(-1) === row ? columnsAt(table, below, last) : [];
  });
  return [...own, ...ofLines];
}

function isNamedBy({ message }: UserError, { field }: Column): boolean {
  const covers = ({ unique, condition }: Constraint): boolean =>
    unique?.includes(field.name) ??
      textOf(compile(condition!) as Statement).split(/\W+/).includes(field.name);
  return message.includes(labelOf(field)) ||
    [...field.model.constraints.values()].some((each) => each.message === message && covers(each));
}
