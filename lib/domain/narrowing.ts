// An index of trigrams names the few records that a search by name could match. The search's own
// condition, with its rules, still decides among them.
import { join, raw, Sql, sql } from "../db/sql.ts";
import { type SoughtTexts, soughtTexts } from "../registry/name-index.ts";
import type { Clause } from "./clause.ts";
import type { Source } from "./source.ts";
import { trigramsOf, trigramsSought } from "./text.ts";

const ID = raw("id");

/** The condition that a record is among the `ids` that the index names. */
export class Candidacy extends Sql {
  constructor(readonly source: Source, readonly ids: Sql) {
    super([isAmong(source.id, ids)]);
  }
}

// PostgreSQL takes an array for a few rows whatever the text, so one plan suits every text.
export function isAmong(id: Sql, ids: Sql): Sql {
  return sql`${id} in (select unnest(${ids}))`;
}

/** By the alias of a statement's first table. */
const latest = new WeakMap<Sql, Candidacy>();

export function lastCandidacy({ alias }: Source): Candidacy | undefined {
  return latest.get(alias);
}

/** The condition of a search by name, in a form that the model's index can serve. */
export function narrowed(source: Source, { operator, operand }: Clause, matches: Sql): Sql {
  const sought = soughtTexts(source.model);
  if (!sought || operator !== "ilike" || typeof operand !== "string") return matches;
  // Any other table may be read again for each row, and its candidates with it.
  if (!source.isFirst || source.moment || source.forms || !/[^%_\s]/.test(operand)) return matches;
  const candidates = candidatesOf(sought, ID, trigramsSought(operand));
  const candidacy = new Candidacy(source, sql`array(${candidates})`);
  latest.set(source.alias, candidacy);
  return sql`(${candidacy} and ${matches})`;
}

/** A condition with something else in place of each search that was `narrowed` on this table. */
export function rewritten(
  condition: Sql,
  source: Source,
  by: (candidacy: Candidacy, matches: Sql) => Sql,
): Sql {
  const [, first, , second] = condition.parts;
  if (first instanceof Candidacy && first.source.alias === source.alias) {
    return by(first, second as Sql);
  }
  return new Sql(
    condition.parts.map((part) => part instanceof Sql ? rewritten(part, source, by) : part),
  );
}

/** A query of one column of the rows that hold the trigrams, or lead to some that do. */
function candidatesOf({ model, texts, beyond }: SoughtTexts, column: Sql, trigrams: Sql): Sql {
  const where = (condition: Sql): Sql =>
    sql`select ${column} from ${model.table} where ${condition}`;
  const own = texts.size ? [where(sql`${trigramsOf([...texts.values()])} @@ ${trigrams}`)] : [];
  const linked = [...beyond].map(([field, further]) => {
    const found = candidatesOf(further, field.links?.origin.column ?? ID, trigrams);
    if (field.links && column === ID) return found;
    return where(isAmong(field.column ?? ID, sql`array(${found})`));
  });
  return join([...own, ...linked], " union all ");
}
