import type { Call } from "../call/call.ts";
import { DueTasks } from "../call/due-tasks.ts";
import { NOW, sql, typed, typedList } from "../db/sql.ts";
import { timedelta } from "../fields/moments.ts";
import { callOf } from "../orm/env.ts";
import type { Context } from "../typing/context.ts";
import type { Env } from "../typing/env.ts";
import type { Method } from "../typing/method.ts";
import type { Target } from "../typing/rows.ts";
import { chunks, type Dictionary, distinct } from "../values/collections.ts";
import { locating } from "../values/errors.ts";
import * as expect from "../values/expect.ts";
import { idsOf } from "../values/identity.ts";
import { checkLimit } from "../values/limits.ts";
import { secondsOf, type Temporal } from "../values/temporal.ts";
import { encodeWire } from "../wire/json.ts";

/** What a task keeps in its column `data`. */
export interface Payload {
  readonly ids: readonly number[];
  readonly args: readonly unknown[];
  readonly context: Dictionary;
  /** Tells a public route's task from the system's, since neither has an author. */
  readonly byNobody?: true;
}

const DURATION = timedelta("Duration");

/**
 * Queues a method on some records, with this user and context. The task exists only if the call
 * commits. The context's `queue_` keys say when it runs, and on how many records at a time.
 */
export function enqueue<N extends string, Args extends unknown[]>(
  env: Env,
  method: Method<N, Args>,
  rows: readonly Target<NoInfer<N>>[],
  ...args: NoInfer<Args>
): Promise<void> {
  const call = callOf(env);
  return call.watch(
    insertTasks(call, method, rows, args),
    `enqueue() of ${method.model}.${method.name}`,
  );
}

/** Queues a method with no records, for which `enqueue` would queue nothing. */
export function enqueueAlone(
  call: Call,
  method: Pick<Method, "model" | "name">,
  ...args: unknown[]
): Promise<void> {
  return insertTasks(call, method, [], args, { evenIfEmpty: true });
}

async function insertTasks(
  call: Call,
  method: Pick<Method, "model" | "name">,
  rows: unknown,
  args: readonly unknown[],
  { evenIfEmpty = false } = {},
): Promise<void> {
  const { work, author, registry, catalog, context, transaction } = call;
  const declared = registry.model(method.model).methods.get(method.name);
  if (!declared) {
    throw new TypeError(`${method.model} has no method ${method.name}. Is its module active?`);
  }
  const ids = distinct(idsOf(rows, method.model));
  if (declared.takesRows && !ids.length && !evenIfEmpty) return;
  const { name, delay, expected, lease, batch } = optionsIn(
    context,
    catalog.settings.queueBatchSize,
  );
  // What belongs to this call alone would mislead a task, or the tasks that it queues.
  const kept = Object.entries(context).filter(([key]) => !/^(queue_|_timestamp$)/.test(key));
  const byNobody = author === null && !call.rights.user.isAdministrator || undefined;
  const payloads = (batch && ids.length ? chunks(ids, batch) : [ids])
    .map((ids) =>
      encodeWire({ ids, args, context: Object.fromEntries(kept), byNobody } satisfies Payload)
    );
  const inserted = await transaction.query(sql`
    insert into littoral.ir_queue (create_uid, create_date, name, model, method, data, state, attempts,
      scheduled_at, expected_at, lease_seconds)
    select ${typed(author, "integer")}, moment, ${name},
      ${method.model}, ${method.name}, data, 'pending', 0,
      moment + coalesce(${typed(delay, "interval")}, '0'), moment + ${typed(expected, "interval")},
      ${typed(lease && Math.max(1, Math.ceil(secondsOf(lease))), "integer")}
    from (select ${NOW}) now(moment), unnest(${typedList(payloads, "text")}) data
    returning id`);
  if (delay && delay.sign > 0) return;
  for (const [id] of inserted) work.of(DueTasks).add(id as number);
}

interface Options {
  readonly name: string;
  readonly delay?: Temporal.Duration;
  readonly expected?: Temporal.Duration;
  readonly lease?: Temporal.Duration;
  readonly batch?: number;
}

function duration(value: unknown): Temporal.Duration {
  const parsed = DURATION.type.parse(value, DURATION) as Temporal.Duration;
  checkLimit("days to a task", Math.abs(parsed.days));
  return parsed;
}

function optionsIn(context: Context, usualBatch: number): Options {
  const read = <T>(key: string, parse: expect.Parser<T>): T | undefined =>
    locating(() => `The context's ${key}`, () => expect.optional(parse)(context[key]));
  return {
    name: read("queue_name", expect.text) || "default",
    delay: read("queue_scheduled_at", duration),
    expected: read("queue_expected_at", duration),
    lease: read("queue_lease", duration),
    batch: read("queue_batch", (size) => size === true ? usualBatch : expect.count(size || 0)),
  };
}
