// One page of a search by name. The records that meet the rest of its condition come in order, from
// the cheapest place that can give them, and are judged one by one until the page is full:
//
// 1. If a sample says that the text is very common, the first records, without asking the index.
// 2. If the index names too many candidates to sort, those among the next records.
// 3. The other candidates, sorted.
//
// The sample and the estimates only choose among these, and never change an answer.
import {
  and,
  constant,
  later,
  NOTHING,
  raw,
  SCHEMA,
  settle,
  type Sql,
  sql,
  tableName,
} from "../db/sql.ts";
import type { Model } from "../registry/model.ts";
import { candidatesFor, isAmong, isMarked, takeSearches } from "./narrowing.ts";
import { orderOf } from "./order.ts";
import type { Source } from "./source.ts";

const SAMPLE = 32;
/** How many records can be passed in order, in the time that one candidate is fetched and sorted. */
const PASSED = 3;
/** More records than any call can hold. */
const ALL = 2 ** 28;

/** The same condition, for its first `count` records only. */
export function amongFirst(source: Source, where: Sql, order: unknown, count: number): Sql {
  if (!isMarked(source) || !(count > 0)) return where;
  return later(async () => {
    const whole = await settle(where);
    return firstIds(source, whole, order, Math.min(count, ALL)) ?? whole;
  });
}

function firstIds(source: Source, where: Sql, order: unknown, count: number): Sql | undefined {
  const { searches, rest } = takeSearches(where);
  if (!searches.length) return undefined;
  const { id, from, model } = source;
  const inOrder = sql`order by ${orderOf(source, order)}`;
  const hasIndex = isIndexedOrder(model, order);
  // In a subquery of one row, the condition never reads a related table whole. Here and below,
  // `offset 0` keeps PostgreSQL from moving a condition into what comes in order.
  const matching = (ids: Sql): Sql =>
    sql`select __id from ((${ids}) offset 0) each(__id)
      where (select ${
      and(searches.map(({ matches }) => matches))
    } from ${from} where ${id} = __id)`;

  const sample = sql`select ${id} from ${from} ${hasIndex ? inOrder : NOTHING} limit ${
    written(SAMPLE)
  }`;
  // The longer the page, the more common a text must be to fill it without the index.
  const hits = Math.min(Math.ceil(Math.sqrt(count / 12)), SAMPLE / 4);
  const [tried, passed] = [sql`(select size from __tried)`, sql`(select size from __passed)`];
  const candidates = sql`(select ids from __candidates)`;
  const many = sql`cardinality(${candidates})::bigint`;
  const goesBeyond = (size: Sql): Sql =>
    sql`(${size} = 0 or exists (select from __ordered offset ${size}))`;
  const seen = sql`array(select id from __ordered limit ${tried} + ${passed})`;

  // Each of these is worked out only as far as it is read. A limit that PostgreSQL cannot know
  // makes it plan for the first rows.
  const steps = sql`
    __ordered as materialized (
      select ${id} from ${from} where ${rest} ${inOrder} limit (select null::bigint)),
    __candidates as materialized (select ${candidatesFor(source, searches)} ids),
    __tried as materialized (select case when exists (${matching(sample)} offset ${hits - 1})
      then ${Math.ceil(count * SAMPLE / hits)} else 0 end size),
    __passed as materialized (select case
      when not (${hasIndex} and ${goesBeyond(tried)}) then 0
      when ${PASSED} * ${many} ^ 2 > ${count} * ${sizeOf(model)} then ${PASSED} * ${many}
      else 0 end size)`;
  const ids = sql`(select id from __ordered limit ${tried})
    union all select id from (select id from __ordered limit ${passed} offset ${tried}) next
      where (${isAmong(raw("id"), candidates)}) is true
    union all select id from (
      select ${id} from ${from} where ${
    isAmong(id, candidates)
  } and ${rest} ${inOrder} offset 0) sorted
      where ${goesBeyond(sql`${tried} + ${passed}`)} and not ${isAmong(raw("id"), seen)}`;
  // Without a bound that is written out, a prepared statement would be planned anew each time.
  const most = written(2 ** Math.ceil(Math.log2(count)));
  return sql`${id} = any(array(with ${steps}
    select __id from (${matching(ids)} limit ${most}) page limit ${count}))`;
}

function written(count: number): Sql {
  return raw(String(count));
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
