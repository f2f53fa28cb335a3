import type { Sql } from "../db/sql.ts";

/** A rule that the database itself holds, also between concurrent calls. */
export interface Constraint<Field extends string = string> {
  readonly message: string;
  readonly unique?: readonly Field[];
  /** The columns or expressions of an index that forbids nothing. */
  readonly index?: Sql;
  /** What must hold; or which rows an index or a unique constraint covers. */
  readonly condition?: Sql;
}

/** No two records, or none of those `where` a condition holds, share these fields' values. */
export function unique<Field extends string>(
  fields: readonly Field[],
  message: string,
  options: { readonly where?: Sql } = {},
): Constraint<NoInfer<Field>> {
  return { unique: fields, message, condition: options.where };
}

/** A condition on a record's columns, written without parameters. */
export function check(condition: Sql, message: string): Constraint<never> {
  return { condition, message };
}

/** An index on several columns, on expressions, or only `where` a condition holds. */
export function index(keys: Sql, options: { readonly where?: Sql } = {}): Constraint<never> {
  return { index: keys, condition: options.where, message: "" };
}
