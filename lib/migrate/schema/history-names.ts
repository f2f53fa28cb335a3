// A history table follows the renames of its model, even while that keeps no history.
import { identifier, inSchema, shortName, type Sql, sql } from "../../db/sql.ts";
import { historyName, historyTable } from "../../domain/history.ts";
import type { Field, Model } from "../../registry/model.ts";
import type { Tables } from "./introspect.ts";

export function renamingHistory(tables: Tables, former: string, model: Model): Sql[] {
  const name = historyName({ name: former });
  return tables.has(name)
    ? [sql`alter table ${inSchema(name)} rename to ${identifier(historyName(model))}`]
    : [];
}

export function renamingVersions(tables: Tables, former: string, field: Field): Sql[] {
  if (!tables.get(historyName(field.model))?.has(former)) return [];
  return [
    ...settingAside(tables, field),
    sql`alter table ${historyTable(field.model)} rename ${identifier(former)} to ${field.column!}`,
  ];
}

/** Keeps under another name the earlier values that the field can no longer show. */
export function settingAside(tables: Tables, { model, name, column }: Field): Sql[] {
  if (!tables.get(historyName(model))?.has(name)) return [];
  const aside = shortName(`__${name}_${Date.now()}`);
  return [sql`alter table ${historyTable(model)} rename ${column!} to ${identifier(aside)}`];
}
