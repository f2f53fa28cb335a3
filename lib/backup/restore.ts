import type { Database } from "../db/database.ts";
import { hasCode, SQLSTATE } from "../db/errors.ts";
import { identifier, inSchema, join, raw, sql } from "../db/sql.ts";
import { transact, type Transaction } from "../db/transaction.ts";
import type { Progress } from "../exchange/progress.ts";
import { STORAGE_FORMAT } from "../registry/fingerprint.ts";
import { SetupError } from "../values/errors.ts";
import { BYTES_AT_ONCE } from "./backup.ts";
import { BACKUP_FORMAT, damaged, type Header, OPENING, readLines } from "./file.ts";
import { fixSpelling, type Table } from "./schema.ts";

/** No such schema, table, function, or other object such as a type or an operator class. */
const LACKING = [SQLSTATE.noSchema, SQLSTATE.noTable, "42883", "42704"];

export interface Restored {
  readonly rows: number;
  /** The statements that need something which this database lacks, each with what that is. */
  readonly leftOut: readonly string[];
}

/** Fills an empty database from a backup, in one transaction. */
export async function restoreBackup(
  database: Database,
  path: string,
  progress: Progress,
): Promise<Restored> {
  const header = await checked(path);
  return await transact(
    database,
    { mode: "write", isolation: "read committed" },
    async (transaction) => {
      fixSpelling(transaction);
      const taken = await transaction.query(
        sql`select from pg_class where relnamespace = to_regnamespace('littoral') limit 1`,
      );
      if (taken.length) {
        throw new SetupError(
          "The database is not empty. Restore into a new one. Nothing was changed.",
        );
      }
      await runAll(transaction, ["create schema if not exists littoral", ...header.before])
        .catch((error) => {
          if (!hasCode(error, ...LACKING)) throw error;
          throw new SetupError(
            `The backup's tables cannot be made: ${error.message}. Create that first. Nothing was changed.`,
          );
        });
      let done = 0;
      for await (const [table, lines] of batchesIn(path, header)) {
        await insert(transaction, table, lines);
        progress(done += lines.length, header.rows);
      }
      const leftOut = await runWhatFits(transaction, header.after);
      for (const { name } of header.tables) transaction.defer(sql`analyze ${inSchema(name)}`);
      return { rows: header.rows, leftOut };
    },
  );
}

/** Reads the whole file once, so that nothing of a damaged one is run. */
async function checked(path: string): Promise<Header> {
  let first: string | undefined;
  for await (const line of readLines(path)) first ??= line;
  if (!first?.startsWith(OPENING)) throw damaged(path, "it has no header");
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

/** An index made by hand may need an extension, and must not keep the rows from being restored. */
async function runWhatFits(
  transaction: Transaction,
  statements: readonly string[],
): Promise<string[]> {
  try {
    await transaction.attempt(() => runAll(transaction, statements));
    return [];
  } catch (error) {
    if (!hasCode(error, ...LACKING)) throw error;
    if (statements.length === 1) return [`${statements[0]} (${error.message})`];
    const half = statements.length >> 1;
    return [
      ...await runWhatFits(transaction, statements.slice(0, half)),
      ...await runWhatFits(transaction, statements.slice(half)),
    ];
  }
}

async function* batchesIn(path: string, { tables }: Header): AsyncGenerator<[Table, string[]]> {
  let [table, lines, bytes]: [Table | undefined, string[], number] = [undefined, [], 0];
  for await (const line of readLines(path)) {
    const isRow = line.startsWith("[");
    if (lines.length && (!isRow || bytes + line.length > BYTES_AT_ONCE)) {
      yield [table!, lines];
      [lines, bytes] = [[], 0];
    }
    if (isRow) {
      lines.push(line);
      bytes += line.length;
    } else {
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
