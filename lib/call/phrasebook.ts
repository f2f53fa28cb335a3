import { sql } from "../db/sql.ts";
import { groupBy } from "../values/collections.ts";
import { type Language, localeOf } from "../values/language.ts";
import type { Phrasebook, Place } from "../values/words.ts";
import type { Call } from "./call.ts";

interface Entry {
  readonly lang: string;
  /** None for a text that an administrator has added. */
  readonly module: string | null;
  readonly context: string | null;
  readonly src: string;
  readonly forms: string[];
  readonly isReworded: boolean | null;
}

export async function loadPhrasebook(
  { transaction }: Call,
  language: Language,
  codes: readonly string[],
): Promise<Phrasebook> {
  const rows = await transaction.query(sql`
    select to_json(entry) from (select lang, module, type || ':' || nullif(name, '') as context, src,
      coalesce(nullif(value, ''), shipped) || string_to_array(coalesce(value_plural, ''), chr(10)) as forms,
      value <> '' and (value, value_plural) is distinct from (shipped, shipped_plural) as "isReworded"
    from littoral.ir_translation
    where res_id is null and lang = any(${codes}) and fuzzy is not true and coalesce(nullif(value, ''), shipped) <> ''
    order by id) entry`);
  const bySource = groupBy(rows.flat() as Entry[], ({ src }) => src);
  const rules = new Intl.PluralRules(localeOf(language));
  const categories = CATEGORIES.filter((each) =>
    rules.resolvedOptions().pluralCategories.includes(each)
  );
  return {
    language,
    formOf: (count) => categories.indexOf(rules.select(count)),
    find(source, place = {}) {
      const entries = bySource.get(source);
      return entries && best(entries, codes, place);
    },
  };
}

/** In the order of a catalogue's plural forms. */
const CATEGORIES = ["zero", "one", "two", "few", "many", "other"] as const;

/** In the nearest language: what is meant for this very place, then for any, then the module's own. */
function best(
  entries: readonly Entry[],
  codes: readonly string[],
  place: Place,
): string[] | undefined {
  for (const code of codes) {
    const own = entries.filter(({ lang }) => lang === code);
    const general = own.filter(({ context }) => !context);
    const found = own.find(({ context }) => context === place.context) ??
      general.find(({ module }) => !module) ??
      general.find(({ module }) => module === place.module) ??
      general.find(({ isReworded }) => isReworded) ?? general[0];
    if (found) return found.forms;
  }
}
