import { sql } from "../db/sql.ts";
import { groupBy } from "../values/collections.ts";
import { type Language, pluralRuleOf } from "../values/language.ts";
import type { Phrasebook, Place } from "../values/words.ts";
import type { Call } from "./call.ts";

interface Entry {
  readonly lang: string;
  /** None for a text that an administrator has added. */
  readonly module: string | null;
  readonly context: string | null;
  readonly src: string;
  readonly isPlural: boolean | null;
  readonly text: string;
  readonly plurals: string | null;
  readonly isReworded: boolean | null;
}

export async function loadPhrasebook(
  { transaction }: Call,
  language: Language,
  codes: readonly string[],
): Promise<Phrasebook> {
  const rows = await transaction.query(sql`
    select to_json(entry) from (
      select lang, module, type || ':' || nullif(split_part(name, ':', 1), '') as context,
        src, src_plural <> '' as "isPlural", coalesce(nullif(value, ''), shipped) as text,
        coalesce(nullif(value_plural, ''), shipped_plural) as plurals,
        value <> '' and (value, value_plural) is distinct from (shipped, shipped_plural) as "isReworded"
      from littoral.ir_translation
      where res_id is null and lang = any(${codes}) and fuzzy is not true order by id
    ) entry where text <> ''`);
  const bySource = groupBy(rows.flat() as Entry[], ({ src }) => src);
  return {
    language,
    formOf: pluralRuleOf(language),
    find(source, place = {}) {
      const entries = bySource.get(source);
      const found = entries && best(entries, codes, place);
      return found && formsOf(found);
    },
  };
}

/** In the nearest language: what is meant for this very place, else for any. */
function best(
  entries: readonly Entry[],
  codes: readonly string[],
  place: Place,
): Entry | undefined {
  for (const code of codes) {
    for (const wanted of [place.context, null]) {
      const fitting = entries.filter(({ lang, context }) => lang === code && context === wanted);
      const found = fitting.find(({ module }) => !module) ??
        fitting.find(({ module }) => module === place.module) ??
        fitting.find(({ isReworded }) => isReworded) ?? fitting[0];
      if (found) return found;
    }
  }
}

/** Plurals are kept one a line. */
export function joinForms(forms: readonly string[]): string {
  return forms.map((form) => form.replaceAll("\n", "\\n")).join("\n");
}

/** A language may have one form for every count. */
function formsOf({ text, plurals, isPlural }: Entry): string[] {
  const lines = plurals?.split(/\r?\n/).filter((line) => line.trim()) ?? [];
  if (!lines.length) return isPlural ? [text, text] : [text];
  return [text, ...lines.map((line) => line.replaceAll("\\n", "\n"))];
}
