import type { Sql } from "../db/sql.ts";
import type { Domain, Operator } from "../typing/domains.ts";
import type { Env } from "../typing/env.ts";
import type { Answer, Form } from "../typing/forms.ts";
import type { FieldName, FieldsLike } from "../typing/models.ts";
import type { Change } from "../typing/records.ts";
import type { Row, Values } from "../typing/rows.ts";
import type { Table } from "../typing/table.ts";
import type { Awaitable } from "../values/collections.ts";

/** How to get a computed field: by SQL or by one of two getters. The rest is optional. */
export interface Computing<N, T> {
  /** One expression that reads, searches and sorts it. For a list of records, a query of ids. */
  readonly sql?: (table: Table<N>, env: Env) => Sql;
  /** Whether clients work out `sql` anew as a form is edited. In a strict module they do. */
  readonly live?: boolean;
  readonly get?: (row: Row<N>, env: Env) => Awaitable<Answer<T>>;
  /** Answers for all rows at once, in their order. */
  readonly getAll?: (rows: Row<N>[], env: Env) => Awaitable<readonly Answer<T>[]>;
  readonly set?: (rows: Row<N>[], value: Answer<T>, env: Env) => Awaitable<unknown>;
  /** The domain that a clause on the field stands for. */
  readonly search?: (operator: Operator, operand: never, env: Env) => Awaitable<Domain<N>>;
  readonly order?: (table: Table<N>, env: Env) => Sql | readonly Sql[];
}

/** The verbs that a module may wrap. Each takes the next implementation first. */
export interface Overrides<N> {
  create(
    next: (values: readonly Values<N>[]) => Promise<Row<N>[]>,
    values: readonly Values<N>[],
    env: Env,
  ): Promise<Row<N>[]>;
  write(
    next: (changes: readonly Change<N>[]) => Promise<void>,
    changes: readonly Change<N>[],
    env: Env,
  ): Promise<void>;
  delete(next: (rows: readonly Row<N>[]) => Promise<void>, rows: Row<N>[], env: Env): Promise<void>;
  copy(
    next: (copies: readonly Copy<N>[]) => Promise<Row<N>[]>,
    copies: readonly Copy<N>[],
    env: Env,
  ): Promise<Row<N>[]>;
  /** Rewrites the domain of every search. */
  search(
    next: (domain: Domain<N>) => Promise<Domain<N>>,
    domain: Domain<N>,
    env: Env,
  ): Promise<Domain<N>>;
}

/** A record to copy, and the values that its copy gets in place of its own. */
export interface Copy<N> {
  readonly original: Row<N>;
  readonly values: Values<N>;
}

/** A message for the form's info bar. */
export type Notice = readonly [level: "info" | "warning" | "error", message: string];

/** What a button answers: nothing, a client keyword such as `reload`, or an action or its id. */
export type ButtonAnswer = void | null | string | number | object;

export type OnForm<N, D, Result> = (form: Form<N, D>, env: Env) => Awaitable<Result>;
export type OnRows<N, Args extends unknown[], Result> = (
  rows: Row<N>[],
  env: Env,
  ...args: Args
) => Awaitable<Result>;

/** How a record measures the fields that name it as their `digits`. */
export interface Unit<N> {
  /** The most decimal places. */
  readonly digits: (unit: Row<N>) => Awaitable<number | null>;
  readonly symbol: (unit: Row<N>) => Awaitable<string>;
  /** Whether the symbol stands before the number. */
  readonly symbolFirst?: boolean;
}

export type Columns<N> = {
  readonly [K in Exclude<FieldName<N>, FieldsLike<N, { computed: true } | { shape: "many" }>>]?:
    Sql;
};

// The compiler does not look for stray keys in what a function returns.
type Only<Given, N> = Given & NoInfer<Record<Exclude<keyof Given, keyof Columns<N>>, never>>;

/** How records of `N` come from those of `M`. A field that it leaves out is empty. */
export interface Derivation<N, M, Keys, Sums> {
  /** Which records count, active or not. All, unless given. */
  readonly where?: (env: Env) => Domain<M>;
  readonly columns: (record: Table<M>, env: Env) => Only<Keys, N>;
  /** With these, the records whose `columns` are the same make one, in which each is added up. */
  readonly sums?: (record: Table<M>, env: Env) => Only<Sums, N>;
}
