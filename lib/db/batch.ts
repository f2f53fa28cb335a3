// What a transaction sends around the statements that it is asked for.
import type { Rows } from "./connection.ts";
import { type DatabaseError, hasCode, MissedTurn, SQLSTATE } from "./errors.ts";
import type { Habit } from "./habit.ts";
import { hasParcel } from "./pieces.ts";
import { compile, NOTHING, raw, type Sql, sql, type Statement } from "./sql.ts";

/** Turns PostgreSQL's refusal into the error that the caller should see, if it knows one. */
export type Explain = (error: DatabaseError) => Error | undefined;

export interface TransactionOptions {
  /** `rollback` may write, but keeps nothing. */
  readonly mode: "read" | "write" | "rollback";
  readonly isolation?: "repeatable read" | "read committed";
  /** An expression for the first statement. If it fails, nothing else runs. */
  readonly guard?: Sql;
  /** Lets a first statement go without BEGIN. Should a second follow, it is a `FailedShortcut`. */
  readonly habit?: Habit;
  readonly explain?: Explain;
  /** Waits for the others that take turns, on any server, and then sees what they have committed. */
  readonly takesTurn?: boolean;
}

export interface Queued {
  readonly statement: Statement;
  readonly explain?: Explain;
  readonly resolve?: (rows: Rows) => void;
  readonly reject?: (error: unknown) => void;
}

export function queued(piece: Sql, explain?: Explain): Queued {
  const statement = compile(piece);
  if (statement instanceof Promise) throw new TypeError("Settle a statement before deferring it.");
  return { statement, explain };
}

export const COMMIT: Queued = queued(raw("commit"));
const READ_ONLY = raw(", set_config('transaction_read_only', 'on', true)");

// Unlike an advisory lock, LOCK waits before the snapshot is taken. This mode stops no read or write.
const TURN = [
  queued(raw("set local lock_timeout = '3s'")),
  queued(
    raw("lock littoral.littoral_state in share update exclusive mode"),
    (error) => hasCode(error, SQLSTATE.lockTimeout) ? new MissedTurn() : undefined,
  ),
];

export function opening(options: TransactionOptions): Queued[] {
  const { mode, isolation = "repeatable read", guard, takesTurn } = options;
  const access = mode === "read" ? "read only" : "read write";
  const begin = queued(raw(`begin isolation level ${isolation} ${access}`));
  return [begin, ...takesTurn ? TURN : [], ...guard ? [queued(sql`select ${guard}`)] : []];
}

/** Whether these need no BEGIN if nothing follows them. PostgreSQL makes a transaction of a batch. */
export function canGoBare({ mode }: TransactionOptions, asked: readonly Queued[]): boolean {
  return asked.length <= 1 && asked.every(({ statement, resolve }) =>
    // A write that has waited for a lock may answer otherwise than it would from one snapshot.
    (mode === "write" ? !resolve : statement.text.startsWith("select ")) && !hasParcel(statement)
  );
}

export function bareOpening({ mode, guard }: TransactionOptions): Queued[] {
  return guard ? [queued(sql`select ${guard}${mode === "write" ? NOTHING : READ_ONLY}`)] : [];
}
