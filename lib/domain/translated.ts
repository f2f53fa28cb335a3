import { constant, join, type Sql, sql, TRUE } from "../db/sql.ts";
import { type Field, isStored } from "../registry/model.ts";
import type { Source } from "./source.ts";

/** What the rows of `ir.translation` for a field's values are named. */
export function translationName({ model, name }: Field): Sql {
  return constant(`${model.name},${name}`);
}

/** A translated field in the caller's language, or else in the nearest that has it. */
export function translatedValue(source: Source, field: Field): Sql {
  const { languages } = source.scope;
  const column = sql`${source.alias}.${field.column!}`;
  if (!languages.length || !isStored(field.model)) return column;

  const translations = languages.map((code) => {
    const rows = sql`littoral.ir_translation
      where lang = ${code} and name = ${translationName(field)} and value <> ''`;
    const usable = sql`${rows} and ${isUsable(source, column)}`;
    if (!source.canJoin || source.moment) {
      return sql`(select value from ${usable} and res_id = ${source.id})`;
    }
    const joined = source.open(field.model);
    const { alias } = joined;
    const from = sql`(select res_id, value from ${usable}) ${alias}(__id, __value)`;
    source.join(joined, from, sql`${alias}.__id = ${source.id}`);
    return sql`${alias}.__value`;
  });
  return sql`coalesce(${join(translations)}, ${column})`;
}

// Translations keep no history, so a past version takes the one that was made for its text.
function isUsable({ moment, model, scope }: Source, text: Sql): Sql {
  if (moment && model.history) return sql`coalesce(src, '') = coalesce(${text}, '')`;
  return scope.context.fuzzy_translation === true ? TRUE : sql`fuzzy is not true`;
}
