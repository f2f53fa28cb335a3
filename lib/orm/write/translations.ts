// A translation's `src` is the text that it was made for. It has none where the record was created
// in its language: the column then mirrors it, and the first source to be written leaves it valid.
import type { Call } from "../../call/call.ts";
import { join, NOW, type Sql, sql, typed, typedList } from "../../db/sql.ts";
import { translationName } from "../../domain/translated.ts";
import type { Field, Model } from "../../registry/model.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { msg } from "../../values/words.ts";
import type { Written } from "../locks/frozen.ts";
import { heldValue, type Row } from "../rows/row.ts";
import type { Sorted } from "./admit.ts";
import type { CopyPair } from "./options.ts";

/** The language that a write of translated fields is in, unless that is the source's. */
function languageOf({ context: { language }, catalog, languages }: Call): string | undefined {
  if (!language || !languages.length && /^en(_|$)/.test(language)) return undefined;
  if (catalog.languages.has(language)) return language;
  throw new InputError(msg("There is no language {code}.", { code: shown(language) }));
}

/** In another language, takes the translated values out of the columns, which they leave alone. */
export function divertTranslations(call: Call, model: Model, changes: readonly Sorted[]): void {
  for (const { columns, others } of changes) {
    for (const field of model.translated) {
      if (!columns.has(field) || !languageOf(call)) continue;
      others.set(field, columns.get(field));
      columns.delete(field);
    }
  }
}

/** Stores a write's translations, or marks as fuzzy those of the texts that it is about to change. */
export function writeTranslations(call: Call, model: Model, changes: readonly Written[]): void {
  for (const field of model.translated) {
    const valuesIn = (part: "columns" | "others"): Map<number, unknown> =>
      new Map(
        changes.flatMap((change) =>
          change[part].has(field)
            ? change.ids.map((id) => [id, change[part].get(field)] as const)
            : []
        ),
      );
    const [sources, translations] = [valuesIn("columns"), valuesIn("others")];
    if (translations.size) {
      mirror(call, field, languageOf(call)!, translations);
      store(call, field, languageOf(call)!, translations, sql`record.${field.column!}`);
    }
    if (sources.size) outdate(call, field, sources);
  }
}

/** A record that is created in another language has its texts in that one too. */
export function createTranslations(call: Call, model: Model, rows: readonly Row[]): void {
  const [language] = call.languages;
  for (const field of language ? model.translated : []) {
    const values = new Map(
      rows.map((row) => [row.id, heldValue(row, field)] as const).filter(([, value]) => value),
    );
    if (values.size) store(call, field, language, values, sql`null`);
  }
}

function given(values: ReadonlyMap<number, unknown>): Sql {
  const texts = typedList([...values.values()], "text");
  return sql`unnest(${[...values.keys()]}, ${texts}) given(id, value)`;
}

function store(
  call: Call,
  field: Field,
  language: string,
  values: ReadonlyMap<number, unknown>,
  source: Sql,
): void {
  call.transaction.defer(sql`
    insert into littoral.ir_translation as known (create_uid, create_date, type, name, res_id, lang, src, value, fuzzy)
    select ${typed(call.author, "integer")}, ${NOW}, 'model', ${translationName(field)},
      id, ${language}, ${source}, given.value, false
    from ${given(values)} join ${field.model.table} record using (id)
    on conflict (name, res_id, lang) where res_id is not null do update
    set value = excluded.value, fuzzy = false, src = case when known.src is not null then excluded.src end,
      write_uid = excluded.create_uid, write_date = excluded.create_date`);
}

/** Whether the translation `known` is one that the column of its `record` only mirrors. */
function isMirrored(field: Field): Sql {
  return sql`known.name = ${translationName(field)} and known.res_id = record.id
    and known.src is null and known.value is not distinct from record.${field.column!}`;
}

