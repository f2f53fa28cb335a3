import { constant, join, type Sql, sql, TRUE } from "../db/sql.ts";
import { type Field, isStored } from "../registry/model.ts";
import type { Source } from "./source.ts";

/** What the rows of `ir.translation` for a field's values are named. */
export function translationName({ model, name }: Field): Sql {
  return constant(`${model.name},${name}`);
}

/** A translated field in the caller's language, or else in the nearest that has it. */
export function translatedValue(source: Source, field: Field): Sql {
  const { languages, context } = source.scope;
  const column = sql`${source.alias}.${field.column!}`;
  if (!languages.length || !isStored(field.model)) return column;
  const isUsable = source.moment && field.model.history
    ? sql`coalesce(src = ${column}, true)`
    : context.fuzzy_translation === true
    ? TRUE
    : sql`fuzzy is not true`;
  const translations = languages.map((code) =>
    sql`(select value from littoral.ir_translation translation
    where name = ${
      translationName(field)
    } and res_id = ${source.id} and lang = ${code} and value <> '' and ${isUsable})`
  );
  return sql`coalesce(${join(translations)}, ${column})`;
}
