import process from "node:process";
import { CommitInDoubt, Slip } from "../values/errors.ts";
import {
  bareOpening,
  canGoBare,
  COMMIT,
  type Explain,
  opening,
  type Queued,
  queued,
  type TransactionOptions,
} from "./batch.ts";
import type { Connection, Rows } from "./connection.ts";
import type { Database } from "./database.ts";
import {
  ConnectionError,
  DatabaseError,
  FailedShortcut,
  hasCode,
  MissedTurn,
  SQLSTATE,
} from "./errors.ts";
import { compile, raw, type Sql, type Statement } from "./sql.ts";

function ended(): Error {
  return new Slip("The transaction has ended. Is an await missing?");
}

/**
 * One transaction that spends as few round trips as it can. BEGIN and the guard travel with the
 * first statement, and statements asked for in the same tick travel together. Only one batch is
 * ever in flight: some poolers hang on a second. A single statement needs no BEGIN.
 */
export class Transaction {
  /** The round trips that the caller has waited for. */
  roundTrips = 0;
  /** What made this transaction unable to commit. */
  failure: unknown;

  #connection: Connection | undefined;
  #queue: Queued[] = [];
  #sequel: Queued | undefined;
  #observed: Statement[] | undefined;
  #flight: Promise<unknown> = Promise.resolve();
  #isScheduled = false;
  #isOpen = false;
  /** Whether it has gone without BEGIN, and so has ended with its first batch. */
  #isBare = false;
  #isOneStatement = true;
  #isGuarded = false;
  #isPresumed = false;
  #isFinished = false;
  #depth = 0;

  constructor(private readonly database: Database, readonly options: TransactionOptions) {}

