import { constant, type Sql, sql } from "../db/sql.ts";
import { type Field, isReference, type Model } from "../registry/model.ts";

export function referenceTo(model: Model, id: Sql): Sql {
  return sql`(${constant(`${model.name},`)} || ${id})`;
}

export function referencedModel(reference: Sql): Sql {
  return sql`split_part(${reference}, ',', 1)`;
}

export function referencedId(reference: Sql): Sql {
  return sql`split_part(${reference}, ',', 2)::integer`;
}

/** A query of the ids of the records whose `list` has one of these lines or links. */
export function ownersOf(list: Field, lines: Sql): Sql {
  const { origin } = list.links!;
  const pointer = sql`line.${origin.column!}`;
  const from = sql`from ${origin.model.table} line where line.id in (${lines})`;
  if (!isReference(origin)) return sql`select ${pointer} ${from}`;
  return sql`select ${referencedId(pointer)} ${from} and ${referencedModel(pointer)} = ${
    constant(list.model.name)
  }`;
}
