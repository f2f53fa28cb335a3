// An index of trigrams names the few records that a search by name could match. The search's own
// condition, with its rules, still decides among them.
import { and, join, later, raw, settle, Sql, sql, TRUE } from "../db/sql.ts";
import type { Model } from "../registry/model.ts";
import { type SoughtTexts, soughtTexts } from "../registry/name-index.ts";
import type { Clause } from "./clause.ts";
import { orderOf } from "./order.ts";
import type { Source } from "./source.ts";
import { trigramsOf, trigramsSought } from "./text.ts";

/** For each record of a page, how many candidates are cheap to fetch and sort. */
const FEW = 100;
/** For each record of a page, how many are tried in order before the candidates are fetched. */
const TRIED = 50;

const ID = raw("id");
const HOLE = raw("true");

/** A search by name, in its two parts. */
class Narrowed extends Sql {
  readonly isCandidate: Sql;

  constructor(id: Sql, readonly candidates: Sql, readonly matches: Sql, readonly isShort: boolean) {
    const isCandidate = isAmong(id, sql`array(${candidates})`);
    super([and([isCandidate, matches])]);
    this.isCandidate = isCandidate;
  }
}

// PostgreSQL takes an array for a few rows whatever the text, so one plan suits every text.
function isAmong(id: Sql, ids: Sql): Sql {
  return sql`${id} in (select unnest(${ids}))`;
}

/** By the alias of a statement's first table. */
const searches = new WeakMap<Sql, Narrowed>();

/** The condition of a search by name, in a form that the model's index can serve. */
export function narrowed(source: Source, { operator, operand }: Clause, matches: Sql): Sql {
  const sought = soughtTexts(source.model);
  if (!sought || operator !== "ilike" || typeof operand !== "string") return matches;
  // Any other table may be read again for each row, and its candidates with it.
  if (!source.isFirst || source.moment || source.forms || !/[^%_\s]/.test(operand)) return matches;
  const candidates = candidatesOf(sought, ID, trigramsSought(operand));
  const search = new Narrowed(source.id, candidates, matches, !/[^%_]{3}/.test(operand));
  searches.set(source.alias, search);
  return search;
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

/**
 * The same condition, for its first `count` records only. A common text has too many candidates to
 * fetch, but the first records in order soon fill its page, so those are tried before.
 */
export function amongFirst(source: Source, where: Sql, order: unknown, count: number): Sql {
  const search = searches.get(source.alias);
  if (!search || !(count > 0 && count <= 10_000)) return where;
  const { id, from } = source;
  const keys = orderOf(source, order);
  return later(async () => {
    // What is pending is written once, though the condition stands several times.
    const [matches, rest] = [
      await settle(search.matches),
      await settle(replacing(where, search, HOLE)),
    ];
    const exact = replacing(rest, HOLE, matches);
    // Sorted before they are judged, so that the judging stops when the page is full.
    const firstOf = (ids: Sql, isWorthTrying: Sql): Sql =>
      sql`select ${id} from unnest(array(${ids})) with ordinality sorted(__id, __rank)
        join ${from} on ${id} = __id
        where ${and([isWorthTrying, exact])} order by __rank limit ${count}`;
    const candidates = sql`select ${id} from ${from}
      where ${replacing(rest, HOLE, search.isCandidate)} order by ${keys}`;
    const found = sql`array(${firstOf(candidates, TRUE)})`;
    if (!isIndexedOrder(source.model, order)) return sql`${id} = any(${found})`;
    // Written out, or a prepared statement would be planned for a tenth of the table.
    const tried = raw(String(2 ** Math.ceil(Math.log2(count * TRIED))));
    const early = firstOf(
      sql`select ${id} from ${from} order by ${keys} limit ${tried}`,
      seemsCommon(search, count),
    );
    return sql`${id} = any(coalesce(
      (select array_agg(id) from (${early}) early having count(*) = ${count}), ${found}))`;
  });
}

/** The index is slow to count what nearly all records hold, so a small page tries a few unasked. */
function seemsCommon({ candidates, isShort }: Narrowed, count: number): Sql {
  const hasMany = sql`exists (${candidates} offset ${count * FEW})`;
  if (count > 25) return hasMany;
  return isShort ? TRUE : sql`(__rank <= ${count * 4} or ${hasMany})`;
}

function replacing(piece: Sql, old: Sql, by: Sql): Sql {
  if (piece === old) return by;
  return new Sql(piece.parts.map((part) => part instanceof Sql ? replacing(part, old, by) : part));
}

function isIndexedOrder(model: Model, order: unknown): boolean {
  const [first] = Array.isArray(order) && order.length ? order : model.order;
  const field = model.fields.get(first?.[0] ?? "id");
  if (!field?.column || field.translate || field.orderField || field.computation.order) {
    return false;
  }
  return field.name === "id" || field.index === true;
}
