import type { Database } from "../db/database.ts";
import { hasCode, SQLSTATE } from "../db/errors.ts";
import { identifier, inSchema, join, raw, sql } from "../db/sql.ts";
import { transact, type Transaction } from "../db/transaction.ts";
import type { Progress } from "../exchange/progress.ts";
import { groupBy } from "../values/collections.ts";
import { SetupError } from "../values/errors.ts";
import { BACKUP_FORMAT, writeLines } from "./file.ts";
import { fixSpelling, readSchema, type Table } from "./schema.ts";

const ROWS_AT_ONCE = 2_000;
export const BYTES_AT_ONCE = 4 * 1024 * 1024;

/** Writes all of a database to a file, as it is at one moment. Answers with the number of rows. */
export function backUp(database: Database, path: string, progress: Progress): Promise<number> {
  return transact(database, { mode: "read" }, async (transaction) => {
    // Before the snapshot is taken, so that it falls wholly before or after a migration.
    transaction.defer(sql`lock littoral.littoral_state in access share mode`);
    fixSpelling(transaction);
    const [schema, [[storage_format]]] = await Promise.all([
      readSchema(transaction),
      transaction.query(sql`select format from littoral.littoral_state`),
    ]);
    const counts = await Promise.all(
      schema.tables.map(({ name }) =>
        transaction.query(sql`select count(*) from ${inSchema(name)}`)
      ),
    );
    const rows = counts.flat(2).reduce<number>((sum, count) => sum + Number(count), 0);
    async function* lines(): AsyncGenerator<string> {
      yield JSON.stringify({
        littoral_backup: BACKUP_FORMAT,
        storage_format,
        taken_at: new Date().toISOString(),
        rows,
        ...schema,
      });
      let done = 0;
      for (const table of schema.tables) {
        yield JSON.stringify({ table: table.name });
        for await (const some of rowsOf(transaction, table)) {
          yield some.join("\n");
          progress(done += some.length, rows);
        }
      }
    }
    await writeLines(path, lines());
    return rows;
  }).catch((error) => {
    throw hasCode(error, SQLSTATE.noSchema, SQLSTATE.noTable)
      ? new SetupError("The database is not set up, so there is nothing to back up.")
      : error;
  });
}

/** Sizes come first, which cost little, so that no batch holds many large files. */
async function* rowsOf(
  transaction: Transaction,
  { name, columns }: Table,
): AsyncGenerator<string[]> {
  const sizes = columns.map(([column, type]) =>
    type === "text" || type === "bytea"
      ? sql`coalesce(octet_length(${identifier(column)}), 0)::bigint`
      : sql`coalesce(pg_column_size(${identifier(column)}), 0)::bigint`
  );
  const texts = join(columns.map(([column]) => sql`${identifier(column)}::text`));
  transaction.defer(sql`declare places no scroll cursor for
    select ctid::text, ${join(sizes, " + ")} from ${inSchema(name)}`);
  while (true) {
    const places = await transaction.query(raw(`fetch ${ROWS_AT_ONCE} from places`));
    if (!places.length) break;
    let bytes = 0;
    const batches = groupBy(
      places,
      ([, size]) => Math.floor((bytes += Number(size)) / BYTES_AT_ONCE),
    );
    for (const batch of batches.values()) {
      const found = await transaction.query(
        sql`select to_json(array[${texts}])::text from ${inSchema(name)}
        where ctid = any(${batch.map(([place]) => place)}::tid[])`,
      );
      yield found.map(([line]) => line as string);
    }
  }
  transaction.defer(sql`close places`);
}