/** Writes the columns that mirror this language. What was translated from them stays valid. */
function mirror(
  call: Call,
  field: Field,
  language: string,
  values: ReadonlyMap<number, unknown>,
): void {
  const areOthers = sql`other.name = ${translationName(field)} and other.res_id = mirrored.id
    and other.lang <> ${language}`;
  call.transaction.defer(sql`
    with mirrored as (
      update ${field.model.table} record set ${field.column!} = given.value
      from ${given(values)}, littoral.ir_translation known
      where record.id = given.id and known.lang = ${language} and ${isMirrored(field)}
        and known.value is distinct from given.value
      returning record.id, given.value, coalesce(given.value, '') = '' as is_empty
    ), dropped as (
      delete from littoral.ir_translation other using mirrored where ${areOthers} and is_empty
    )
    update littoral.ir_translation other set src = mirrored.value from mirrored
    where ${areOthers} and not is_empty and other.src is not null and other.fuzzy is not true`);
}

/** Runs a write of sources that are in truth earlier texts of the language that they mirror. */
export async function keepingMirrors(
  call: Call,
  model: Model,
  ids: readonly number[],
  work: () => Promise<void>,
): Promise<void> {
  const found = await Promise.all(
    model.translated.map((field) =>
      call.transaction.query(
        sql`select known.id from littoral.ir_translation known, ${model.table} record
      where record.id = any(${ids}) and ${isMirrored(field)}`,
      )
    ),
  );
  await work();
  const mirrored = found.flat(2);
  if (!mirrored.length) return;
  call.transaction.defer(sql`update littoral.ir_translation set value = src, src = null
    where id = any(${mirrored}) and src is not null`);
  call.work.records.outdateAll();
}

/** A translation is fuzzy until the source is again the text that it was made for, or goes with it. */
function outdate(call: Call, field: Field, sources: ReadonlyMap<number, unknown>): void {
  const doubts = call.context.fuzzy_translation !== false;
  const emptied = [...sources].filter(([, text]) => !text).map(([id]) => id);
  if (doubts && emptied.length) {
    call.transaction.defer(sql`delete from littoral.ir_translation
      where name = ${translationName(field)} and res_id in (
        select id from ${field.model.table} where id = any(${emptied}) and ${field
      .column!} <> '')`);
  }
  const keepsSource = sql`known.src is not null and (${doubts} or known.fuzzy)`;
  call.transaction.defer(sql`
    update littoral.ir_translation known
    set fuzzy = case when ${keepsSource} then known.src is distinct from given.value else known.fuzzy end,
      src = case when ${keepsSource} then known.src else given.value end
    from ${given(sources)} join ${field.model.table} record using (id)
    where known.name = ${translationName(field)} and known.res_id = record.id
      and (known.src is null or record.${field.column!} is distinct from given.value)`);
}

export function copyTranslations(
  call: Call,
  field: Field,
  pairs: readonly CopyPair[],
): void {
  if (!pairs.length) return;
  const [originals, copies] = [
    pairs.map(({ original }) => original),
    pairs.map(({ copy }) => copy),
  ];
  call.transaction.defer(sql`
    insert into littoral.ir_translation (create_uid, create_date, type, name, res_id, lang, src, value, fuzzy)
    select ${typed(call.author, "integer")}, ${NOW}, type, name, pair.copy, lang, src, value, fuzzy
    from unnest(${originals}, ${copies}) pair(original, copy)
    join littoral.ir_translation on name = ${translationName(field)} and res_id = pair.original
    on conflict do nothing`);
}

export function deleteTranslations(
  call: Call,
  { translated }: Model,
  ids: readonly number[],
): void {
  if (!translated.length) return;
  call.transaction.defer(sql`delete from littoral.ir_translation
    where name in (${join(translated.map(translationName))}) and res_id = any(${ids})`);
}

/** Drops the translations that were made for a record's earlier texts. */
export function forgetTranslations(call: Call, model: Model, ids: readonly number[]): void {
  for (const field of model.translated) {
    const areTheirs = sql`known.name = ${translationName(field)} and known.res_id = any(${ids})`;
    call.transaction.defer(sql`delete from littoral.ir_translation known where ${areTheirs}
      and (known.fuzzy or not exists (select from ${model.table} where id = known.res_id))`);
  }
}
