// An answer is weighed while PostgreSQL makes it, so one that is too heavy is never made whole.
// The heaviest record rides free: whatever could be stored can be read.
import type { Call } from "../../call/call.ts";
import { join, raw, type Sql, sql } from "../../db/sql.ts";
import type { Source } from "../../domain/source.ts";
import { valueOf } from "../../domain/table.ts";
import { type Field, isText } from "../../registry/model.ts";
import { isDictionary } from "../../values/collections.ts";
import { checkLimit, LIMITS } from "../../values/limits.ts";

const FEW_RECORDS = 1000;

const bounds = (): Sql => raw(`${LIMITS["records per answer"]}, ${LIMITS["answer size"]}`);

/** Whether what a call reads goes to a client. */
export function isWeighed(call: Call): boolean {
  return call.checks !== undefined && call.proof.by !== undefined;
}

/** The bytes that a value under this key takes in an answer, apart from any text of its own. */
export function overheadOf(key: string): number {
  return key.length + 12;
}

/** The types whose formulas and translations are worth working out twice. Names are not. */
const BULKY = ["text", "binary", "dict"];

/** The bytes of a value that may be large. PostgreSQL knows a column's without reading it. */
export function sizeOf(source: Source, field: Field): Sql | undefined {
  const { column, type } = field;
  const isBulky = BULKY.includes(type.name);
  if (type.secret || !column && !isBulky) return undefined;
  const value = isBulky ? valueOf(source, field) : sql`${source.alias}.${column!}`;
  if (type.column === "bytea") return sql`coalesce(octet_length(${value})::bigint * 4 / 3, 0)`;
  if (type.column === "jsonb") return sql`coalesce(octet_length(${value}::text), 0)`;
  return isText(field) ? sql`coalesce(octet_length(${value}), 0)` : undefined;
}

/** A record's id, once its size is counted. Light records are left out, as far as they cannot add up. */
export function weighedId(
  id: Sql,
  sizes: readonly Sql[],
  overhead: number,
  mostRecords: number,
): Sql {
  const light = mostRecords <= FEW_RECORDS ? 4096 : 256;
  if (!sizes.length && overhead <= light) return id;
  const size = join([...sizes, raw(String(overhead))], " + ");
  return sql`case when ${size} <= ${
    raw(String(light))
  } or littoral.weigh(0, ${size}, ${bounds()}) then ${id} end`;
}

/** The array of a query of ids. Short ones of a few records cannot add up either. */
export function weighedIds(query: Sql, mostRecords: number): Sql {
  const light = raw(mostRecords <= FEW_RECORDS ? "32" : "0");
  return sql`littoral.weighed(array(${query}), ${light}, 0, 8, ${bounds()})`;
}

/** The array of a query of records. */
export function weighedLines(query: Sql, overhead: number): Sql {
  const most = raw(String(LIMITS["records per answer"] + 1));
  return sql`littoral.weighed(array(${query} limit ${most}), 0, 1, ${
    raw(String(overhead))
  }, ${bounds()})`;
}

/** Weighs records to which code has added values, or other records. */
export function checkWeight(records: readonly unknown[]): void {
  let [count, bytes, heaviest] = [-records.length, 0, 0];
  const weigh = (value: unknown): void => {
    const size = typeof value === "string" || value instanceof Uint8Array ? value.length : 8;
    heaviest = Math.max(heaviest, size);
    checkLimit("answer size", (bytes += size) - heaviest);
    if (isDictionary(value)) Object.values(value).forEach(weigh);
    if (!Array.isArray(value)) return;
    if (isDictionary(value[0])) checkLimit("records per answer", count += value.length);
    value.forEach(weigh);
  };
  weigh(records);
}
