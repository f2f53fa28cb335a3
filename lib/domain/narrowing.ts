// An index of trigrams names the few records that a search by name could match. The search's own
// condition, with its rules, still decides among them.
import { join, raw, Sql, sql, TRUE } from "../db/sql.ts";
import { type SoughtTexts, soughtTexts } from "../registry/name-index.ts";
import type { Clause } from "./clause.ts";
import type { Source } from "./source.ts";
import { trigramsOf, trigramsSought } from "./text.ts";

const ID = raw("id");

/** It has no text, and stands before the condition of a search by name. */
class Mark extends Sql {
  constructor(readonly pattern: string) {
    super([]);
  }
}

const markedAliases = new WeakSet<Sql>();

export function isMarked({ alias }: Source): boolean {
  return markedAliases.has(alias);
}

/** The same condition of a search by name, with a mark if the model's index can serve it. */
export function marked(source: Source, { operator, operand }: Clause, matches: Sql): Sql {
  if (!soughtTexts(source.model) || source.moment || source.forms) return matches;
  if (operator !== "ilike" || typeof operand !== "string") return matches;
  if (!/[^%_\s]/.test(operand)) return matches;
  markedAliases.add(source.alias);
  return new Sql([new Mark(operand), matches]);
}

export interface NameSearch {
  readonly pattern: string;
  readonly matches: Sql;
}

/** All that `and` writes around its conditions. */
const CONJUNCTION = ["", "(", ")", " and "];

/** Takes out of a condition the marked searches that every record must match. */
export function takeSearches(condition: Sql): { searches: NameSearch[]; rest: Sql } {
  const searches: NameSearch[] = [];
  const without = (piece: Sql): Sql => {
    const { parts } = piece;
    if (parts[0] instanceof Mark) {
      searches.push({ pattern: parts[0].pattern, matches: parts[1] as Sql });
      return TRUE;
    }
    if (parts.some((part) => typeof part === "string" && !CONJUNCTION.includes(part))) return piece;
    return new Sql(parts.map((part) => part instanceof Sql ? without(part) : part));
  };
  return { searches, rest: without(condition) };
}

// PostgreSQL takes an array for a few rows whatever the text, so one plan suits every text.
export function isAmong(id: Sql, ids: Sql): Sql {
  return sql`${id} in (select unnest(${ids}))`;
}

/** An array with the id of each record that could match all the searches. Some may repeat. */
export function candidatesFor({ model }: Source, searches: readonly NameSearch[]): Sql {
  const each = searches.map(({ pattern }) =>
    sql`(${holding(soughtTexts(model)!, ID, trigramsSought(pattern))})`
  );
  return sql`array(${join(each, " intersect ")})`;
}

/** A query of one column of the rows that hold the trigrams, or lead to some that do. */
function holding({ model, texts, beyond }: SoughtTexts, column: Sql, trigrams: Sql): Sql {
  const where = (condition: Sql): Sql =>
    sql`select ${column} from ${model.table} where ${condition}`;
  const own = texts.size ? [where(sql`${trigramsOf([...texts.values()])} @@ ${trigrams}`)] : [];
  const linked = [...beyond].map(([field, further]) => {
    const found = holding(further, field.links?.origin.column ?? ID, trigrams);
    if (field.links && column === ID) return found;
    return where(isAmong(field.column ?? ID, sql`array(${found})`));
  });
  return join([...own, ...linked], " union all ");
}
