import type { Call } from "../../call/call.ts";
import { constant, join, NOTHING, raw, type Sql, sql } from "../../db/sql.ts";
import type { Source } from "../../domain/source.ts";
import { valueOf } from "../../domain/table.ts";
import { inDictionaryOrder } from "../../domain/text.ts";
import { type Field, isInSql, isText, loadValue, type Model } from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import type { Dictionary } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { checkLimit, LIMITS } from "../../values/limits.ts";
import { msg } from "../../values/words.ts";
import { whereOf } from "./search.ts";

/** What to add up, and by what. A date may be cut short, as in `date:month`. */
export interface Grouping {
  readonly by?: readonly string[];
  readonly sum?: readonly string[];
}

const PERIODS = ["year", "quarter", "month", "week", "day"];

/** For each group of the matching records, in order: what they share, their count and their sums. */
export async function totals(
  call: Call,
  model: Model,
  domain: unknown,
  { by = [], sum = [] }: Grouping,
): Promise<Dictionary[]> {
  const twice = ["count", ...by, ...sum].find((name, at, all) => all.indexOf(name) < at);
  if (twice) throw new InputError(msg("A total cannot have {name} twice.", { name: shown(twice) }));
  const source = call.open(model);
  const where = whereOf(call, source, domain);
  const columns = [
    ...by.map((name) => keyOf(source, name)),
    ...sum.map((name) => termOf(source, name)),
  ];
  const names = columns.map((_, at) => raw(`c${at}`));
  const keys = names.slice(0, by.length);
  const outputs = columns.map(({ field: { type } }, at) => {
    const value = at < by.length ? names[at] : sql`coalesce(sum(${names[at]}), '0')`;
    return type.select?.(value) ?? sql`to_json(${value})`;
  });
  const values = join(columns.map(({ value }, at) => sql`${value} as ${names[at]}`));
  const groups = keys.length ? sql`group by ${join(keys)} order by ${join(keys)}` : NOTHING;
  // The offset keeps PostgreSQL from working out a formula once for each use of it.
  const found = await call.transaction.query(sql`
    select ${join([sql`count(*)::integer`, ...outputs])}
    from (select ${values} from ${source.from} where ${where} offset 0) matching
    ${groups} limit ${LIMITS["records per call"] + 1}`);
  checkLimit("records per call", found.length);
  return Array.from(found, ([count, ...values]) => ({
    count,
    ...Object.fromEntries(
      [...by, ...sum].map((name, at) => [name, loadValue(columns[at].field, values[at])]),
    ),
  }));
}

interface Column {
  readonly field: Field;
  readonly value: Sql;
}

function keyOf(source: Source, path: string): Column {
  const [name, period] = path.split(":");
  const field = source.revealed(name);
  const isDate = ["date", "timestamp"].includes(field.type.column!);
  if (
    !isInSql(field) || field.type.lazy || field.type.secret ||
    period !== undefined && !(isDate && PERIODS.includes(period))
  ) {
    throw new InputError(msg("Records cannot be grouped by {name}.", { name: shown(path) }));
  }
  const value = valueOf(source, field);
  if (period) {
    return {
      field,
      value: sql`date_trunc(${constant(period)}, ${value}::timestamp)::${raw(field.type.column!)}`,
    };
  }
  // What a domain cannot tell apart makes one group.
  if (field.type.nullAs === false) return { field, value: sql`coalesce(${value}, false)` };
  return { field, value: isText(field) ? inDictionaryOrder(sql`nullif(${value}, '')`) : value };
}

function termOf(source: Source, name: string): Column {
  const field = source.revealed(name);
  const isNumber = ["integer", "bigint", "double precision", "numeric", "interval"].includes(
    field.type.column!,
  );
  if (isNumber && isInSql(field) && !field.related) return { field, value: valueOf(source, field) };
  throw new InputError(msg("The field {field} cannot be added up.", { field: labelOf(field) }));
}
