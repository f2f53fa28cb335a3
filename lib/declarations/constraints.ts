import type { Sql } from "../db/sql.ts";

/** A rule that the database itself holds, also between concurrent calls. */
export interface Constraint<Field extends string = string> {
  readonly message: string;
  readonly unique?: readonly Field[];
  readonly exclusion?: Exclusion<Field>;
  /** The columns or expressions of an index that forbids nothing. */
  readonly index?: Sql;
  /** What must hold; or which rows any other kind covers. */
  readonly condition?: Sql;
}

/** Which records may not overlap. */
export interface Exclusion<Field extends string = string> {
  /** Only records with the same values here compete. One that leaves any empty competes with none. */
  readonly same: readonly Field[];
  /** The start and the end of a record's span. An empty one leaves that side open. */
  readonly overlap: readonly [start: Field, end: Field];
  /** Whether the end belongs to the span, as a last day does. If not, the next may start there. */
  readonly endIncluded?: boolean;
}

/** No two records, or none of those `where` a condition holds, share these fields' values. */
export function unique<Field extends string>(
  fields: readonly Field[],
  message: string,
  options: { readonly where?: Sql } = {},
): Constraint<NoInfer<Field>> {
  return { unique: fields, message, condition: options.where };
}

/** No two records, or none of those `where` a condition holds, have spans that overlap. */
export function exclude<Field extends string>(
  exclusion: Exclusion<Field>,
  message: string,
  options: { readonly where?: Sql } = {},
): Constraint<NoInfer<Field>> {
  return { exclusion, message, condition: options.where };
}

/** A condition on a record's columns, written without parameters. */
export function check(condition: Sql, message: string): Constraint<never> {
  return { condition, message };
}

/** An index on several columns, on expressions, or only `where` a condition holds. */
export function index(keys: Sql, options: { readonly where?: Sql } = {}): Constraint<never> {
  return { index: keys, condition: options.where, message: "" };
}
