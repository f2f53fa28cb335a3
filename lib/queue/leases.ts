// The statements that move a task between its states. `scheduled_at` is when it may next be taken:
// its start while it is pending, and the end of its lease while it runs.
import type { Database } from "../db/database.ts";
import { hasCode, SQLSTATE } from "../db/errors.ts";
import {
  and,
  compile,
  constant,
  join,
  NOW,
  or,
  raw,
  type Sql,
  sql,
  TRUE,
  typedList,
} from "../db/sql.ts";
import type { Transaction } from "../db/transaction.ts";

export interface QueueSettings {
  readonly queueLeaseSeconds: number;
  readonly queueAttempts: number;
  readonly queueRetrySeconds: number;
}

/** A task that a drain holds, for one attempt. */
export interface Lease {
  readonly id: number;
  readonly attempt: number;
  readonly seconds: number;
  readonly user: number;
  readonly model: string;
  readonly method: string;
  readonly data: string;
  /** The database's epoch when the task was taken. */
  readonly epoch: bigint;
  /** When it runs out, by `performance.now`. */
  readonly deadline: number;
}

/** Which tasks a drain may take. */
export interface Filter {
  readonly queues?: readonly string[];
  readonly ids?: readonly number[];
}

// Unlike the clock, this can bound an index scan.
const STARTED = sql`(statement_timestamp() at time zone 'UTC')`;

// A lease that a crash loses only lets its task start again, so it need not wait for the disk.
const SKIP_DISK = sql`set_config('synchronous_commit', 'off', true)`;

const IS_PENDING = sql`state = 'pending'`;
const RANK = sql`coalesce(expected_at, create_date), id`;

function matching({ queues, ids }: Filter): Sql {
  return and([
    queues ? sql`name = any(${typedList(queues, "text")})` : TRUE,
    ids ? sql`id = any(${typedList(ids, "integer")})` : TRUE,
  ]);
}

function isHeld({ id, attempt }: Lease): Sql {
  return sql`id = ${id} and attempts = ${attempt} and state = 'running'`;
}

function leaseOf([id, attempt, seconds, user, model, method, data, epoch]: unknown[]): Lease {
  const deadline = performance.now() + Number(seconds) * 1000;
  const lease = { id, attempt, seconds, user, model, method, data, deadline };
  return { ...lease, epoch: BigInt(`${epoch}`) } as Lease;
}

export class Leases {
  constructor(private readonly database: Database, private readonly settings: QueueSettings) {}

  /**
   * Takes tasks that are due or, with `running`, whose lease has run out. The attempt is counted
   * before it starts, so that a task that kills its process still runs out of attempts.
   */
  async claim(state: "pending" | "running", filter: Filter, most: number): Promise<Lease[]> {
    const isOpen = state === "pending"
      ? IS_PENDING
      : sql`state = 'running' and attempts < ${this.settings.queueAttempts}`;
    return (await this.#commit(this.#claiming(isOpen, filter, most))).map(leaseOf);
  }

  /** Takes due tasks, if it can, in the round trip that commits another. */
  claimBehind(
    transaction: Transaction,
    filter: Filter,
    most: number,
    onLeases: (leases: Lease[]) => void,
  ): void {
    // A crash costs an attempt even of a task that only waits in line, so that is never its last.
    const isOpen = most === 1
      ? IS_PENDING
      : sql`${IS_PENDING} and attempts < ${this.settings.queueAttempts - 1}`;
    transaction.followWith(
      this.#claiming(isOpen, filter, most),
      (rows) => onLeases(rows.map(leaseOf)),
    );
  }

  #claiming(isOpen: Sql, filter: Filter, most: number): Sql {
    const seconds = sql`coalesce(lease_seconds, ${this.settings.queueLeaseSeconds})`;
    const isDue = and([isOpen, sql`scheduled_at <= ${STARTED}`, matching(filter)]);
    // As a parameter, it would have the statement planned anew each time.
    const limit = raw(most.toFixed());
    return sql`
      with claimed as (
        update littoral.ir_queue set state = 'running', attempts = attempts + 1, dequeued_at = ${STARTED},
          scheduled_at = ${STARTED} + ${seconds} * interval '1 second'
        where id = any(array(
          select id from littoral.ir_queue where ${isDue}
          order by ${RANK} limit ${limit} for update skip locked))
        returning *)
      select id, attempts, ${seconds}, coalesce(create_uid, 0), model, method, data,
        (select epoch from littoral.littoral_state), ${SKIP_DISK}
      from claimed order by ${RANK}`;
  }

