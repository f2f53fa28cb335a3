// A row's `shipped` is what its catalogue says. Where `value` differs, an administrator has reworded it.
import { joinForms } from "../../call/phrasebook.ts";
import { constant, NOW, sql, typed } from "../../db/sql.ts";
import type { Transaction } from "../../db/transaction.ts";
import { translationName } from "../../domain/translated.ts";
import type { Field } from "../../registry/model.ts";

/** One text of a catalogue. */
export interface Phrase {
  readonly context?: string;
  readonly source: string;
  readonly sourcePlural?: string;
  /** The translation and its plurals, if it has one. */
  readonly forms: readonly string[];
}

/** Makes a module's rows of `ir.translation` in one language those of its catalogue. */
export async function storePhrases(
  transaction: Transaction,
  module: string,
  code: string,
  phrases: readonly Phrase[],
): Promise<void> {
  const rows = phrases.map(({ context = "", source, sourcePlural, forms: [value, ...plurals] }) => {
    // Tryton's contexts are `type:name:id`, where only a declared record has an id.
    const [, type = "text", name = context] = /^([^:]+):(.*?):?$/s.exec(context) ?? [];
    const plural = joinForms(plurals) || null;
    return { type, name, src: source, src_plural: sourcePlural, value, plural };
  });
  const isMine = sql`known.module = ${module} and known.lang = ${code} and known.res_id is null`;
  const isSame = sql`(known.type, known.name, known.src) = (given.type, given.name, given.src)`;
  const isGone = sql`${isMine} and not exists (select from given where ${isSame})`;
  const isReworded = sql`(coalesce(known.value, '') <> ''
    and (known.value, nullif(known.value_plural, '')) is distinct from (known.shipped, known.shipped_plural))`;
  await transaction.query(sql`
    with given as (
      select distinct on (type, name, src) * from jsonb_to_recordset(${typed(rows, "jsonb")})
        given(type text, name text, src text, src_plural text, value text, plural text)
      order by type, name, src, value
    ), dropped as (
      delete from littoral.ir_translation known where ${isGone} and not ${isReworded}
    ), orphaned as (
      update littoral.ir_translation known set shipped = null, shipped_plural = null
      where ${isGone} and ${isReworded}
    ), updated as (
      update littoral.ir_translation known
      set shipped = given.value, shipped_plural = given.plural, src_plural = given.src_plural,
        value = case when ${isReworded} then known.value else given.value end,
        value_plural = case when ${isReworded} then known.value_plural else given.plural end
      from given where ${isMine} and ${isSame}
    )
    insert into littoral.ir_translation
      (create_date, module, lang, fuzzy, type, name, src, src_plural, value, value_plural, shipped, shipped_plural)
    select ${NOW}, ${module}, ${code}, false, given.*, value, plural from given
    where not exists (select from littoral.ir_translation known where ${isMine} and ${isSame})`);
}

/** Gives declared records, such as menu entries, the translations that the catalogues have of a field. */
export async function translateDeclared(transaction: Transaction, field: Field): Promise<void> {
  const { model } = field;
  const [name, text] = [translationName(field), sql`record.${field.column!}`];
  const shared = constant(`${model.sharesIdWith ?? model.name},${field.name}`);
  const id = sql`split_part(phrase.name, ':', 2)`;
  const isForField =
    sql`phrase.res_id is null and split_part(phrase.name, ':', 1) in ('', ${name}, ${shared})`;
  transaction.defer(sql`
    delete from littoral.ir_translation known
    where name = ${name} and res_id is not null and value = shipped and (lang, shipped) not in (
      select lang, shipped from littoral.ir_translation phrase where ${isForField} and shipped is not null
    )`);
  // A rewording stays, unless it was made for a text that the record no longer has.
  // Each side is worked out once, since the planner knows nothing yet of a new database's sizes.
  await transaction.query(sql`
    with declared as materialized (
      select record.id, ${text} as text, declared.module, declared.fs_id
      from littoral.ir_model_data declared join ${model.table} record on record.id = declared.db_id
      where declared.model = ${constant(model.name)}
    ), phrase as materialized (
      select id, module, lang, name, src, shipped from littoral.ir_translation phrase
      where shipped is not null and ${isForField}
    )
    insert into littoral.ir_translation as known (create_date, type, name, res_id, lang, src, value, shipped, fuzzy)
    select distinct on (declared.id, phrase.lang)
      ${NOW}, 'model', ${name}, declared.id, phrase.lang, declared.text, phrase.shipped, phrase.shipped, false
    from declared join phrase on phrase.src = declared.text
      and ${id} in ('', declared.fs_id, declared.module || '.' || declared.fs_id)
    order by declared.id, phrase.lang, ${id} = '', phrase.name = '', phrase.module <> declared.module, phrase.id
    on conflict (name, res_id, lang) where res_id is not null do update
    set shipped = excluded.shipped, src = excluded.src, fuzzy = false, value = excluded.value
    where (known.value is not distinct from known.shipped or known.fuzzy and known.src <> excluded.src)
      and (known.src, known.shipped, known.fuzzy) is distinct from (excluded.src, excluded.shipped, false)`);
}
