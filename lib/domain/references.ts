import { constant, type Sql, sql } from "../db/sql.ts";
import type { Model } from "../registry/model.ts";

export function referenceTo(model: Model, id: Sql): Sql {
  return sql`(${constant(`${model.name},`)} || ${id})`;
}

export function referencedModel(reference: Sql): Sql {
  return sql`split_part(${reference}, ',', 1)`;
}

export function referencedId(reference: Sql): Sql {
  return sql`split_part(${reference}, ',', 2)::integer`;
}
