import type { Call } from "../../call/call.ts";
import { RecordSet } from "../../call/record-set.ts";
import { sql, typedList } from "../../db/sql.ts";
import { requireTable } from "../../domain/source.ts";
import { valueOf } from "../../domain/table.ts";
import { type Field, isReference, isWritable, type Model } from "../../registry/model.ts";
import { distinct } from "../../values/collections.ts";
import { existingRows, hasId } from "../rows/fetch-rows.ts";
import { guardRecords, guardTimestamps } from "../rows/guards.ts";
import { throughOverrides } from "../rows/overrides.ts";
import { explainDeletion } from "../validate/database-refusals.ts";
import { defaultsFor } from "./create.ts";
import { write } from "./write.ts";

type Records = readonly { readonly id: number }[];

/** The records whose deletion has begun, so that a cascade does not come round to them again. */
class Deleting extends RecordSet {}

/** Deletes records. One that is already gone is no error, so a repeated call does no harm. */
export async function remove(call: Call, model: Model, asked: readonly number[]): Promise<void> {
  call.checks?.require(requireTable(model), "delete");
  const ids = distinct(asked).filter((id) => !call.work.of(Deleting).has(model.name, id));
  if (!ids.length) return;
  await call.change(model, async () => {
    await guardRecords(call, model, "delete", ids);
    guardTimestamps(call, model, ids);
    const base = model.kind === "singleton" ? reset : erase;
    const run = throughOverrides(
      call,
      model,
      "delete",
      (rows: Records) => base(call.trusted, model, rows),
    );
    await run(
      model.overrides.has("delete")
        ? await existingRows(call, model, ids)
        : ids.map((id) => ({ id })),
    );
  });
}

async function reset(call: Call, model: Model, rows: Records): Promise<void> {
  const fields = [...model.fields.values()].filter((field) => isWritable(field) && field.column);
  const defaults = await defaultsFor(call, model, [{}]);
  const values = Object.fromEntries(fields.map(({ name }) => [name, defaults[name] ?? null]));
  await write(call, model, [{ rows: rows.map(({ id }) => id), values }]);
}

// Dependants go through their own models, not just through the foreign keys, so that their
// overrides and validations run, and what hangs from them by a reference goes too.
async function erase(call: Call, model: Model, rows: Records): Promise<void> {
  const ids = rows.map(({ id }) => id);
  call.work.of(Deleting).add(model.name, ids);
  try {
    const followers = [...model.referrers, ...call.registry.cascadingReferences]
      .filter(({ ondelete }) => ondelete !== "RESTRICT");
    const found = await Promise.all(followers.map((field) => pointingAt(call, field, model, ids)));
    for (const [at, field] of followers.entries()) {
      if (field.ondelete === "CASCADE") await remove(call, field.model, found[at]);
    }
    for (const [at, field] of followers.entries()) {
      if (field.ondelete === "SET NULL" && found[at].length) await empty(call, field, model, ids);
    }
    for (const twin of call.registry.models.values()) {
      if (twin.sharesIdWith === model.name || twin.name === model.sharesIdWith) {
        await remove(call, twin, ids);
      }
    }
    const source = call.open(model);
    await call.transaction.query(
      sql`delete from ${source.from} where ${hasId(source, ids)}`,
      explainDeletion(call.registry, model),
    );
  } finally {
    call.work.of(Deleting).delete(model.name, ids);
  }
  for (const id of ids) call.work.records.outdate(model, id);
  call.work.records.noteChange();
}

async function empty(call: Call, field: Field, model: Model, ids: number[]): Promise<void> {
  const staying = (await pointingAt(call, field, model, ids))
    .filter((id) => !call.work.of(Deleting).has(field.model.name, id));
  await write(call, field.model, [{ rows: staying, values: { [field.name]: null } }]);
}

async function pointingAt(
  call: Call,
  field: Field,
  model: Model,
  ids: number[],
): Promise<number[]> {
  const source = call.open(field.model);
  const targets = isReference(field)
    ? typedList(ids.map((id) => `${model.name},${id}`), "text")
    : typedList(ids, "integer");
  const found = await call.transaction.query(
    sql`select ${source.id} from ${source.from} where ${valueOf(source, field)} = any(${targets})`,
  );
  return found.map(([id]) => id as number);
}
