// One page of a search by name. Records come in order, from the cheapest place that can give them,
// and are judged one by one until the page is full:
//
// 1. If a sample says that the text is very common, the first records, without asking the index.
// 2. If the index names too many candidates to sort, those among the next records.
// 3. The other candidates, sorted.
//
// An `offset 0` keeps PostgreSQL from moving a condition into what comes in order. The numbers
// below only choose among these, and never change an answer.
import { constant, later, raw, SCHEMA, settle, type Sql, sql, tableName } from "../db/sql.ts";
import type { Model } from "../registry/model.ts";
import { isAmong, lastCandidacy, rewritten } from "./narrowing.ts";
import { orderOf } from "./order.ts";
import type { Source } from "./source.ts";

const SAMPLE = 32;
/** How many records can be passed in order, in the time that one candidate is fetched and sorted. */
const PASSED = raw("3");

/** The same condition, for its first `count` records only. */
export function amongFirst(source: Source, where: Sql, order: unknown, count: number): Sql {
  if (!lastCandidacy(source) || !(count > 0 && count < 2 ** 20)) return where;
  const { id, from, alias, model } = source;
  const keys = orderOf(source, order);
  return later(async () => {
    // What is pending is written once, though the condition stands several times.
    const whole = await settle(where);
    const main = lastCandidacy(source)!;
    const exact = rewritten(whole, source, (_, matches) => matches);
    const isKept = isAmong(id, sql`(select ids from __candidates)`);
    const rough = rewritten(whole, source, (each) => each === main ? isKept : each);
    const candidates = sql`__candidates as materialized (select ${main.ids} ids)`;
    // In a subquery of one row, the condition never reads a related table whole.
    const judged = (ids: Sql): Sql =>
      sql`select __id from (${ids}) sorted(__id)
        where (select ${exact} from ${from} where ${id} = __id)`;
    // Without a bound that is written out, a prepared statement would be planned anew each time.
    const most = raw(String(2 ** Math.ceil(Math.log2(count))));
    const page = (steps: Sql, ids: Sql): Sql =>
      sql`${id} = any(array(with ${steps}
        select __id from (${judged(sql`${ids} offset 0`)} limit ${most}) page limit ${count}))`;
    const sorted = sql`select ${id} from ${from} where ${rough} order by ${keys}`;
    if (!isIndexedOrder(model, order)) return page(candidates, sorted);

    const first = (size: Sql): Sql => sql`select ${id} from ${from} order by ${keys} limit ${size}`;
    // The longer the page, the more common a text must be to fill it without the index.
    const hits = Math.min(Math.ceil(Math.sqrt(count / 12)), SAMPLE / 4);
    const steps = sql`${candidates},
      __tried as materialized (select case
        when exists (${judged(first(raw(String(SAMPLE))))} offset ${hits - 1})
        then ${Math.ceil(count * SAMPLE / hits)} else 0 end size),
      __passed as materialized (select case
        when ${PASSED} * cardinality(ids) ^ 2 > ${count} * ${sizeOf(model)}
        then ${PASSED} * cardinality(ids) else 0 end size from __candidates)`;
    const [tried, passed] = [sql`(select size from __tried)`, sql`(select size from __passed)`];
    const wasSeen = isAmong(id, sql`array(${first(sql`${tried} + ${passed}`)})`);
    return page(
      steps,
      sql`(${first(tried)})
        union all select ${id} from (
          select ${alias}.* from ${from} order by ${keys} limit ${passed} offset ${tried}
        ) ${alias} where (${rough}) is true
        union all select ${id} from (${sorted} offset 0) ${alias} where not ${wasSeen}`,
    );
  });
}

/** PostgreSQL's estimate of the number of records. */
function sizeOf({ name }: Model): Sql {
  const table = constant(`${SCHEMA}."${tableName(name)}"`);
  return sql`(select reltuples from pg_class where oid = ${table}::regclass)`;
}

function isIndexedOrder(model: Model, order: unknown): boolean {
  const [first] = Array.isArray(order) && order.length ? order : model.order;
  const [name = "id", direction] = first ?? [];
  const field = model.fields.get(name);
  if (!field?.column || /nulls/i.test(direction ?? "")) return false;
  const isSortedOtherwise = field.translate || field.orderField || field.computation.order ||
    field.related || field.type.name === "selection";
  return !isSortedOtherwise && (name === "id" || field.index === true);
}
