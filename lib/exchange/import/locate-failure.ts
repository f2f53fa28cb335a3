// Create and write check many records at once, and their errors name neither row nor column.
import { spelled } from "../../db/sql.ts";
import type { Constraint } from "../../declarations/constraints.ts";
import { constraintMessage, labelOf } from "../../registry/titles.ts";
import { MissingError, type UserError } from "../../values/errors.ts";
import type { Column, ColumnTree } from "./column-tree.ts";
import { type Entry, linesOf, rowsOf } from "./entries.ts";
import type { Omission } from "./entry-reader.ts";
import { type InputTable, isBlank, located, secretsAmong } from "./input-table.ts";

/** Stores a record, undoes that, and answers with its refusal, if there is one. */
type Rehearsal = (entry: Entry, omits?: Omission) => Promise<UserError | undefined>;

const MOST_CELLS_SHOWN = 4;

/** Finds the row and the cells that make one record fail, and names them in its error. */
export async function locateFailure(
  error: UserError,
  table: InputTable,
  tree: ColumnTree,
  entry: Entry,
  rehearse: Rehearsal,
): Promise<UserError> {
  if (error instanceof MissingError && tree.id) {
    if (error.message.split(/\D+/).includes(String(table.rows[entry[0]][tree.id.at]).trim())) {
      return located(error, table, entry[0], [tree.id.at]);
    }
  }
  const rows = await shortestFailing(entry, error, rehearse);
  const guilty = await guiltyColumns(error, table, tree, rows, rehearse);
  const named = guilty.slice(0, MOST_CELLS_SHOWN).map(({ at }) => at);
  return located(error, table, rows.at(-1)!, named, secretsAmong(guilty));
}

/** Of an entry's last row: those that the error names, else those without which it goes away. */
async function guiltyColumns(
  error: UserError,
  table: InputTable,
  tree: ColumnTree,
  entry: Entry,
  rehearse: Rehearsal,
): Promise<Column[]> {
  const columns = columnsAt(table, tree, entry);
  const named = columns.filter((column) => isNamedBy(error, column));
  const fields = [...tree.model.fields.values()];
  // Where it names a field that has no column, no cell is at fault.
  if (named.length || fields.some((field) => error.message.includes(labelOf(field)))) return named;
  const row = entry.at(-1)!;
  const filled = columns.filter(({ at }) => !isBlank(table.rows[row][at]));
  const proven: Column[] = [];
  for (const suspect of filled) {
    const outcome = await rehearse(entry, (at, column) => at === row && column === suspect);
    // Without a required value, that is what fails first, which proves nothing.
    const isCured = !outcome || outcome.message !== error.message && !isNamedBy(outcome, suspect);
    if (isCured) proven.push(suspect);
  }
  return proven.length ? proven : filled;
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
function columnsAt(table: InputTable, tree: ColumnTree, entry: Entry): Column[] {
  const row = entry.at(-1)!;
  const own = tree.columns.filter((column) => rowsOf(column, entry).includes(row));
  const ofLines = [...tree.lines.values()].flatMap((below) => {
    const last = linesOf(table, below, entry).at(-1);
    return last?.at(-1) === row ? columnsAt(table, below, last) : [];
  });
  return [...own, ...ofLines];
}

function isNamedBy({ message }: UserError, { field }: Column): boolean {
  return message.includes(labelOf(field)) ||
    [...field.model.constraints.values()].some((each) =>
      constraintMessage(each) === message && namesIn(each).includes(field.name)
    );
}

/** The fields that a constraint is about. For a check, all the words of its condition. */
function namesIn({ unique, exclusion, condition }: Constraint): readonly string[] {
  if (exclusion) return [...exclusion.same, ...exclusion.overlap];
  return unique ?? spelled(condition!).split(/\W+/);
}
