import { join, literal, type Sql, sql } from "../../db/sql.ts";
import { historyTable } from "../../domain/history.ts";
import type { Source } from "../../domain/source.ts";
import { valueOf } from "../../domain/table.ts";
import { type Field, isStored } from "../../registry/model.ts";
import type { Dictionary } from "../../values/collections.ts";

/** A field as statements select it, to be read back with `loadValue`. */
export function selected(source: Source, field: Field): Sql {
  const value = unlessGone(source, field, valueOf(source, field));
  return field.type.select?.(value) ?? value;
}

/** No foreign key watches over a past version, whose target may have gone and left no past. */
function unlessGone({ moment, model, forms }: Source, field: Field, value: Sql): Sql {
  const { related, column, isBase } = field;
  if (!moment || !model.history || !column || isBase || !related || !isStored(related)) {
    return value;
  }
  const table = related.history ? historyTable(related) : related.table;
  const isThere = sql`exists (select from ${table} kept where kept.id = ${value})`;
  // A form may hold a record that is not saved yet.
  return sql`(case when ${forms ? sql`${value} < 0 or ${isThere}` : isThere} then ${value} end)`;
}

export function eagerColumns(source: Source): Sql[] {
  return source.model.eager.map((field) => selected(source, field));
}

const MOST_ARGUMENTS = 100;

export function jsonList(values: readonly Sql[]): Sql {
  if (values.length <= MOST_ARGUMENTS) return sql`json_build_array(${join(values)})`;
  return sql`to_json(array[${join(values.map((value) => sql`to_json(${value})`))}])`;
}

/** A record's columns as `jsonb_populate_record` takes them. */
export function columnsAsJson(id: number, columns: Iterable<[Field, unknown]>): Dictionary {
  const entries = [...columns].map(([{ name, type: { column } }, value]) => {
    return [name, column === "jsonb" ? value : literal(value, column!)];
  });
  return { ...Object.fromEntries(entries), id };
}
