import type { Call } from "../../call/call.ts";
import { RecordSet } from "../../call/record-set.ts";
import { sql } from "../../db/sql.ts";
import { historyTable } from "../../domain/history.ts";
import { isReference, isWritable, type Model } from "../../registry/model.ts";
import { sameValue } from "../../values/compare.ts";
import { SOURCE_LANGUAGE } from "../../values/language.ts";
import type { Temporal } from "../../values/temporal.ts";
import { readExisting } from "../read/read.ts";
import { requireHistory } from "../read/revisions.ts";
import { requireRecords } from "../rows/guards.ts";
import { createAdmitted } from "./create.ts";
import { remove } from "./delete.ts";
import { write } from "./write.ts";

/** Writes, creates or deletes each record, so that its columns are what they were at a moment. */
export async function restore(
  call: Call,
  model: Model,
  ids: readonly number[],
  moment: Temporal.PlainDateTime,
): Promise<void> {
  requireHistory(model);
  const now = call.withContext({ language: SOURCE_LANGUAGE });
  const fields = [...model.fields.values()].filter((field) =>
    field.column && isWritable(field) && !field.type.secret
  );
  const [versions, present] = await Promise.all([
    readExisting(
      now.withContext({ _datetime: moment }),
      model,
      ids,
      fields.map(({ name }) => name),
    ),
    readExisting(now, model, ids, fields.map(({ name }) => name)),
  ]);
  await remove(now, model, [...present.keys()].filter((id) => !versions.has(id)));
  const deleted = [...versions.values()].filter(({ id }) => !present.has(id as number));
  if (deleted.length) call.checks?.require(model, "create");
  await createAdmitted(now, model, deleted);
  await write(
    now,
    model,
    [...present].flatMap(([id, record]) => {
      const changed = Object.entries(versions.get(id) ?? {}).filter(([name, value]) =>
        !sameValue(value, record[name])
      );
      return changed.length ? [{ rows: [id], values: Object.fromEntries(changed) }] : [];
    }),
  );
}

/** Leaves each record only its present version, as if it had always been so, and no event log. */
export async function forget(call: Call, model: Model, ids: readonly number[]): Promise<void> {
  await requireRecords(call, model, "delete", ids);
  await call.change(model, () => forgetAll(call, model, ids, new RecordSet()));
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
  const lists = [...model.fields.values()].filter((list) =>
    list.links?.origin.model.holders.includes(list)
  );
  await Promise.all(lists.map(async ({ links }) => {
    const { origin } = links!;
    // A line that was deleted or moved has said something of the record too.
    const table = origin.model.history ? historyTable(origin.model) : origin.model.table;
    const lines = await call.transaction.query(sql`
      select distinct id from ${table} where ${origin.column!} = any(${
      isReference(origin) ? references : ids
    })`);
    await forgetAll(call, origin.model, lines.flat() as number[], done);
  }));
  call.transaction.defer(
    sql`delete from littoral.ir_model_log where resource = any(${references})`,
  );
  if (!model.history) return;
  call.transaction.defer(sql`
    with erased as (
      delete from ${
    historyTable(model)
  } where id = any(${ids}) and (__to is not null or __deleted) returning id, __from)
    update ${historyTable(model)} kept set __from = first.moment
    from (select id, min(__from) as moment from erased group by id) first
    where kept.id = first.id and kept.__to is null and not kept.__deleted`);
}