  /** Runs a statement with the others of this tick. */
  query(piece: Sql, explain?: Explain): Promise<Rows> {
    const statement = compile(piece);
    if (!(statement instanceof Promise)) return this.#ask(statement, explain);
    return statement.then((settled) => this.#ask(settled, explain));
  }

  /** Sends a statement with the next batch, at the latest with COMMIT. If it fails, that fails. */
  defer(piece: Sql, explain?: Explain): void {
    this.#queue.push(queued(piece, explain));
  }

  /** Runs a last statement and commits, in one round trip. */
  async commitWith(piece: Sql, explain?: Explain): Promise<Rows> {
    const compiled = compile(piece);
    const statement = compiled instanceof Promise ? await compiled : compiled;
    const answer = new Promise<Rows>((resolve, reject) => {
      this.#queue.push({ statement, explain, resolve, reject });
    });
    const [rows] = await Promise.all([answer, this.#flush(this.options.mode !== "rollback")]);
    this.close();
    return rows;
  }

  /**
   * Lets a statement travel behind COMMIT, as a transaction of its own. Its failure is not this
   * one's: `onRows` is then never called.
   */
  followWith(piece: Sql, onRows: (rows: Rows) => void): void {
    this.#sequel = { ...queued(piece), resolve: onRows };
  }

  /** Waits until the guard has passed. */
  async confirm(): Promise<void> {
    if (this.options.guard && !this.#isGuarded && !this.#isPresumed) await this.#flush();
  }

  /** Lets `confirm` return at once. The guard still runs, before any other statement. */
  presumeGuard(): void {
    this.#isPresumed = true;
  }

  /** For SQL that might do what only a ROLLBACK undoes, even where it may not write. */
  requireBegin(): void {
    this.#isOneStatement = false;
  }

  /** Gives up the work, but still learns what the guard says: not even a refusal may go unguarded. */
  async abandon(error: unknown): Promise<void> {
    this.#drop(error);
    await this.#flight;
    if (this.roundTrips || isTransient(this.failure)) return;
    this.failure = undefined;
    await this.#flush().catch(() => {});
  }

  /** Sends what is deferred, and waits for it. */
  flush(): Promise<void> {
    return this.#flush();
  }

  /** What `work` gives, and the text of each statement that it has asked for. */
  async observing<T>(work: () => Promise<T>): Promise<[T, string[]]> {
    const statements: Statement[] = this.#observed = [];
    try {
      return [await work(), statements.map(({ text }) => text)];
    } finally {
      this.#observed = undefined;
    }
  }

  /** Forbids COMMIT, even if somebody catches the error. */
  doom(error: unknown): void {
    this.failure ??= error;
  }

  /** Runs `work` in a savepoint: if it fails, its changes are undone and the rest stands. */
  async attempt<T>(work: () => Promise<T>): Promise<T> {
    // Each depth has its own name: a failure drops what is deferred, an inner rollback included.
    const name = `attempt_${this.#depth}`;
    await this.query(raw(`savepoint ${name}`));
    this.#depth++;
    try {
      const result = await work();
      await this.query(raw(`release ${name}`));
      return result;
    } catch (error) {
      await this.#flight;
      if (isTransient(this.failure)) throw this.failure;
      this.#drop(error);
      this.failure = undefined;
      this.defer(raw(`rollback to ${name}`));
      this.defer(raw(`release ${name}`));
      throw error;
    } finally {
      this.#depth--;
    }
  }

  /** Ends well. Only a transaction that may have written waits for the answer. */
  async commit(): Promise<void> {
    if (this.#isFinished) return;
    const { mode } = this.options;
    await this.#flush(
      mode === "write" || !this.#isOpen && (mode === "read" || !this.#queue.length),
    );
    this.close();
  }

  /** Undoes whatever is not committed, and gives the connection back. */
  close(): void {
    if (this.#isFinished) return;
    this.#isFinished = true;
    this.options.habit?.note(this.#isOneStatement);
    if (this.#queue.length) this.#drop(ended());
    this.#flight = this.#flight.then(() => this.#connection?.release(this.#isOpen));
  }

  #ask(statement: Statement, explain?: Explain): Promise<Rows> {
    return new Promise((resolve, reject) => {
      if (this.#isFinished) throw ended();
      this.#observed?.push(statement);
      this.#queue.push({ statement, explain, resolve, reject });
      if (this.#isScheduled) return;
      this.#isScheduled = true;
      // After the promises of this tick have run, and without the delay of a timer.
      queueMicrotask(() =>
        process.nextTick(() => {
          this.#isScheduled = false;
          if (this.#queue.some((item) => item.resolve)) this.#flush().catch(() => {});
        })
      );
    });
  }

  #drop(error: unknown): void {
    for (const item of this.#queue.splice(0)) item.reject?.(error);
  }

  #flush(isLast: boolean = false): Promise<void> {
    const sent = this.#flight.then(() => this.#send(isLast));
    this.#flight = sent.catch(() => {});
    return sent;
  }

  async #send(isLast: boolean): Promise<void> {
    const commits = isLast && this.options.mode !== "rollback";
    const awaitsGuard = this.options.guard && !this.#isGuarded;
    const isIdle = this.#isFinished ||
      !(this.#queue.length || awaitsGuard || commits && this.#isOpen);
    if (!isIdle) {
      this.#isOneStatement &&= !this.roundTrips;
      this.failure ??= this.#isBare ? new FailedShortcut() : this.database.refusal;
    }
    if (this.failure) {
      this.#drop(this.failure);
      throw this.failure;
    }
    if (isIdle) return;
    let batch: Queued[] = [];
    try {
      this.#connection ??= await this.database.connect();
      batch = this.#nextBatch(isLast, commits);
      this.#isOpen = !this.#isBare;
      this.roundTrips++;
      const results = await this.#connection.batch(batch.map((item) => item.statement));
      this.#isGuarded = true;
      this.#isOpen &&= !commits;
      batch.forEach((item, at) => item.resolve?.(results[at]));
    } catch (error) {
      if (this.#sequel && error instanceof DatabaseError && batch[error.index] === this.#sequel) {
        this.#isOpen = false;
        return;
      }
      this.failure = this.#explain(error, batch, commits);
      for (const item of batch) item.reject?.(this.failure);
      this.#drop(this.failure);
      throw this.failure;
    }
  }

  #nextBatch(isLast: boolean, commits: boolean): Queued[] {
    const { options } = this;
    const asked = this.#queue.splice(0);
    const isLikelyLast = options.mode !== "write" && options.habit?.isOneStatement === true;
    this.#isOneStatement &&= canGoBare(options, asked);
    this.#isBare = this.#isOneStatement && (isLast || isLikelyLast) && !this.#sequel;
    if (this.#isBare) return [...bareOpening(options), ...asked];
    const batch = [...this.#isOpen ? [] : opening(options), ...asked, ...commits ? [COMMIT] : []];
    // A batch that fails gives no rows at all, so no sequel joins one whose rows are awaited.
    if (commits && this.#sequel && !batch.some((item) => item.resolve)) batch.push(this.#sequel);
    return batch;
  }

  #explain(error: unknown, batch: Queued[], commits: boolean): unknown {
    if (error instanceof ConnectionError) {
      const mayHaveWritten = commits && error.wasConnected && this.options.mode === "write";
      return mayHaveWritten ? new CommitInDoubt() : error;
    }
    if (!(error instanceof DatabaseError)) return error;
    if (this.#isBare && this.options.mode === "rollback" && error.code === SQLSTATE.readOnly) {
      this.#isOneStatement = false;
      return new FailedShortcut();
    }
    return batch[error.index]?.explain?.(error) ?? this.options.explain?.(error) ?? error;
  }
}

/** Whether the same work may well succeed in a new transaction. */
export function isTransient(error: unknown): boolean {
  if (error instanceof ConnectionError || error instanceof FailedShortcut) return true;
  if (error instanceof MissedTurn) return true;
  // A migration changed a column's type under a prepared statement.
  if (hasCode(error, SQLSTATE.stalePlan)) return error.message.startsWith("cached plan");
  const { serialization, deadlock, staleEpoch } = SQLSTATE;
  return hasCode(error, serialization, deadlock, staleEpoch);
}

/** Runs `work` in a transaction, and commits if it succeeds. */
export async function transact<T>(
  database: Database,
  options: TransactionOptions,
  work: (transaction: Transaction) => Promise<T>,
): Promise<T> {
  const transaction = new Transaction(database, options);
  try {
    const result = await work(transaction);
    await transaction.commit();
    return result;
  } finally {
    transaction.close();
  }
}
