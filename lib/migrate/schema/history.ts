import { constant, inSchema, raw, type Sql, sql, tableName } from "../../db/sql.ts";
import { historyName, historyTable } from "../../domain/history.ts";
import type { Field, Model } from "../../registry/model.ts";
import type { Registry } from "../../registry/registry.ts";
import { groupBy } from "../../values/collections.ts";
import type { Changes } from "../journal/changes.ts";
import { settingAside } from "./history-names.ts";
import {
  catchingUp,
  differing,
  functionOf,
  HISTORY_MARK,
  THIS_TRANSACTION,
  triggersOf,
} from "./history-triggers.ts";
import { type Tables, tablesIn } from "./introspect.ts";
import { storedFields, storedModels } from "./stored.ts";
import { widens } from "./tables.ts";

const VERSION_COLUMNS = raw(`id integer not null, __from timestamp not null, __to timestamp,
  __user integer, __deleted boolean not null, __transaction bigint not null`);

function keeping(registry: Registry): Model[] {
  return storedModels(registry).filter(({ history }) => history);
}

async function installed({ transaction }: Changes): Promise<Map<string, string>> {
  const rows = await transaction.query(sql`
    select proname::text, obj_description(oid, 'pg_proc') from pg_proc
    where pronamespace = 'littoral'::regnamespace
      and starts_with(obj_description(oid, 'pg_proc'), ${HISTORY_MARK})`);
  return new Map(rows.map(([name, mark]) => [name as string, mark as string]));
}

/** Takes off the triggers that will no longer fit their tables. The versions stay. */
export async function pauseHistory(changes: Changes, registry: Registry): Promise<void> {
  const tables = await tablesIn(changes.transaction);
  // A reference that follows a model's new name has not changed.
  const isRenaming = storedModels(registry).some(({ renamedFrom: former }) =>
    former && tables.has(tableName(former)) && !registry.models.has(former)
  );
  const wanted = isRenaming ? [] : keeping(registry).map((model) => functionOf(model).mark);
  for (const [name, mark] of await installed(changes)) {
    if (wanted.includes(mark)) continue;
    await changes.alter(`drop the triggers of ${name}`, [
      sql`drop function ${inSchema(name)} cascade`,
    ]);
  }
}

/** Gives each model that keeps history its table and triggers, and a version of what has changed without them. */
export async function resumeHistory(changes: Changes, registry: Registry): Promise<void> {
  const present = await installed(changes);
  const paused = keeping(registry).filter((model) => !present.has(historyName(model)));
  if (!paused.length) return;
  const tables = await tablesIn(changes.transaction);
  for (const model of paused) {
    const { create, mark } = functionOf(model);
    await changes.alter(`keep the history of ${model.name}`, [
      ...tables.has(historyName(model)) ? [] : opening(model),
      ...storedFields(model).flatMap((field) => reshaping(field, tables)),
      ...catchingUp(model),
      create,
      sql`comment on function ${historyTable(model)} is ${constant(mark)}`,
      ...triggersOf(model),
    ]);
  }
}

/** What defaults and data steps have put into new columns is no revision: the records always had it. */
export async function backdateAdded(changes: Changes, added: readonly Field[]): Promise<void> {
  for (const [model, fields] of groupBy(added, ({ model }) => model)) {
    if (!model.history) continue;
    const statements = [...fields.map(backdating), ...mergingRepeats(model)];
    await Promise.all(statements.map((statement) => changes.transaction.query(statement)));
  }
}

function opening(model: Model): Sql[] {
  const table = historyTable(model);
  return [
    sql`create table ${table} (${VERSION_COLUMNS}, primary key (id, __from))`,
    sql`create index on ${table} (id) where __to is null`,
  ];
}

function reshaping(field: Field, tables: Tables): Sql[] {
  const { model, name, column } = field;
  const [table, type] = [historyTable(model), raw(field.type.column!)];
  const kept = tables.get(historyName(model))?.get(name);
  if (kept?.type === field.type.column) return [];
  if (kept && widens(kept.type, field.type.column!)) {
    return [
      sql`alter table ${table} alter ${column!} type ${type} using ${column!}::text::${type}`,
    ];
  }
  const isLink = field.related && !field.isBase || field.type.name === "reference";
  return [
    ...settingAside(tables, field),
    sql`alter table ${table} add ${column!} ${type}`,
    ...isLink ? [sql`create index on ${table} (${column!})`] : [],
    backdating(field),
  ];
}

/** Gives a record's earlier versions the value that it has now, in a column that they lacked. */
function backdating({ model, column }: Field): Sql {
  return sql`update ${historyTable(model)} version set ${column!} = present.${column!}
    from ${model.table} present
    where present.id = version.id and version.${column!} is null and present.${column!} is not null`;
}

/** Takes back the versions of this transaction that are the same as the ones before them. */
function mergingRepeats(model: Model): Sql[] {
  const table = historyTable(model);
  const latest =
    sql`${table} where __to is null and __transaction = ${THIS_TRANSACTION} and not __deleted`;
  const previous =
    sql`${table} where (id, __to) in (select id, __from from ${latest}) and not __deleted`;
  const changed = differing(model, latest, previous);
  return [
    // Or the planner would take a table that has just been filled for an empty one.
    sql`analyze ${table}`,
    sql`with repeats as (
      delete from ${latest} and id in (select id from ${latest} except select id from (${changed}) changed)
      returning id, __from)
    update ${table} version set __to = null
    from repeats where version.id = repeats.id and version.__to = repeats.__from`,
  ];
}
