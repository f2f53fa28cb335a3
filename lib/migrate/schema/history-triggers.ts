// Triggers keep the versions, so they cost no round trip, and see what raw SQL changes too.
import { compile, join, raw, type Sql, sql, type Statement, textOf } from "../../db/sql.ts";
import { historyTable } from "../../domain/history.ts";
import type { Model } from "../../registry/model.ts";
import { sha256 } from "../../values/text.ts";
import { MARK } from "./introspect.ts";
import { storedFields } from "./tables.ts";

export const HISTORY_MARK = `${MARK}history:`;

const DECLARATIONS = raw(`declare
  __ids integer[];
  __moment timestamp := now() at time zone 'UTC';
  __xact bigint := pg_current_xact_id()::text::bigint;`);

export function columnsOf(model: Model): Sql {
  return join([raw("id"), ...storedFields(model).map(({ column }) => column!)]);
}

/** Ends the open versions of the records in `changed`, a query of their columns, and begins new ones. */
function recording(model: Model, changed: Sql, isDeletion: boolean): Sql {
  const table = historyTable(model);
  const user = isDeletion
    ? sql`nullif(current_setting('littoral.deleter', true), '')::integer`
    : sql`case when write_date is null then create_uid else write_uid end`;
  return sql`
    __ids := array(select id from (${changed}) changed);
    if cardinality(__ids) > 0 then
      -- A transaction leaves one version, however often it writes.
      delete from ${table} where id = any(__ids) and __to is null and __transaction = __xact and __from >= __moment;
      update ${table} set __to = greatest(__moment, __from + interval '1 microsecond') where id = any(__ids) and __to is null;
      insert into ${table} (${columnsOf(model)}, __from, __user, __deleted, __transaction)
      select *, greatest(__moment, (select max(__to) from ${table} where id = changed.id)), ${user}, ${
    raw(String(isDeletion))
  }, __xact
      from (${changed}) changed;
    end if;`;
}

export function functionOf(model: Model): { create: Sql; mark: string } {
  const [before, after] = [
    sql`select ${columnsOf(model)} from old_rows`,
    sql`select ${columnsOf(model)} from new_rows`,
  ];
  const create = sql`create function ${historyTable(model)}() returns trigger language plpgsql as $$
    ${DECLARATIONS}
    begin
      if tg_op = 'INSERT' then ${recording(model, after, false)}
      elsif tg_op = 'UPDATE' then ${recording(model, sql`${after} except ${before}`, false)}
      else ${recording(model, before, true)}
      end if;
      return null;
    end $$`;
  const types = storedFields(model).map(({ type }) => type.column);
  return {
    create,
    mark: HISTORY_MARK + sha256(textOf(compile(create) as Statement) + types).slice(0, 16),
  };
}

export function catchingUp(model: Model): Sql[] {
  const [table, columns] = [historyTable(model), columnsOf(model)];
  const open = sql`select ${columns} from ${table} version where __to is null and not __deleted`;
  const block = (body: Sql): Sql => sql`do $$ ${DECLARATIONS} begin ${body} end $$`;
  const gone = sql`select * from history_gone`;
  return [
    // A record with no version yet counts as unchanged since its creation.
    sql`insert into ${table} (${columns}, __from, __user, __deleted, __transaction)
      select ${columns}, coalesce(create_date, '1970-01-01'), create_uid, false, 0 from ${model.table} present
      where not exists (select from ${table} where id = present.id)`,
    sql`create temporary table history_changed as select ${columns} from ${model.table} except ${open}`,
    sql`create temporary table history_gone as ${open} and not exists (select from ${model.table} present where present.id = version.id)`,
    block(
      sql`${recording(model, sql`select * from history_changed`, false)} ${
        recording(model, gone, true)
      }`,
    ),
    sql`drop table history_changed, history_gone`,
  ];
}
