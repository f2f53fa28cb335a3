import type { Call } from "../../call/call.ts";
import { discarding } from "../../call/savepoint.ts";
import { AcceptedWarnings } from "../../call/warnings.ts";
import { type Model, requireTable } from "../../registry/model.ts";
import { UserError, UserWarning } from "../../values/errors.ts";
import type { Progress } from "../progress.ts";
import { columnTreeOf } from "./column-tree.ts";
import { entriesOf } from "./entries.ts";
import { type Imported, importTable } from "./import.ts";
import { type InputTable, rowOf } from "./input-table.ts";

/** What an import would do. The counts are those of the sound rows, or 0 if it was cut short. */
export interface Forecast extends Imported {
  /** One for each bad record, in the order of the file. */
  readonly errors: readonly UserError[];
  readonly warnings: readonly UserWarning[];
  /** Whether it stopped at `MOST_ERRORS`, with more to list. */
  readonly isCutShort: boolean;
}

const MOST_ERRORS = 100;
// Each costs another pass over the file.
const MOST_WARNINGS = 10;

const ENOUGH = new Error("No more errors are listed.");

/**
 * Imports, goes on past bad rows, and undoes it all. Most faults let the same pass go on. After any
 * other that names a row, a new pass starts without that record.
 */
export async function dryRun(
  call: Call,
  model: Model,
  table: InputTable,
  progress?: Progress,
): Promise<Forecast> {
  call.checks?.requireImport(model);
  let entries = entriesOf(table, columnTreeOf(call, requireTable(model), table));
  const errors = new Map<number, UserError>();
  const warnings: UserWarning[] = [];
  const forecast = (counts: Imported, isCutShort: boolean): Forecast => ({
    ...counts,
    errors: [...errors].sort(([left], [right]) => left - right).slice(0, MOST_ERRORS)
      .map(([, error]) => error),
    warnings,
    isCutShort,
  });
  let counts = { created: 0, updated: 0 };
  while (errors.size <= MOST_ERRORS) {
    entries = entries.filter((entry) => !entry.some((row) => errors.has(row)));
    const [rows, known] = [entries.flat(), errors.size];
    const rest: InputTable = {
      ...table,
      rows: rows.map((row) => table.rows[row]),
      placeOf: (at) => table.placeOf(rows[at]),
    };
    const note = (error: UserError): void => {
      const row = rows[rowOf(error) ?? -1];
      if (row === undefined) throw error;
      if (!errors.has(row)) errors.set(row, error);
    };
    const caller = warnings.length < MOST_WARNINGS
      ? call
      : call.withContext({ _skip_warnings: true });
    try {
      await discarding(call.work, async () => {
        counts = await importTable(caller, model, rest, progress, (error) => {
          note(error);
          if (errors.size > MOST_ERRORS) throw ENOUGH;
        });
        await call.transaction.flush();
      });
      // Only a pass without the bad records counts right, and finds what depended on them.
      if (errors.size === known) return forecast(counts, false);
    } catch (error) {
      if (error instanceof UserWarning && caller === call) {
        warnings.push(error);
        call.work.of(AcceptedWarnings).add(error.key);
      } else if (error instanceof UserError) note(error);
      else if (error !== ENOUGH) throw error;
    }
  }
  return forecast({ created: 0, updated: 0 }, true);
}
