import { join, type Sql, sql } from "./sql.ts";

/** SQL for some texts with a separator between. Those that are empty are left out. */
export function joinTexts(separator: string, texts: readonly Sql[]): Sql {
  return sql`concat_ws(${separator}, ${
    join(texts.map((text) => sql`nullif((${text})::text, '')`))
  })`;
}
