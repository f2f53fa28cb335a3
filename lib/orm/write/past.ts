import type { Call } from "../../call/call.ts";
import { RecordSet } from "../../call/record-set.ts";
import { join, type Sql, sql } from "../../db/sql.ts";
import { historyName, historyTable } from "../../domain/history.ts";
import {
  type Field,
  fieldOf,
  isReference,
  isWritable,
  type Model,
  requireTable,
} from "../../registry/model.ts";
import { sameValue } from "../../values/compare.ts";
import { SOURCE_LANGUAGE } from "../../values/language.ts";
import type { Temporal } from "../../values/temporal.ts";
import { readExisting } from "../read/read.ts";
import { requireHistory } from "../read/revisions.ts";
import { requireRecords } from "../rows/guards.ts";
import { createAdmitted } from "./create.ts";
import { remove } from "./delete.ts";
import { forgetTranslations, keepingMirrors } from "./translations.ts";
import { write } from "./write.ts";

/** Writes, creates or deletes each record, so that its columns are what they were at a moment. */
export async function restore(
  call: Call,
  model: Model,
  ids: readonly number[],
  moment: Temporal.PlainDateTime,
): Promise<void> {
  requireHistory(model);
  call.requirePresent();
  const now = call.withContext({ language: SOURCE_LANGUAGE });
  const names = [...model.fields.values()]
    .filter((field) => field.column && isWritable(field) && !field.type.secret)
    .map(({ name }) => name);
  const [versions, present] = await Promise.all([
    readExisting(now.withContext({ _datetime: moment }), model, ids, names),
    readExisting(now, model, ids, names),
  ]);
  await remove(now, model, [...present.keys()].filter((id) => !versions.has(id)));
  // A field that has become required since keeps its value, or gets its default.
  const valuesOf = (id: number): [string, unknown][] =>
    Object.entries(versions.get(id) ?? {})
      .filter(([name, value]) => value !== null || !fieldOf(model, name).required);
  const deleted = [...versions.keys()].filter((id) => !present.has(id));
  if (deleted.length) call.checks?.require(model, "create");
  await createAdmitted(now, model, deleted.map((id) => Object.fromEntries(valuesOf(id))));
  const changes = [...present].flatMap(([id, record]) => {
    const changed = valuesOf(id).filter(([name, value]) => !sameValue(value, record[name]));
    return changed.length ? [{ rows: [id], values: Object.fromEntries(changed) }] : [];
  });
  if (changes.length) await keepingMirrors(now, model, ids, () => write(now, model, changes));
}

/** Leaves each record only its present version, as if it had always been so, and no event log. */
export async function forget(call: Call, model: Model, ids: readonly number[]): Promise<void> {
  await requireRecords(call, requireTable(model), "delete", ids);
  await call.change(model, ids.length, () => forgetAll(call, model, ids, new RecordSet()));
  call.work.records.outdateAll();
}

async function forgetAll(
  call: Call,
  model: Model,
  asked: readonly number[],
  done: RecordSet,
): Promise<void> {
  const ids = asked.filter((id) => !done.has(model.name, id));
  if (!ids.length) return;
  done.add(model.name, ids);
  const references = ids.map((id) => `${model.name},${id}`);
  const origins = [...model.fields.values()]
    .filter((list) => list.links?.origin.model.holders.includes(list))
    .map(({ links }) => links!.origin);
  await Promise.all(origins.map(async (origin) => {
    // A line that was deleted or moved has said something of the record too.
    const { model: lines, column } = origin;
    const tables = [lines.table, ...await hasVersions(call, origin) ? [historyTable(lines)] : []];
    const owners = isReference(origin) ? references : ids;
    const found = await call.transaction.query(join(
      tables.map((table) => sql`select id from ${table} where ${column!} = any(${owners})`),
      " union ",
    ));
    await forgetAll(call, lines, found.flat() as number[], done);
  }));
  call.transaction.defer(
    sql`delete from littoral.ir_model_log where resource = any(${references})`,
  );
  forgetTranslations(call, model, ids);
  if (await hasVersions(call, fieldOf(model, "id"))) call.transaction.defer(erasing(model, ids));
}

/** A model that no longer keeps history still has what it once kept. */
async function hasVersions({ transaction }: Call, { model, name }: Field): Promise<boolean> {
  if (model.history) return true;
  const found = await transaction.query(sql`select from pg_attribute
    where attrelid = to_regclass(${`littoral."${historyName(model)}"`}) and attname = ${name}`);
  return found.length > 0;
}

function erasing(model: Model, ids: readonly number[]): Sql {
  const table = historyTable(model);
  if (!model.history) return sql`delete from ${table} where id = any(${ids})`;
  return sql`with erased as (
      delete from ${table} where id = any(${ids}) and (__to is not null or __deleted)
      returning id, __from)
    update ${table} kept set __from = first.moment
    from (select id, min(__from) as moment from erased group by id) first
    where kept.id = first.id and kept.__to is null and not kept.__deleted`;
}
