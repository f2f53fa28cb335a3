import { and, constant, join, type Sql, sql, TRUE } from "../db/sql.ts";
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

  const isWanted = and([
    sql`name = ${translationName(field)} and res_id = ${source.id} and value <> ''`,
    isUsable(source, column),
  ]);
  const translations = languages.map((code) =>
    sql`(select value from littoral.ir_translation where lang = ${code} and ${isWanted})`
  );
  return sql`coalesce(${join(translations)}, ${column})`;
}

// Translations keep no history, so a past version takes the one that was made for its text.
function isUsable({ moment, model, scope }: Source, text: Sql): Sql {
  if (moment && model.history) return sql`coalesce(src, '') = coalesce(${text}, '')`;
  return scope.context.fuzzy_translation === true ? TRUE : sql`fuzzy is not true`;
}
