import type { Call } from "../../call/call.ts";
import type { Rows } from "../../db/connection.ts";
import { and, join, later, NOTHING, type Sql, sql, TRUE } from "../../db/sql.ts";
import { isClause, pathsIn } from "../../domain/clause.ts";
import { conditionOf } from "../../domain/condition.ts";
import { amongFirst } from "../../domain/narrowed-page.ts";
import { orderOf } from "../../domain/order.ts";
import { ruleOf } from "../../domain/rules.ts";
import type { Source } from "../../domain/source.ts";
import { targetsOf } from "../../domain/table.ts";
import { type Field, isSearchable, type Model } from "../../registry/model.ts";
import { distinct } from "../../values/collections.ts";
import { checkLimit, LIMITS } from "../../values/limits.ts";
import { eagerColumns } from "../rows/columns.ts";
import { hasId, rowsFrom } from "../rows/fetch-rows.ts";
import { throughOverrides } from "../rows/overrides.ts";
import type { Row } from "../rows/row.ts";

/** Which records, and which page of them. */
export interface Query {
  readonly domain: unknown;
  readonly order?: unknown;
  readonly limit?: number;
  readonly offset?: number;
}

/** The condition of a search: its domain, the rules, and no inactive records unless asked. */
export function whereOf(call: Call, source: Source, domain: unknown): Sql {
  const { model } = source;
  call.checks?.require(model, "read");
  // Written before any override runs, so that overrides get only well-formed, permitted domains.
  const asked = conditionOf(source, domain);
  const rewrite = throughOverrides(
    call,
    model,
    "search",
    (final: unknown) => Promise.resolve(final),
  );
  const active = activeDomain(model);
  const hidesInactive = active.length && call.context.active_test !== false &&
    !pathsIn(domain).includes("active");
  return and([
    model.overrides.has("search")
      ? later(async () => conditionOf(source, await rewrite(domain)))
      : asked,
    hidesInactive ? conditionOf(source.trusted(), active) : TRUE,
    ruleOf(source, "read"),
  ]);
}

function hasActive(model: Model): boolean {
  const active = model.fields.get("active");
  return active !== undefined && isSearchable(active);
}

/** A record with an `active` of its own is also hidden with the record whose fields it shows. */
function activeDomain(model: Model): unknown[] {
  if (!hasActive(model)) return [];
  const links = model.eager.filter((field) => field.showsTarget && hasActive(field.related!));
  return [
    ["active", "=", true],
    ...links.map(({ name, required }) => {
      const isActive = [`${name}.active`, "=", true];
      return required ? isActive : ["OR", [name, "=", null], isActive];
    }),
  ];
}

/** The time to plan a statement grows steeply with its joins, and a caller chooses the order. */
const MOST_JOINS = 6;

/** `select columns` for one page of a search. */
export function selectPage(call: Call, source: Source, columns: readonly Sql[], query: Query): Sql {
  const count = (query.offset ?? 0) + (query.limit ?? Infinity);
  const where = amongFirst(source, whereOf(call, source, query.domain), query.order, count);
  const [order, joins] = source.joining(() => orderOf(source, query.order), MOST_JOINS);
  const page = sql`from ${source.from}${joins} where ${where} order by ${order} ${bounds(query)}`;
  const isWhole = !query.offset && query.limit === undefined;
  if (isWhole || columns.length === 1) return sql`select ${join(columns)} ${page}`;
  // Else PostgreSQL would work out every column for the rows that it skips, and plan the columns'
  // subqueries as if for every row that matches. With nothing joined to it, a page keeps its order.
  return sql`select ${join(columns)} from (select ${source.alias}.* ${page}) ${source.alias}`;
}

function bounds({ limit, offset }: Query): Sql {
  const size = limit === undefined ? NOTHING : sql`limit ${limit}`;
  return offset ? sql`${size} offset ${offset}` : size;
}

export interface ReadOptions {
  /** Whether the call ends with this read, so that COMMIT may travel with it. */
  readonly isLast?: boolean;
}

export function ask(
  { transaction }: Call,
  statement: Sql,
  { isLast }: ReadOptions = {},
): Promise<Rows> {
  return isLast ? transaction.commitWith(statement) : transaction.query(statement);
}

export async function searchIds(
  call: Call,
  model: Model,
  query: Query,
  options?: ReadOptions,
): Promise<number[]> {
  const source = call.open(model);
  const found = await ask(call, selectPage(call, source, [source.id], query), options);
  return Array.from(found, ([id]) => id as number);
}

export async function searchRows(call: Call, model: Model, query: Query): Promise<Row[]> {
  const source = call.open(model);
  const statement = selectPage(call, source, eagerColumns(source), query);
  if (matchesNothing(model, query.domain)) return [];
  return rowsFrom(call, model, await call.transaction.query(statement));
}

/** Whether a well-formed domain asks for a column among no values, which needs no statement. */
function matchesNothing(model: Model, domain: unknown): boolean {
  const items = domain as unknown[];
  if (items[0] === "OR" || model.overrides.has("search")) return false;
  if (!isClause(items)) {
    return items.some((item) => Array.isArray(item) && matchesNothing(model, item));
  }
  const [name, operator, operand] = items;
  const field = model.fields.get(name as string);
  return operator === "in" && Array.isArray(operand) && !operand.length && Boolean(field?.column) &&
    !field!.computation.search;
}

export async function searchCount(
  call: Call,
  model: Model,
  query: Query,
  options?: ReadOptions,
): Promise<number> {
  const source = call.open(model);
  const where = whereOf(call, source, query.domain);
  const [[count]] = await ask(
    call,
    sql`select count(*) from (select from ${source.from} where ${where} ${bounds(query)}) page`,
    options,
  );
  return Number(count);
}

/** Those of the ids that exist and that the caller may read, inactive or not. */
export async function readableAmong(
  call: Call,
  model: Model,
  ids: readonly number[],
): Promise<Set<number>> {
  if (!ids.length || call.checks?.can(model, "read") === false) return new Set();
  const domain = [["id", "in", distinct(ids)]];
  return new Set(await searchIds(call.withContext({ active_test: false }), model, { domain }));
}

/** For each of some records, the ids of those of its lines that the rules let the caller see. */
export async function visibleLines(
  call: Call,
  list: Field,
  ids: readonly number[],
): Promise<Map<number, number[]>> {
  const source = call.open(list.model);
  const { target, from, link } = targetsOf(source, list);
  const lines = sql`select ${target.id} from ${from} where ${and([link, ruleOf(target, "read")])}
    order by ${orderOf(target.trusted(), list.order)}`;
  const found = await call.transaction.query(
    sql`select ${source.id}, array(${lines}) from ${source.from} where ${hasId(source, ids)}`,
  );
  return new Map(found.map(([id, lines]) => [id as number, lines as number[]]));
}

/** Runs a search that has no limit of its own, and refuses it rather than cut it short. */
export async function bounded<T>(
  limit: number | undefined,
  search: (limit: number) => Promise<T[]>,
): Promise<T[]> {
  const found = await search(Math.min(limit ?? Infinity, LIMITS["records per call"] + 1));
  checkLimit("records per call", found.length);
  return found;
}
