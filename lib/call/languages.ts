import { sql } from "../db/sql.ts";
import type { Transaction } from "../db/transaction.ts";
import { type Dictionary, mapValues } from "../values/collections.ts";
import { ENGLISH, type Language } from "../values/language.ts";

export async function loadLanguages(transaction: Transaction): Promise<Language[]> {
  const rows = await transaction.query(
    sql`select to_json(lang) from littoral.ir_lang lang order by id desc`,
  );
  return rows.map(([row]) => {
    const { code, name, parent, direction, translatable, ...stored } = row as
      & Omit<Language, "formats">
      & Dictionary;
    const formats = mapValues({ ...ENGLISH.formats }, (usual, key) => {
      // An emptied separator is none.
      const value = stored[key] ?? (typeof usual === "string" ? "" : usual);
      return Array.isArray(usual) && typeof value === "string" ? JSON.parse(value) : value;
    });
    return {
      code,
      name,
      parent,
      direction,
      translatable,
      formats: { ...ENGLISH.formats, ...formats },
    };
  });
}
