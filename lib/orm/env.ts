import { Call } from "../call/call.ts";
import { failingLast } from "../call/awaiting.ts";
import { attempt } from "../call/savepoint.ts";
import { Standing } from "../call/standing.ts";
import { warn } from "../call/warnings.ts";
import { speaking } from "../call/wording.ts";
import { type Given, Work } from "../call/work.ts";
import type { Rows } from "../db/connection.ts";
import type { Sql } from "../db/sql.ts";
import { splitReference } from "../fields/reference.ts";
import type { Context } from "../typing/context.ts";
import type { AnyRow, Env, User } from "../typing/env.ts";
import type { Method } from "../typing/method.ts";
import type { Records } from "../typing/records.ts";
import type { Awaitable } from "../values/collections.ts";
import { Slip } from "../values/errors.ts";
import { SOURCE_LANGUAGE } from "../values/language.ts";
import { type Temporal, todayIn, utcNow } from "../values/temporal.ts";
import { ModelRecords } from "./records.ts";
import type { Row } from "./rows/row.ts";
import { callMethod } from "./write/methods.ts";

/** A call as modules see it. Here the typed API meets the untyped core, hence the casts. */
export class CallEnv implements Env {
  readonly #call: Call;

  constructor(call: Call) {
    this.#call = call;
  }

  /** The first `Call` of an attempt. */
  static begin(given: Omit<Given, "envOf">, context: Context, isChecked: boolean): Call {
    return new Call(new Work({ ...given, envOf: (call) => new CallEnv(call) }), context, isChecked);
  }

  /** The way back from what a module hands to the framework. */
  static callOf(env: Env): Call {
    return (env as CallEnv).#call;
  }

  get user(): User {
    return this.#call.rights.user;
  }

  get context(): Context {
    return this.#call.context;
  }

  model<N>(name: N): Records<N> {
    return this.#records(name) as never;
  }

  withContext(context: Context): Env {
    return this.#call.withContext(context).env;
  }

  inLanguage<T>(code: string | null | undefined, work: (env: Env) => Awaitable<T>): Promise<T> {
    const call = this.#call.withContext({ language: code || SOURCE_LANGUAGE });
    return call.watch(speaking(call, code, () => work(call.env)));
  }

  asCaller(): Env {
    return this.#call.checked.env;
  }

  get timeZone(): string {
    return this.#call.timeZone;
  }

  today(): Temporal.PlainDate {
    this.#call.work.of(Standing).hasReadClock = true;
    return todayIn(this.timeZone);
  }

  now(): Temporal.PlainDateTime {
    this.#call.work.of(Standing).hasReadClock = true;
    return utcNow();
  }

  ref(name: string): number {
    return this.#call.catalog.ref(name);
  }

  setting<Fallback extends string | null>(name: string, fallback?: Fallback): string | Fallback {
    const value = this.#call.catalog.settings.variable(name);
    if (value !== undefined) return value;
    if (fallback !== undefined) return fallback;
    throw new Slip(`The variable ${name} is not set. Give it a value.`);
  }

  async follow(reference: string | null): Promise<AnyRow | null> {
    const [name, id] = splitReference(reference ?? "");
    if (!this.#call.registry.models.has(name)) return null;
    const everything = this.withContext({ active_test: false }) as CallEnv;
    return await everything.#records(name).find([["id", "=", id]]) as AnyRow | null;
  }

  call<N, Args extends unknown[], Result>(
    method: Method<N, Args, Result>,
    rows: readonly unknown[],
    ...args: Args
  ): Promise<Result> {
    if (typeof method !== "object") {
      throw new TypeError("env.call() takes what method() or button() gave, and not a name.");
    }
    const running = callMethod(this.#call, method as Method, rows as Row[], args);
    return this.#call.watch(
      running as Promise<Result>,
      `env.call() of ${method.model}.${method.name}`,
    );
  }

  warn(about: unknown, message: string, description?: string): Promise<void> {
    return this.#call.watch(warn(this.#call, about, message, description), "env.warn()");
  }

  attempt<T>(work: () => Promise<T>): Promise<T> {
    return this.#call.watch(attempt(this.#call.work, () => failingLast(work)), "env.attempt()");
  }

  query<T>(statement: Sql): Promise<T[]> {
    const { transaction } = this.#call;
    transaction.requireBegin();
    return this.#call.watch(transaction.query(statement).then(asObjects<T>));
  }

  execute<T>(statement: Sql): Promise<T[]> {
    return this.#call.watch(this.#execute<T>(statement), "env.execute()");
  }

  async #execute<T>(statement: Sql): Promise<T[]> {
    const { work: { records }, transaction } = this.#call;
    this.#call.requirePresent();
    records.changes++;
    transaction.requireBegin();
    const rows = await transaction.query(statement);
    records.outdateAll();
    return asObjects(rows);
  }

  #records(name: unknown): ModelRecords {
    return new ModelRecords(this.#call, this.#call.registry.model(name));
  }
}

export const callOf: (env: Env) => Call = CallEnv.callOf;

function asObjects<T>(rows: Rows): T[] {
  return Array.from(
    rows,
    (row) => Object.fromEntries(rows.columns.map(({ name }, at) => [name, row[at]])) as T,
  );
}
