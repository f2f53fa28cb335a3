import type { Database } from "../db/database.ts";
import { identifier, inSchema, join, raw, sql } from "../db/sql.ts";
import { transact, type Transaction } from "../db/transaction.ts";
import type { Progress } from "../exchange/progress.ts";
import { STORAGE_FORMAT } from "../registry/fingerprint.ts";
import { SetupError } from "../values/errors.ts";
import { BYTES_AT_ONCE } from "./backup.ts";
import { BACKUP_FORMAT, damaged, type Header, readLines } from "./file.ts";
import { fixSpelling, type Table } from "./schema.ts";

/** Fills an empty database from a backup, in one transaction. Answers with the number of rows. */
export async function restoreBackup(
  database: Database,
  path: string,
  progress: Progress,
): Promise<number> {
  const header = await checked(path);
  await transact(database, { mode: "write", isolation: "read committed" }, async (transaction) => {
    fixSpelling(transaction);
    const taken = await transaction.query(
      sql`select from pg_class where relnamespace = to_regnamespace('littoral') limit 1`,
    );
    if (taken.length) {
      throw new SetupError(
        "The database is not empty. Restore into a new one. Nothing was changed.",
      );
    }
    await runAll(transaction, ["create schema if not exists littoral", ...header.before]);
    let done = 0;
    for await (const [table, lines] of batchesIn(path, header)) {
      await insert(transaction, table, lines);
      progress(done += lines.length, header.rows);
    }
    await runAll(transaction, [
      ...header.after,
      ...header.tables.map(({ name }) => `analyze littoral."${name.replaceAll('"', '""')}"`),
    ]);
  });
  return header.rows;
}

/** Reads the whole file once, so that nothing of a damaged one is run. */
async function checked(path: string): Promise<Header> {
  let first: string | undefined;
  for await (const line of readLines(path)) first ??= line;
  if (!first?.startsWith('{"littoral_backup":')) throw damaged(path, "it has no header");
  const header: Header = JSON.parse(first);
  if (header.littoral_backup > BACKUP_FORMAT || header.storage_format > STORAGE_FORMAT) {
    throw new SetupError(`${path} was written by a later Littoral. Upgrade, and restore it then.`);
  }
  return header;
}

async function runAll(transaction: Transaction, statements: readonly string[]): Promise<void> {
  for (const statement of statements) transaction.defer(raw(statement));
  await transaction.flush();
}

async function* batchesIn(path: string, { tables }: Header): AsyncGenerator<[Table, string[]]> {
  let [table, lines, bytes]: [Table | undefined, string[], number] = [undefined, [], 0];
  for await (const line of readLines(path)) {
    const isRow = line.startsWith("[");
    if (lines.length && (!isRow || bytes + line.length > BYTES_AT_ONCE)) {
      yield [table!, lines];
      [lines, bytes] = [[], 0];
    }
    if (isRow) lines.push(line), bytes += line.length;
    else {
      const named = JSON.parse(line).table;
      table = tables.find(({ name }) => name === named);
    }
  }
  if (lines.length) yield [table!, lines];
}

async function insert(
  transaction: Transaction,
  { name, columns }: Table,
  lines: readonly string[],
): Promise<void> {
  const values = columns.map(([, type], at) => raw(`(line ->> ${at})::${type}`));
  await transaction.query(
    sql`insert into ${inSchema(name)} (${join(columns.map(([column]) => identifier(column)))})
    select ${join(values)} from jsonb_array_elements(${`[${lines.join()}]`}::jsonb) line`,
  );
}
