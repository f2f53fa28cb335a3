import type { State } from "../schema/storage.ts";
import { readdir } from "node:fs/promises";
import type { Call } from "../../call/call.ts";
import { constant, NOW, sql, typed } from "../../db/sql.ts";
import { translationName } from "../../domain/translated.ts";
import { blaming } from "../../registry/mistake.ts";
import { sha256 } from "../../values/text.ts";
import { readModuleFile } from "../data/files.ts";
import { caution } from "../journal/cautions.ts";
import type { Changes } from "../journal/changes.ts";
import type { Phrase } from "./po.ts";

type Digests = State["catalogues"];

/** Brings the modules' catalogues into `ir.translation`. What an administrator has reworded stays. */
export async function loadCatalogues(
  call: Call,
  changes: Changes,
  former: Digests,
): Promise<Digests> {
  const digests: Record<string, string> = {};
  for (const { name: module, locale } of call.registry.modules) {
    for (const { code, url } of locale ? await cataloguesIn(locale) : []) {
      await blaming(module, `locale/${code}.po`, async () => {
        const bytes = await readModuleFile(url, `${code}.po`);
        if (!call.catalog.languages.has(code)) {
          return caution(
            call,
            `Module ${module} has a catalogue for "${code}", which is no language of ir.lang.`,
          );
        }
        const key = `${module}/${code}`;
        if ((digests[key] = sha256(bytes).slice(0, 16)) === former[key]) return;
        await store(call, module, code, (await import("./po.ts")).readCatalogue(bytes));
        changes.note(`load the catalogue ${key}`);
      });
    }
  }
  for (const key of Object.keys(former).filter((key) => !digests[key])) {
    const [module, code] = key.split("/");
    await store(call, module, code, []);
    changes.note(`unload the catalogue ${key}`);
  }
  if (changes.made.length) await translateDeclared(call);
  return digests;
}

/** The catalogues in a module's folder. It has none until the first is written. */
export async function cataloguesIn(folder: URL): Promise<{ code: string; url: URL }[]> {
  const names = await readdir(folder).catch((error) =>
    error.code === "ENOENT" ? [] : Promise.reject(error)
  );
  const base = folder.href.replace(/\/?$/, "/");
  return names.filter((name) => name.endsWith(".po")).sort().map((name) => ({
    code: name.slice(0, -3),
    url: new URL(name, base),
  }));
}

async function store(
  { transaction }: Call,
  module: string,
  code: string,
  phrases: readonly Phrase[],
): Promise<void> {
  const rows = phrases.map(({ context = "", source, sourcePlural, forms: [value, ...plurals] }) => {
    // Tryton's contexts are `type:name:id`.
    const [type, name] = context.includes(":") ? context.split(":") : ["text", context];
    return {
      type,
      name,
      src: source,
      src_plural: sourcePlural,
      value: value || null,
      plural: plurals.join("\n") || null,
    };
  });
  const isMine = sql`known.module = ${module} and known.lang = ${code} and known.res_id is null`;
  const isSame = sql`(known.type, known.name, known.src) = (given.type, given.name, given.src)`;
  const isReworded =
    sql`(nullif(known.value, ''), nullif(known.value_plural, '')) is distinct from (known.shipped, known.shipped_plural)`;
  await transaction.query(sql`
    with given as (
      select distinct on (type, name, src) * from jsonb_to_recordset(${typed(rows, "jsonb")})
        given(type text, name text, src text, src_plural text, value text, plural text)
      order by type, name, src, value
    ), dropped as (
      delete from littoral.ir_translation known
      where ${isMine} and not ${isReworded} and not exists (select from given where ${isSame})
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

/** Gives declared records, such as menu entries, the translations that the catalogues have of their texts. */
async function translateDeclared({ registry, transaction }: Call): Promise<void> {
  await Promise.all(
    [...registry.models.values()].flatMap(({ translated }) => translated).map((field) => {
      const [name, text] = [translationName(field), sql`record.${field.column!}`];
      return transaction.query(sql`
      insert into littoral.ir_translation as known (create_date, type, name, res_id, lang, src, value, shipped, fuzzy)
      select distinct on (record.id, phrase.lang) ${NOW}, 'model', ${name}, record.id, phrase.lang, ${text}, phrase.shipped, phrase.shipped, false
      from littoral.ir_model_data declared
      join ${field.model.table} record on record.id = declared.db_id
      join littoral.ir_translation phrase on phrase.src = ${text} and phrase.res_id is null
        and phrase.shipped is not null and phrase.name in ('', ${name})
      where declared.model = ${constant(field.model.name)}
      order by record.id, phrase.lang, phrase.module = declared.module desc, phrase.name desc, phrase.id
      on conflict (name, res_id, lang) where res_id is not null do update
      set shipped = excluded.shipped, src = excluded.src, fuzzy = false, value = excluded.value
      where known.value is not distinct from known.shipped
        and (known.src, known.shipped, known.fuzzy) is distinct from (excluded.src, excluded.shipped, false)`);
    }),
  );
}
