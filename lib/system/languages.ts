// What `ir.lang` and `ir.translation` need of the framework.
import { CatalogMemory } from "../call/catalog-memory.ts";
import { sql } from "../db/sql.ts";
import { callOf } from "../orm/env.ts";
import type { Env } from "../typing/env.ts";
import type { Language } from "../values/language.ts";

export { ENGLISH, localeOf } from "../values/language.ts";
export { placeholderProblem } from "../values/words.ts";

/** The language of a code, or the nearest that there is. */
export function languageOf(env: Env, code: string | null | undefined): Language {
  return callOf(env).catalog.languages.nearest(code);
}

/** Makes every server load anew what it keeps in memory, once the call commits. */
export function reloadCatalogs(env: Env): void {
  const call = callOf(env);
  call.work.of(CatalogMemory).isBypassed = true;
  call.transaction.defer(sql`update littoral.littoral_state set epoch = epoch + 1 where only_row`);
}

/** Whether the database can store any text. An old one may be in an encoding such as LATIN1. */
export async function storesUnicode(env: Env): Promise<boolean> {
  const [{ encoding }] = await env.query(sql`select getdatabaseencoding()::text as encoding`);
  return encoding === "UTF8" || encoding === "SQL_ASCII";
}
