import type { Sql } from "../db/sql.ts";
import type { Dictionary } from "../values/collections.ts";
import type { Identity } from "../values/identity.ts";
import type { Temporal } from "../values/temporal.ts";
import type { Context } from "./context.ts";
import type { Method } from "./method.ts";
import type { ModelName } from "./models.ts";
import type { Records } from "./records.ts";
import type { Row } from "./rows.ts";

/** A right on a model or a record. */
export type Mode = "read" | "write" | "create" | "delete";

/** The user on whose behalf a call runs. */
export interface User {
  readonly id: number;
  readonly login: string;
  /** The ids of the user's groups. */
  readonly groups: readonly number[];
  readonly isAdministrator: boolean;
}

/** A row of a model that is only known at run time. */
export type AnyRow = Identity & { readonly rec_name: Promise<string> };

/** One call's transaction, user and context. What goes through it is not checked for access. */
export interface Env {
  readonly user: User;
  readonly context: Context;
  /** The business's time zone: the one that a module tells from the context, or else `TIMEZONE`. */
  readonly timeZone: string;
  /** The records of a model. */
  model<N extends ModelName>(name: N): Records<N>;
  /** The same, with keys added to the context. */
  withContext(context: Context): Env;
  /** Runs `work` with its messages, labels and translated fields in another language. */
  inLanguage<T>(code: string | null | undefined, work: (env: Env) => T | Promise<T>): Promise<T>;
  /** The same, but held to the user's rights, as a client's call is. */
  asCaller(): Env;
  /** Today in the business's time zone. */
  today(): Temporal.PlainDate;
  /** The present moment in UTC. */
  now(): Temporal.PlainDateTime;
  /** The database id of the record that is declared as `module.id`. */
  ref(name: string): number;
  /** One of the app's variables. Without a `fallback` an unset one fails the call, so no secret is ever empty. */
  setting<Fallback extends string | null = never>(
    name: string,
    fallback?: Fallback,
  ): string | NoInfer<Fallback>;
  /** The record that a reference points at, if it exists. */
  follow(reference: string | null): Promise<AnyRow | null>;
  /** Runs a model's method, with its overrides. */
  call<N, Args extends unknown[], Result>(
    method: Method<N, Args, Result>,
    rows: readonly Row<N>[],
    ...args: Args
  ): Promise<Result>;
  /** Asks the user to confirm. Throws a warning, unless the user has just accepted this one. */
  warn(about: unknown, message: string, description?: string): Promise<void>;
  /**
   * Runs `work` in a savepoint, so that the call can go on if it fails. Several attempts take turns;
   * any other write that runs beside one is undone with it.
   */
  attempt<T>(work: () => Promise<T>): Promise<T>;
  /** Runs SQL that only reads, and answers with an object for each row. */
  query<T = Dictionary>(statement: Sql): Promise<T[]>;
  /** Runs SQL that writes, past all validation. Rows show its changes once they are fetched again. */
  execute<T = Dictionary>(statement: Sql): Promise<T[]>;
}
