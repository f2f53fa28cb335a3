import { constant, type Sql, sql, typed } from "../../db/sql.ts";
import { distinct } from "../../values/collections.ts";

/** Letters whose other case does not lead back to them: Greek, German and Turkish ones. */
const IRREGULAR = [["ς", "σ"], ["ẞ", "ss"], ["ß", "ss"], ["ı", "i"], ["i\u0307", "i"]];

/** The same for texts that differ only in letter case or Unicode normal form. Accents count. */
export function caseless(text: string): string {
  const lower = text.normalize("NFD").toLowerCase();
  return IRREGULAR.reduce((folded, [from, to]) => folded.replaceAll(from, to), lower);
}

/**
 * `caseless` in SQL, as far as it takes to compare with `folded`. The letters are spelled out,
 * since under the C locale `lower` knows only ASCII.
 */
export function caselessInSql(value: Sql, folded: readonly string[]): Sql {
  const small = distinct(folded.join("")).filter((letter) =>
    letter.toUpperCase() !== letter && [...letter.toUpperCase()].length === 1
  ).join("");
  const lower = sql`translate(normalize(${value}, nfd),
    ${typed(small.toUpperCase(), "text")}, ${typed(small, "text")})`;
  return IRREGULAR.reduce(
    (text, [from, to]) => sql`replace(${text}, ${constant(from)}, ${constant(to)})`,
    lower,
  );
}

/** A text as it is, and with its accents composed and apart. */
export function normalForms(text: string): string[] {
  return distinct([text, text.normalize("NFC"), text.normalize("NFD")]);
}
