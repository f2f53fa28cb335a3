import type { Sql } from "../db/sql.ts";
import type { FieldName, TypingOf } from "./models.ts";

/** A record of `N` inside a statement: each field is SQL, and relations lead on to their targets. */
export type Table<N> = {
  readonly [K in FieldName<N>]: TypingOf<N, K> extends { shape: "many"; target: infer M } ? Lines<M>
    : TypingOf<N, K> extends { shape: "one"; target: infer M } ? Table<M>
    : Sql;
};

/** The targets of a one2many or a many2many inside a statement. */
export interface Lines<N> {
  /** Only those for which the condition holds. */
  where(condition: (line: Table<N>) => Sql): Lines<N>;
  /** Whether there is one, or one for which the condition holds. */
  some(condition?: (line: Table<N>) => Sql): Sql;
  /** Whether there is none, or none for which the condition holds. */
  none(condition?: (line: Table<N>) => Sql): Sql;
  /** How many there are. */
  count(): Sql;
  /** The sum of a value, or 0. */
  sum(value: (line: Table<N>) => Sql): Sql;
  /** The least of a value, or null. */
  min(value: (line: Table<N>) => Sql): Sql;
  /** The greatest of a value, or null. */
  max(value: (line: Table<N>) => Sql): Sql;
  /** The id of the one with the greatest value, or null. Empty values count as least. */
  highest(value: (line: Table<N>) => Sql): Sql;
  /** A value of the first one, in their order, or null. */
  first(value: (line: Table<N>) => Sql): Sql;
  /** A query of the ids that are in a list of any of them. */
  collect(list: (line: Table<N>) => { select: unknown }): Sql;
  /** A query of a value of each, such as the ids of a computed many2many. */
  select(value: (line: Table<N>) => Sql): Sql;
}
