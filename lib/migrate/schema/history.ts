import { constant, identifier, inSchema, raw, shortName, type Sql, sql } from "../../db/sql.ts";
import { historyName, historyTable } from "../../domain/history.ts";
import type { Model } from "../../registry/model.ts";
import type { Registry } from "../../registry/registry.ts";
import type { Changes } from "../journal/changes.ts";
import { catchingUp, functionOf, HISTORY_MARK } from "./history-triggers.ts";
import { type Tables, tablesIn } from "./introspect.ts";
import { storedFields, storedModels, widens } from "./tables.ts";

const VERSION_COLUMNS = raw(`id integer not null, __from timestamp not null, __to timestamp,
  __user integer, __deleted boolean not null, __transaction bigint not null`);

function keeping(registry: Registry): Model[] {
  return storedModels(registry).filter(({ history }) => history);
}

async function installed({ transaction }: Changes): Promise<Map<string, string>> {
  const rows = await transaction.query(sql`
    select proname::text, obj_description(oid, 'pg_proc') from pg_proc
    where pronamespace = 'littoral'::regnamespace and starts_with(obj_description(oid, 'pg_proc'), ${HISTORY_MARK})`);
  return new Map(rows.map(([name, mark]) => [name as string, mark as string]));
}

/** Takes off the triggers that no longer fit their tables. The versions stay. */
export async function pauseHistory(changes: Changes, registry: Registry): Promise<void> {
  const wanted = new Set(keeping(registry).map((model) => functionOf(model).mark));
  for (const [name, mark] of await installed(changes)) {
    if (!wanted.has(mark)) {
      await changes.alter(`drop the triggers of ${name}`, [
        sql`drop function ${inSchema(name)} cascade`,
      ]);
    }
  }
}

/** Gives each model that keeps history its table and triggers, and a version of what has changed without them. */
export async function resumeHistory(changes: Changes, registry: Registry): Promise<void> {
  const present = await installed(changes);
  for (const model of keeping(registry).filter((model) => !present.has(historyName(model)))) {
    const { create, mark } = functionOf(model);
    const trigger = (event: string, tables: string): Sql =>
      sql`create trigger ${raw(`history_${event} after ${event}`)} on ${model.table}
        referencing ${raw(tables)} execute function ${historyTable(model)}()`;
    await changes.alter(`keep the history of ${model.name}`, [
      ...reshaping(model, await tablesIn(changes.transaction)),
      ...catchingUp(model),
      create,
      sql`comment on function ${historyTable(model)} is ${constant(mark)}`,
      trigger("insert", "new table as new_rows"),
      trigger("update", "old table as old_rows new table as new_rows"),
      trigger("delete", "old table as old_rows"),
    ]);
  }
}

function reshaping(model: Model, tables: Tables): Sql[] {
  const table = historyTable(model);
  const former = model.renamedFrom && historyName({ name: model.renamedFrom });
  const columns = tables.get(historyName(model)) ?? tables.get(former ?? "");
  const opening = !columns
    ? [sql`create table ${table} (${VERSION_COLUMNS}, primary key (id, __from))`]
    : tables.has(historyName(model))
    ? []
    : [sql`alter table ${inSchema(former!)} rename to ${identifier(historyName(model))}`];
  return [
    ...opening,
    ...storedFields(model).flatMap((field) => {
      const { name, column, type, renamedFrom = "" } = field;
      const isRenamed = columns?.has(renamedFrom) && !model.fields.has(renamedFrom) &&
        !columns.has(name);
      const kept = columns?.get(isRenamed ? renamedFrom : name);
      const renaming = isRenamed
        ? [sql`alter table ${table} rename ${identifier(renamedFrom)} to ${column!}`]
        : [];
      if (kept?.type === type.column) return renaming;
      if (kept && widens(kept.type, type.column!)) {
        return [
          ...renaming,
          sql`alter table ${table} alter ${column!} type ${
            raw(type.column!)
          } using ${column!}::text::${raw(type.column!)}`,
        ];
      }
      const aside = identifier(shortName(`${name}__${Date.now()}`));
      return [
        ...renaming,
        ...kept ? [sql`alter table ${table} rename ${column!} to ${aside}`] : [],
        sql`alter table ${table} add ${column!} ${raw(type.column!)}`,
        ...field.related && !field.isBase ? [sql`create index on ${table} (${column!})`] : [],
        // Earlier versions get what the migration gave the record.
        sql`update ${table} version set ${column!} = present.${column!} from ${model.table} present
        where present.id = version.id and present.${column!} is not null`,
      ];
    }),
  ];
}
