import type { Call } from "../../call/call.ts";
import { join, NOW, raw, type Sql, sql, typed, typedList } from "../../db/sql.ts";
import type { Field, Model } from "../../registry/model.ts";
import { groupBy } from "../../values/collections.ts";
import type { Written } from "../locks/frozen.ts";
import { eagerColumns } from "../rows/columns.ts";
import { hasId, rowsFrom } from "../rows/fetch-rows.ts";
import type { Row } from "../rows/row.ts";
import { explainOversize } from "../validate/database-refusals.ts";

type Columns = ReadonlyMap<Field, unknown>;

/** Writes the columns, signs the records, and gives the rows of those that exist. */
export async function updateColumns(
  call: Call,
  model: Model,
  changes: readonly Written[],
): Promise<Row[]> {
  const columnsById = new Map<number, Columns>();
  for (const { ids, columns } of changes) {
    for (const id of ids) {
      const earlier = columnsById.get(id);
      columnsById.set(id, earlier ? new Map([...earlier, ...columns]) : columns);
    }
  }
  const alike = groupBy(
    columnsById,
    ([, columns]) => [...columns.keys()].map(({ name }) => name).join(),
  );
  const updated = await Promise.all(
    [...alike.values()].map((same) => updateAlike(call, model, same)),
  );
  call.work.records.noteChange();
  return rowsFrom(call, model, updated.flat());
}

/** One UPDATE for records that change the same fields, whether or not to the same values. */
function updateAlike(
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
  return call.transaction.query(
    sql`
    update ${source.from} set ${assignments}
      write_uid = ${call.author},
      write_date = greatest(${NOW}, ${previous} + interval '1 microsecond')
    ${which} returning ${join(eagerColumns(source))}`,
    explainOversize(records.map(([, columns]) => columns)),
  );
}