  /** Fails the tasks whose last attempt never came back. Answers with how many. */
  async failAbandoned(filter: Filter): Promise<number> {
    const rows = await this.#commit(sql`
      update littoral.ir_queue set state = 'failed',
        error = 'Its last attempt did not end within its lease. It may have killed its process.'
      where id = any(array(
        select id from littoral.ir_queue
        where state = 'running' and attempts >= ${this.settings.queueAttempts} and scheduled_at <= ${STARTED}
          and ${matching(filter)}
        for update skip locked))
      returning id`);
    return rows.length;
  }

  /** Notes a failed attempt, unless the task has passed to another drain. Each wait is four times the last. */
  async giveBack(lease: Lease, error: string): Promise<"retried" | "failed" | "lost"> {
    const { queueAttempts, queueRetrySeconds } = this.settings;
    const isLast = lease.attempt >= queueAttempts;
    const wait = Math.min(queueRetrySeconds * 4 ** (lease.attempt - 1), 86_400);
    const rows = await this.#commit(sql`
      update littoral.ir_queue set state = ${isLast ? "failed" : "pending"}, error = ${error},
        scheduled_at = ${STARTED} + ${wait} * interval '1 second'
      where ${isHeld(lease)} returning id`);
    return !rows.length ? "lost" : isLast ? "failed" : "retried";
  }

  /** Ends a lease without counting its attempt. The task is then taken alone, as after a crash. */
  async putOff(lease: Lease): Promise<void> {
    await this.#commit(sql`
      update littoral.ir_queue set attempts = attempts - 1, scheduled_at = ${STARTED} where ${
      isHeld(lease)
    }`);
  }

  /** Undoes the claim of tasks that have not started. */
  async release(leases: readonly Lease[]): Promise<void> {
    await this.#commit(sql`
      update littoral.ir_queue
      set state = 'pending', attempts = attempts - 1, scheduled_at = ${STARTED}, dequeued_at = null
      where ${or(leases.map(isHeld))}`);
  }

  /** Whether a drain would find anything to take. */
  async areDue(filter: Filter): Promise<boolean> {
    const due = ["pending", "running"].map((state) =>
      sql`
      select from littoral.ir_queue
      where state = ${constant(state)} and scheduled_at <= ${STARTED} and ${matching(filter)}`
    );
    return (await this.#commit(sql`${join(due, " union all ")} limit 1`)).length > 0;
  }

  /** Runs one statement as a transaction of its own. */
  async #commit(statement: Sql): Promise<unknown[][]> {
    const connection = await this.database.connect();
    try {
      return (await connection.batch([await compile(statement)]))[0];
    } catch (error) {
      // This happens only where a database's default isolation is stricter than PostgreSQL's.
      if (!hasCode(error, SQLSTATE.serialization)) throw error;
    } finally {
      connection.release();
    }
    return await this.#commit(statement);
  }
}

/** For the task's own transaction: marks it done, or fails that transaction if the lease has passed on. */
export function finishing(lease: Lease): Sql {
  return sql`
    with finished as (
      update littoral.ir_queue set state = 'done', finished_at = ${NOW}, error = null
      where ${isHeld(lease)} returning id)
    select littoral.refuse() where not exists (select from finished)`;
}

/** Fails the transaction unless the lease still holds. It takes no lock, so the lease can still pass on. */
export function holding(lease: Lease): Sql {
  return sql`
    select littoral.refuse()
    where not exists (select from littoral.ir_queue where ${isHeld(lease)})`;
}
