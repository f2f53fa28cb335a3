import type { Call } from "../../call/call.ts";
import { join, NOW, raw, type Sql, sql, typed, typedList } from "../../db/sql.ts";
import { requireTable } from "../../domain/source.ts";
import type { Field, Model } from "../../registry/model.ts";
import { type Dictionary, distinct, groupBy, isDictionary } from "../../values/collections.ts";
import { idsOf } from "../../values/identity.ts";
import { eagerColumns } from "../rows/columns.ts";
import { fetchRows, hasId, requireAll, rowsFrom } from "../rows/fetch-rows.ts";
import { guardRecords, guardTimestamps, requireRecords } from "../rows/guards.ts";
import { throughOverrides } from "../rows/overrides.ts";
import { validate } from "../validate/validate.ts";
import { admitValues, hashSecrets, sortValues } from "./admit.ts";
import type { ChangeOptions } from "./options.ts";
import { assign } from "./setters.ts";

/** The same values for some records, which are given as ids, rows or links. */
export interface Change {
  readonly rows: unknown;
  readonly values: unknown;
}

interface Admitted {
  readonly rows: readonly { readonly id: number }[];
  readonly values: Dictionary;
}

export async function write(
  call: Call,
  model: Model,
  changes: readonly Change[],
  options: ChangeOptions = {},
): Promise<void> {
  const isPersonal = changes.length > 0 &&
    changes.every(({ values }) => arePersonal(model, values));
  call.checks?.require(requireTable(model), isPersonal ? "read" : "write");
  const admitted = changes
    .map(({ rows, values }) => ({
      ids: distinct(idsOf(rows, model.name)),
      values: admitValues(call, model, values),
    }))
    .filter(({ ids }) => ids.length);
  const ids = admitted.flatMap(({ ids }) => ids);
  if (!ids.length) return;
  await call.change(model, async () => {
    if (isPersonal) return await setPersonal(call, model, admitted);
    await guardRecords(call, model, "write", ids);
    guardTimestamps(call, model, ids);
    // Only overrides need the records as they were, which costs a round trip.
    const isOverridden = model.overrides.has("write");
    const before = isOverridden ? await fetchRows(call, model, ids) : ids.map((id) => ({ id }));
    const next = before.values();
    const run = throughOverrides(
      call,
      model,
      "write",
      (all: readonly Admitted[]) => update(call, model, all, isOverridden ? {} : options),
    );
    await run(
      admitted.map(({ ids, values }) => ({ rows: ids.map(() => next.next().value!), values })),
    );
  });
}

function arePersonal(model: Model, values: unknown): boolean {
  const names = isDictionary(values) ? Object.keys(values) : [];
  return names.length > 0 && names.every((name) => model.fields.get(name)?.personal);
}

/** The record itself does not change, so it is neither signed nor validated. */
async function setPersonal(
  call: Call,
  model: Model,
  changes: readonly { ids: number[]; values: Dictionary }[],
): Promise<void> {
  for (const { ids, values } of changes) {
    await requireRecords(call, model, "read", ids);
    const rows = await fetchRows(call, model, ids);
    const { others } = sortValues(model, values);
    await assign(
      call,
      [...others].flatMap(([field, value]) => rows.map((row) => ({ row, field, value }))),
    );
  }
}

async function update(
  call: Call,
  model: Model,
  changes: readonly Admitted[],
  options: ChangeOptions,
): Promise<void> {
  const sorted = changes.map(({ rows, values }) => ({ rows, ...sortValues(model, values) }));
  await hashSecrets(sorted);
  const columnsById = new Map<number, Columns>();
  for (const { rows, columns } of sorted) {
    for (const { id } of rows) {
      const earlier = columnsById.get(id);
      columnsById.set(id, earlier ? new Map([...earlier, ...columns]) : columns);
    }
  }
  const ids = [...columnsById.keys()];
  if (!ids.length) return;
  const alike = groupBy(
    columnsById,
    ([, columns]) => [...columns.keys()].map(({ name }) => name).join(),
  );
  const updated = await Promise.all(
    [...alike.values()].map((same) => updateColumns(call, model, same)),
  );
  call.work.records.noteChange();
  const rows = rowsFrom(call, model, updated.flat());
  const rowOf = new Map(rows.map((row) => [row.id, row]));
  requireAll(model, ids, rowOf);
  await assign(
    call,
    sorted.flatMap(({ rows, others }) =>
      [...others].flatMap(([field, value]) =>
        rows.map(({ id }) => ({ row: rowOf.get(id)!, field, value }))
      )
    ),
  );
  await requireRecords(call, model, "write", ids);
  const written = distinct(
    sorted.flatMap(({ columns, others }) => [...columns.keys(), ...others.keys()]),
  );
  await validate(call, model, rows, { ...options, written });
}

type Columns = ReadonlyMap<Field, unknown>;

/** One UPDATE for records that change the same fields, whether or not to the same values. */
function updateColumns(
  call: Call,
  model: Model,
  records: [number, Columns][],
): Promise<unknown[][]> {
  const source = call.trusted.open(model);
  const [[, first]] = records;
  const fields = [...first.keys()];
  const ids = records.map(([id]) => id);
  const isUniform = records.every(([, columns]) => columns === first);
  const valueOf = (field: Field): Sql =>
    isUniform ? typed(first.get(field), field.type.column!) : sql`given.${field.column!}`;
  const lists = (): Sql[] =>
    fields.map((field) =>
      typedList(records.map(([, columns]) => columns.get(field)), field.type.column!)
    );
  const which = isUniform ? sql`where ${hasId(source, ids)}` : sql`
    from unnest(${join([typedList(ids, "integer"), ...lists()])})
      given(${join([raw("id"), ...fields.map((field) => field.column!)])})
    where given.id = ${source.id}`;
  const assignments = join(fields.map((field) => sql`${field.column!} = ${valueOf(field)}, `), "");
  // Always later than before, even on a coarse clock: optimistic locking depends on it.
  const previous = sql`coalesce(${source.alias}.write_date, ${source.alias}.create_date)`;
  return call.transaction.query(sql`
    update ${source.from} set ${assignments}
      write_uid = ${call.author},
      write_date = greatest(${NOW}, ${previous} + interval '1 microsecond')
    ${which} returning ${join(eagerColumns(source))}`);
}
