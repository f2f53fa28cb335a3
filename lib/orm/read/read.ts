import type { Call } from "../../call/call.ts";
import { join, type Sql, sql } from "../../db/sql.ts";
import { ruleOf, ruleRefusal } from "../../domain/rules.ts";
import { fieldOf, type Model } from "../../registry/model.ts";
import { type Dictionary, distinct } from "../../values/collections.ts";
import { checkLimit } from "../../values/limits.ts";
import { hasId, requireAll } from "../rows/fetch-rows.ts";
import { Projection } from "./projection.ts";
import { ask, type Query, type ReadOptions, selectPage } from "./search.ts";
import { checkWeight, isWeighed } from "./weight.ts";

/** What a read that names no field gives: all that the caller may see. */
export function visibleNames(call: Call, model: Model): string[] {
  return [...model.fields.keys()].filter((name) =>
    call.checks?.canSee(fieldOf(model, name)) ?? true
  );
}

export async function read(
  call: Call,
  model: Model,
  ids: readonly number[],
  names: readonly string[],
  options?: ReadOptions,
): Promise<Dictionary[]> {
  const found = await readExisting(call, model, ids, names, options);
  requireAll(model, ids, found);
  return distinct(ids).map((id) => found.get(id)!);
}

/** Like `read`, but a record that does not exist is merely absent. */
export async function readExisting(
  call: Call,
  model: Model,
  ids: readonly number[],
  names: readonly string[],
  options?: ReadOptions,
): Promise<Map<number, Dictionary>> {
  call.checks?.require(model, "read");
  checkLimit("names per read", names.length);
  const source = call.open(model);
  const projection = new Projection(call, source, names, ids.length);
  const statement = sql`select ${join(projection.columns)}, ${ruleOf(source, "read")}
    from ${source.from} where ${hasId(source, ids)}`;
  if (!ids.length) return new Map();
  const records = await run(call, projection, statement, options, (columns) => {
    if (!columns.at(-1)) throw ruleRefusal(model, "read");
  });
  return new Map(records.map((record) => [record.id as number, record]));
}

export function searchRead(
  call: Call,
  model: Model,
  query: Query,
  names: readonly string[],
  options?: ReadOptions,
): Promise<Dictionary[]> {
  call.checks?.require(model, "read");
  checkLimit("names per read", names.length);
  const source = call.open(model);
  const projection = new Projection(call, source, names, query.limit ?? Infinity);
  return run(call, projection, selectPage(call, source, projection.columns, query), options);
}

async function run(
  call: Call,
  projection: Projection,
  statement: Sql,
  { isLast = false }: ReadOptions = {},
  check?: (columns: unknown[]) => void,
): Promise<Dictionary[]> {
  const { isComplete } = projection;
  const found = await ask(call, statement, { isLast: isLast && isComplete });
  if (check) found.forEach(check);
  const records = Array.from(found, (columns) => projection.build(columns));
  if (isComplete) return records;
  await projection.complete();
  if (isWeighed(call)) checkWeight(records);
  return records;
}
