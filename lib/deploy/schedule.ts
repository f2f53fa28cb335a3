// The job that calls the function, and what it reads from Vault.
import { readFileSync } from "node:fs";
import type { Database } from "../db/database.ts";
import { DatabaseError } from "../db/errors.ts";
import { constant, spelled, sql } from "../db/sql.ts";
import { transact, type Transaction } from "../db/transaction.ts";
import { SetupError } from "../values/errors.ts";

// Littoral's own copy: an app's may be an older release's.
const SCRIPT = new URL(
  "../../supabase/migrations/20261220000000_schedule_littoral.sql",
  import.meta.url,
);

export interface Schedule {
  readonly address: string;
  readonly cronSecret: string;
  /** Null forgets the stored one, and undefined keeps it. */
  readonly region: string | null | undefined;
  readonly hasJob: boolean;
}

/** The `CRON_SECRET` that the job sends today. */
export function storedCronSecret(database: Database): Promise<string | undefined> {
  return inTransaction(database, "read", async (transaction) => {
    const [row] = await transaction.query(sql`
      select decrypted_secret from vault.decrypted_secrets where name = 'littoral_cron_secret'`);
    return row?.[0]?.toString();
  });
}

/** Stores it all or nothing. With `rollback`, it only proves that it could. */
export function saveSchedule(
  database: Database,
  { address, cronSecret, region, hasJob }: Schedule,
  mode: "write" | "rollback",
): Promise<void> {
  return inTransaction(database, mode, async (transaction) => {
    await store(transaction, "littoral_url", address);
    await store(transaction, "littoral_cron_secret", cronSecret);
    if (region !== undefined) await store(transaction, "littoral_region", region);
    await (hasJob ? addJob(transaction) : removeJob(transaction));
  });
}

async function store(transaction: Transaction, name: string, value: string | null): Promise<void> {
  if (value === null) {
    await transaction.query(sql`delete from vault.secrets where name = ${name}`);
    return;
  }
  const updated = await transaction.query(
    sql`select vault.update_secret(id, ${value}) from vault.decrypted_secrets where name = ${name}`,
  );
  if (!updated.length) await transaction.query(sql`select vault.create_secret(${value}, ${name})`);
}

async function addJob(transaction: Transaction): Promise<void> {
  // A prepared statement is only one, but EXECUTE takes a whole script.
  const block = spelled(sql`begin execute ${constant(readFileSync(SCRIPT, "utf8"))}; end`);
  await transaction.query(sql`do ${constant(block)}`);
}

async function removeJob(transaction: Transaction): Promise<void> {
  if (!(await transaction.query(sql`select from pg_extension where extname = 'pg_cron'`)).length) {
    return;
  }
  await transaction.query(
    sql`select cron.unschedule(jobid) from cron.job where jobname = 'littoral-drain'`,
  );
}

async function inTransaction<T>(
  database: Database,
  mode: "read" | "write" | "rollback",
  work: (transaction: Transaction) => Promise<T>,
): Promise<T> {
  try {
    return await transact(database, { mode, isolation: "read committed" }, work);
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    throw new SetupError(
      `The database says: ${error.message}\nThe schedule needs Vault, pg_cron and pg_net. DATABASE_URL must name the project's database "postgres", and its user "postgres".`,
    );
  }
}
