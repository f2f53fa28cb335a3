// Triggers keep the versions, so they cost no round trip, and see what raw SQL changes too.
import { join, raw, spelled, type Sql, sql } from "../../db/sql.ts";
import { historyTable } from "../../domain/history.ts";
import { isStored, type Model } from "../../registry/model.ts";
import { sha256 } from "../../values/text.ts";
import { MARK } from "./introspect.ts";
import { storedFields } from "./stored.ts";

export const HISTORY_MARK = `${MARK}history:`;

export const THIS_TRANSACTION = raw("pg_current_xact_id()::text::bigint");

// A field may have the name of one of the language's own variables, such as `found` or `new`.
const DECLARATIONS = sql`#variable_conflict use_column
  declare
    __ids integer[];
    __moment timestamp := now() at time zone 'UTC';
    __xact bigint := ${THIS_TRANSACTION};`;

function columnsOf(model: Model): Sql {
  return join([raw("id"), ...storedFields(model).map(({ column }) => column!)]);
}

/** A query of the columns of those of `records` that `others` do not have. Both are what follows FROM. */
export function differing(model: Model, records: Sql, others: Sql): Sql {
  // 5.1 equals 5.10, but does not read the same.
  const spellings = storedFields(model).filter(({ type }) => type.column === "numeric")
    .map(({ column }, at) => sql`scale(${column!}) as ${raw(`__scale${at}`)}`);
  const compared = join([columnsOf(model), ...spellings]);
  return sql`select ${columnsOf(model)}
    from (select ${compared} from ${records} except select ${compared} from ${others}) differing`;
}

/** Ends the open versions of the records in `changed`, a query of their columns, and begins new ones. */
function recording(model: Model, changed: Sql, isDeletion: boolean): Sql {
  const table = historyTable(model);
  // Raw SQL leaves the signature of an earlier change.
  const user = isDeletion
    ? sql`nullif(current_setting('littoral.deleter', true), '')::integer`
    : sql`case when write_date >= __moment then write_uid when create_date >= __moment then create_uid end`;
  const end = sql`select __to from ${table} where id = changed.id order by __from desc limit 1`;
  return sql`
    __ids := array(select id from (${changed}) changed);
    if cardinality(__ids) > 0 then
      -- A transaction leaves one version, however often it writes.
      delete from ${table}
      where id = any(__ids) and __to is null and __transaction = __xact and __from >= __moment;
      update ${table} set __to = greatest(__moment, __from + interval '1 microsecond')
      where id = any(__ids) and __to is null;
      insert into ${table} (${columnsOf(model)}, __from, __user, __deleted, __transaction)
      select *, greatest(__moment, (${end})), ${user}, ${raw(String(isDeletion))}, __xact
      from (${changed}) changed;
    end if;`;
}

export function functionOf(model: Model): { create: Sql; mark: string } {
  const [before, after] = [raw("old_rows"), raw("new_rows")];
  const all = (records: Sql): Sql => sql`select ${columnsOf(model)} from ${records}`;
  // Its plans are kept, and one that scans a table while that is small would make a bulk quadratic.
  const create = sql`create function ${historyTable(model)}() returns trigger
    language plpgsql set enable_seqscan = off set jit = off as $$
    ${DECLARATIONS}
    begin
      if tg_op = 'INSERT' then ${recording(model, all(after), false)}
      elsif tg_op = 'UPDATE' then ${recording(model, differing(model, after, before), false)}
      elsif tg_op = 'DELETE' then ${recording(model, all(before), true)}
      else ${recording(model, all(model.table), true)}
      end if;
      return null;
    end $$`;
  const kinds = storedFields(model).map(({ type, target }) => [type.column, target]);
  return {
    create,
    mark: HISTORY_MARK + sha256(spelled(create) + kinds).slice(0, 16),
  };
}

export function triggersOf(model: Model): Sql[] {
  return [
    ["after", "insert", "referencing new table as new_rows"],
    ["after", "update", "referencing old table as old_rows new table as new_rows"],
    ["after", "delete", "referencing old table as old_rows"],
    ["before", "truncate", ""],
  ].map(([time, event, tables]) =>
    sql`create trigger ${raw(`history_${event} ${time} ${event}`)} on ${model.table}
      ${raw(tables)} execute function ${historyTable(model)}()`
  );
}

/** When a record was created. A line that came a moment after its owner came with it. */
function beginningOf(model: Model, record: Sql, below: readonly Model[] = []): Sql {
  const owner = raw(`owner${below.length}`);
  const withOwners = model.holders
    .filter((list) =>
      list.links!.origin.related && isStored(list.model) && !below.includes(list.model)
    )
    .map((list) =>
      sql`(select ${beginningOf(list.model, owner, [...below, model])}
        from ${list.model.table} ${owner} where ${owner}.id = ${record}.${list.links!.origin
        .column!}
          and ${record}.create_date - ${owner}.create_date < interval '1 second')`
    );
  return sql`least(${join([sql`${record}.create_date`, ...withOwners])})`;
}

/** Records what has happened while the model had no triggers. */
export function catchingUp(model: Model): Sql[] {
  const [table, columns] = [historyTable(model), columnsOf(model)];
  const open = sql`${table} version where __to is null and not __deleted`;
  const beginning = sql`coalesce(${beginningOf(model, raw("present"))}, '1970-01-01')`;
  return [
    sql`create temporary table history_new as select id from ${model.table} except select id from ${table}`,
    // A record with no version yet counts as unchanged since its creation.
    sql`insert into ${table} (${columns}, __from, __user, __deleted, __transaction)
      select ${columns}, ${beginning}, create_uid, false, 0
      from ${model.table} present join history_new using (id)`,
    sql`create temporary table history_changed as ${differing(model, model.table, open)}`,
    sql`create temporary table history_gone as select ${columns} from ${open}
      and not exists (select from ${model.table} present where present.id = version.id)`,
    sql`do $$ ${DECLARATIONS} begin
      ${recording(model, sql`select * from history_changed`, false)}
      ${recording(model, sql`select * from history_gone`, true)}
    end $$`,
    sql`drop table history_new, history_changed, history_gone`,
  ];
}
