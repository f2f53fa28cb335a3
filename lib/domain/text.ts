import { join, type Sql, sql } from "../db/sql.ts";

/** The order of a dictionary, whatever the database's own collation. */
export function inDictionaryOrder(text: Sql): Sql {
  return sql`${text} collate littoral.dictionary`;
}

/** A text without its accents and capitals. */
function folded(text: Sql): Sql {
  return sql`littoral.fold(${text})`;
}

/** `ilike` that also ignores accents, and spaces around what is sought. */
export function looselyLike(text: Sql, pattern: string): Sql {
  // As a subquery it is folded once, and not for each row.
  return sql`${folded(text)} like (select ${foldedPattern(pattern)})`;
}

function foldedPattern(pattern: string): Sql {
  const trimmed = pattern.replace(/^(%*)\s+/, "$1").replace(/(?<![\s\\])\s+(%*)$/, "$1");
  return folded(sql`${trimmed}`);
}

/** What an index holds of some texts of one row. */
export function trigramsOf(texts: readonly Sql[]): Sql {
  const each = texts.map((text) => sql`coalesce(${folded(text)}, '')`);
  return sql`littoral.trigrams(${join(each, " || ' ' || ")})`;
}

/** What `trigramsOf` matches, with `@@`, whenever one of its texts is loosely like the pattern. */
export function trigramsSought(pattern: string): Sql {
  return sql`(select littoral.trigrams_sought(${foldedPattern(pattern)}))`;
}
