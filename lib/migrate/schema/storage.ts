import type { Database } from "../../db/database.ts";
import { hasCode, SQLSTATE } from "../../db/errors.ts";
import { raw, type Sql, sql, typed } from "../../db/sql.ts";
import { transact, type Transaction } from "../../db/transaction.ts";
import { STORAGE_FORMAT } from "../../registry/fingerprint.ts";
import { SetupError } from "../../values/errors.ts";
import { FORMAT_1 } from "./format-1.ts";
import { format2 } from "./format-2.ts";

/** The one row of `littoral_state`. */
export interface State {
  /** The active modules. */
  readonly modules: readonly string[];
  /** Those of the code that may serve this database, the newest last. */
  readonly fingerprints: readonly string[];
  /** The data steps that have run, as `module.name`. */
  readonly steps: readonly string[];
  /** By `model.field`, the bounds that each field had at the last migration. */
  readonly shapes: Readonly<Record<string, string>>;
  /** By `module/code`, the digest of each catalogue that is loaded. */
  readonly catalogues: Readonly<Record<string, string>>;
}

/** The statements that lead to each storage format from the one before. */
function formats(encoding: string): (readonly string[])[] {
  return [FORMAT_1, format2(encoding)];
}

/** Brings the framework's own storage up to date, and reads the state. */
export async function openStorage(transaction: Transaction): Promise<State> {
  const [[exists, encoding]] = await transaction.query(sql`
    select exists (select from pg_tables where schemaname = 'littoral' and tablename = 'littoral_state'),
      getdatabaseencoding()::text`);
  const format = exists
    ? (await transaction.query(sql`select format from littoral.littoral_state`))[0][0] as number
    : 0;
  if (format > STORAGE_FORMAT) {
    throw new SetupError(
      `The database has storage format ${format}; this Littoral knows ${STORAGE_FORMAT}. Upgrade Littoral.`,
    );
  }
  for (const statement of formats(encoding as string).slice(format).flat()) {
    transaction.defer(raw(statement));
  }
  const [[state]] = await transaction.query(sql`
    select to_jsonb(kept) from (select modules, fingerprints, steps, shapes, catalogues from littoral.littoral_state) kept`);
  return state as State;
}

export async function activeModules(database: Database): Promise<string[]> {
  try {
    const [[modules]] = await transact(
      database,
      { mode: "read" },
      (transaction) => transaction.commitWith(sql`select modules from littoral.littoral_state`),
    );
    return modules as string[];
  } catch (error) {
    if (hasCode(error, SQLSTATE.noTable)) return [];
    throw error;
  }
}

export function saveState({ modules, fingerprints, steps, shapes, catalogues }: State): Sql {
  return sql`update littoral.littoral_state set epoch = epoch + 1, format = ${STORAGE_FORMAT},
    modules = ${typed(modules, "jsonb")}, fingerprints = ${typed(fingerprints, "jsonb")},
    steps = ${typed(steps, "jsonb")},
    shapes = ${typed(shapes, "jsonb")}, catalogues = ${typed(catalogues, "jsonb")} where only_row`;
}
