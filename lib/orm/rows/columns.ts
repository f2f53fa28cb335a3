import { join, literal, type Sql, sql } from "../../db/sql.ts";
import type { Source } from "../../domain/source.ts";
import { valueOf } from "../../domain/table.ts";
import type { Field } from "../../registry/model.ts";
import type { Dictionary } from "../../values/collections.ts";

/** A field as statements select it, to be read back with `loadValue`. */
export function selected(source: Source, field: Field): Sql {
  const value = valueOf(source, field);
  return field.type.select?.(value) ?? value;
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
  const entries = [...columns].map((
    [{ name, type }, value],
  ) => [name, type.column === "jsonb" ? value : literal(value, type.column!)]);
  return { ...Object.fromEntries(entries), id };
}
