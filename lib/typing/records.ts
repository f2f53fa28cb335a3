import type { Sql } from "../db/sql.ts";
import type { Dictionary } from "../values/collections.ts";
import type { Temporal } from "../values/temporal.ts";
import type { CheckedDomain, CheckedOrder, Order } from "./domains.ts";
import type { FieldName, FieldsLike } from "./models.ts";
import type { Row, Target, Values } from "./rows.ts";
import type { Table } from "./table.ts";
import type { GroupKey, Summable, Total } from "./totals.ts";

/** Which part of a search's result to fetch. */
export interface Page<N, O = Order<N>> {
  readonly order?: O;
  readonly limit?: number;
  readonly offset?: number;
}

/** The same values for some records. */
export interface Change<N, Who = Row<N>> {
  readonly rows: readonly Who[];
  readonly values: Values<N>;
}

/** With dotted names, each for a field of the copied lines. */
type ValuesOfCopy<N> =
  | Values<N>
  | Values<N> & Readonly<Record<`${FieldsLike<N, { shape: "many" }> & string}.${string}`, unknown>>;

/** The values that copies get in place of the original's. */
export type CopyValues<N> = ValuesOfCopy<N> | ((original: Row<N>) => ValuesOfCopy<N>);

/** What `Records.fields` says of a field. */
export interface FieldInfo<N> {
  readonly name: FieldName<N>;
  readonly string: string;
  /** Its type's name in the protocol, such as `many2one`. */
  readonly type: string;
  /** Whether it has a column. */
  readonly isStored: boolean;
  /** The model that a relation leads to. */
  readonly target?: string;
}

/** One version of a record. */
export interface Revision {
  readonly id: number;
  /** Read with this as `_datetime`, the record is as that transaction left it. */
  readonly moment: Temporal.PlainDateTime;
  /** The name of the user who made it. */
  readonly author: string | null;
}

/** What can be done with the records of one model. Every method takes many at the cost of one. */
export interface Records<N> {
  /** The model's fields, with those of every active module, but not the ones that all models have. */
  fields(): FieldInfo<N>[];
  /** The rows that match. */
  search<const D, const O>(
    domain?: CheckedDomain<N, D>,
    page?: Page<N, CheckedOrder<N, O>>,
  ): Promise<Row<N>[]>;
  /** The first row that matches, or null. */
  find<const D, const O>(
    domain: CheckedDomain<N, D>,
    order?: CheckedOrder<N, O>,
  ): Promise<Row<N> | null>;
  /** How many rows match. */
  count<const D>(domain?: CheckedDomain<N, D>): Promise<number>;
  /** For each group of the matching records: the values that they share, their count and their sums. */
  totals<const D, const By extends GroupKey<N> = never, const Sum extends Summable<N> = never>(
    domain: CheckedDomain<N, D>,
    grouping: { readonly by?: readonly By[]; readonly sum?: readonly Sum[] },
  ): Promise<Total<N, By, Sum>[]>;

  /** The rows with these ids, in their order. A missing one is an error. */
  browse(ids: readonly number[]): Promise<Row<N>[]>;
  /** The row with this id. A singleton needs none. */
  get(id?: number): Promise<Row<N>>;
  /** Plain values, as clients read them: dotted names come back nested. */
  read(rows: readonly Target<N>[], names: readonly string[]): Promise<Dictionary[]>;
  /** Makes a record from each set of values. */
  create(values: readonly Values<N>[]): Promise<Row<N>[]>;
  /** Gives the rows the same values. */
  write(rows: readonly Target<N>[], values: Values<N>): Promise<void>;
  /** Gives each group of rows its own values. */
  writeEach(changes: readonly Change<N, Target<N>>[]): Promise<void>;
  /** Deletes the rows, and what cascades from them. */
  delete(rows: readonly Target<N>[]): Promise<void>;
  /** Copies the rows with their lines and links. */
  copy(rows: readonly Target<N>[], values?: CopyValues<N>): Promise<Row<N>[]>;
  /** Makes other calls that lock or write these rows wait for this one, and then start again. */
  lock(rows: readonly Target<N>[]): Promise<void>;
  /** When the records were created, changed or deleted, newest first. The model must keep history. */
  revisions(rows: readonly Target<N>[]): Promise<Revision[]>;
  /** Makes the records what they were at a moment, even if they have been deleted since. */
  restore(rows: readonly Target<N>[], moment: Temporal.PlainDateTime): Promise<void>;
  /** Erases the earlier versions and the event log of the records, and of their lines. */
  forget(rows: readonly Target<N>[]): Promise<void>;
  /** A query of a value of each matching record, to use inside SQL or as the operand of `in`. */
  select<const D>(
    domain: CheckedDomain<N, D>,
    value?: (table: Table<N>) => Sql,
  ): Sql;
  /** Whether `secret` is what a `sha` field was set to. */
  verify(row: Target<N>, field: FieldName<N>, secret: string): Promise<boolean>;
}
