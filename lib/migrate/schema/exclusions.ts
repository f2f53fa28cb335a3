// Exclusion constraints in ranges alone, which GiST indexes without the extension btree_gist.
import { and, constant, join, raw, type Sql, sql, type SqlType, TRUE } from "../../db/sql.ts";
import type { Exclusion } from "../../declarations/constraints.ts";
import { mistake } from "../../registry/mistake.ts";
import type { Field, Model } from "../../registry/model.ts";

interface Ranging {
  readonly range: string;
  /** The column as a bound of such a range, if it is not one already. */
  readonly bound?: (column: Sql) => Sql;
}

const AS_NUMBER: Ranging = { range: "numrange", bound: (column) => sql`${column}::numeric` };
const AS_SECONDS: Ranging = {
  range: "numrange",
  bound: (column) => sql`extract(epoch from ${column})`,
};

const ORDERED: Partial<Record<SqlType, Ranging>> = {
  // Wider than the column, since a range of integers keeps the number after its end.
  integer: { range: "int8range" },
  bigint: AS_NUMBER,
  "double precision": AS_NUMBER,
  numeric: { range: "numrange" },
  date: { range: "daterange" },
  timestamp: { range: "tsrange" },
  time: AS_SECONDS,
  interval: AS_SECONDS,
};

const KEYS: typeof ORDERED = {
  ...ORDERED,
  boolean: { range: "int8range", bound: (column) => sql`${column}::integer` },
  // A hash of 64 bits, which also fits a text of any length into the index.
  text: { range: "numrange", bound: (column) => sql`hashtextextended(${column}, 0)` },
};

/** The two rules of an exclusion: that each span is in `order`, and that they keep `apart`. */
export function exclusionRules(
  model: Model,
  name: string,
  { same, overlap, endIncluded }: Exclusion,
  where: Sql = TRUE,
): { order: Sql; apart: Sql } {
  const refuse = (problem: string): never => {
    throw mistake(model.module, `constraint ${name}`, problem);
  };
  const stored = (name: string, types: typeof ORDERED, expected: string): Field => {
    const field = model.fields.get(name);
    const isFit = field?.column && !field.type.secret && types[field.type.column!];
    return isFit ? field : refuse(`"${name}" must be a stored ${expected} of ${model.name}.`);
  };
  const keys = same.map((name) => stored(name, KEYS, "link, text, number, date or boolean"));
  const [start, end] = overlap.map((name) => stored(name, ORDERED, "number, date or time"));
  if (start.type.column !== end.type.column) {
    refuse(`give "${start.name}" and "${end.name}" the same type.`);
  }
  const tests = [
    ...keys.map((key) => sql`${rangeOf(key, key, "[]")} with =`),
    sql`${rangeOf(start, end, endIncluded ? "[]" : "[)")} with &&`,
  ];
  // An empty key would be a range without bounds, and so equal to any other empty one.
  const covered = and([sql`(${where})`, ...keys.map((key) => sql`${key.column!} is not null`)]);
  return {
    order: sql`check (${start.column!} <= ${end.column!} or (${covered}) is not true)`,
    // Deferrable, so that one statement may move several records past each other.
    apart: sql`exclude using gist (${join(tests)}) where (${covered}) deferrable`,
  };
}

function rangeOf(start: Field, end: Field, brackets: "[]" | "[)"): Sql {
  const { range, bound = (column) => column } = KEYS[start.type.column!]!;
  return sql`${raw(range)}(${bound(start.column!)}, ${bound(end.column!)}, ${constant(brackets)})`;
}
