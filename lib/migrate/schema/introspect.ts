import { sql } from "../../db/sql.ts";
import type { Transaction } from "../../db/transaction.ts";
import { entryOf } from "../../values/collections.ts";

export interface Column {
  readonly type: string;
  readonly isRequired: boolean;
  /** The table that its foreign key points at. */
  readonly target: string | null;
}

/** Each table's columns. */
export type Tables = Map<string, Map<string, Column>>;

type ColumnRow = [table: string, name: string, type: string, isRequired: boolean, target: string];

export async function tablesIn(transaction: Transaction): Promise<Tables> {
  const rows = await transaction.query(sql`
    with keys as materialized (
      select conrelid, conkey[1] as attnum, min(relname::text) as target
      from pg_constraint join pg_class on pg_class.oid = confrelid
      where connamespace = 'littoral'::regnamespace and cardinality(conkey) = 1 group by 1, 2)
    select t.relname::text, a.attname::text,
      replace(format_type(a.atttypid, null), ' without time zone', ''), a.attnotnull, keys.target
    from pg_class t join pg_attribute a on a.attrelid = t.oid
      left join keys on keys.conrelid = t.oid and keys.attnum = a.attnum
    where t.relnamespace = 'littoral'::regnamespace and t.relkind = 'r' and a.attnum > 0 and not a.attisdropped`);
  const tables: Tables = new Map();
  for (const [table, name, type, isRequired, target] of rows as unknown[] as ColumnRow[]) {
    entryOf(tables, table, () => new Map()).set(name, { type, isRequired, target });
  }
  return tables;
}

/** A constraint, an index or a trigger. */
export interface Fixture {
  readonly kind: "constraint" | "index" | "trigger";
  readonly table: string;
  readonly name: string;
  /** A digest of its definition, which is kept as its comment. */
  readonly mark: string;
}

export const MARK = "littoral:";

/** Only those that migration made: an index that an administrator added is left alone. */
export async function fixturesIn(transaction: Transaction): Promise<Fixture[]> {
  // Materialized, or a new database, which has no statistics, would work it out for each table.
  const rows = await transaction.query(sql`
    with f as materialized (
      select 'constraint' as kind, conrelid as owner, conname as name, obj_description(oid, 'pg_constraint') as mark
      from pg_constraint where connamespace = 'littoral'::regnamespace
      union all
      select 'index', indrelid, relname, obj_description(oid, 'pg_class')
      from pg_index join pg_class on oid = indexrelid where relnamespace = 'littoral'::regnamespace
      union all
      select 'trigger', tgrelid, tgname, obj_description(oid, 'pg_trigger') from pg_trigger where not tgisinternal
    ) select f.kind, t.relname::text, f.name::text, f.mark from f join pg_class t on t.oid = f.owner
    where t.relnamespace = 'littoral'::regnamespace and starts_with(f.mark, ${MARK})`);
  return Array.from(rows, ([kind, table, name, mark]) => ({ kind, table, name, mark }) as Fixture);
}

/** The names of the exclusion constraints that migration made on a column of a table. */
export async function exclusionsOn(
  transaction: Transaction,
  table: string,
  column: string,
): Promise<string[]> {
  const rows = await transaction.query(sql`
    select distinct conname::text from pg_constraint c
      join pg_class t on t.oid = conrelid
      join pg_depend on objid = conindid and refobjid = conrelid
      join pg_attribute on attrelid = conrelid and attnum = refobjsubid
    where connamespace = 'littoral'::regnamespace and contype = 'x' and relname = ${table}
      and attname = ${column} and starts_with(obj_description(c.oid, 'pg_constraint'), ${MARK})`);
  return Array.from(rows, ([name]) => name as string);
}
