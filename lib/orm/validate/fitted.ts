import type { Call } from "../../call/call.ts";
import { join, sql, typedList } from "../../db/sql.ts";
import type { Field } from "../../registry/model.ts";
import { eagerColumns } from "../rows/columns.ts";
import { rowsFrom } from "../rows/fetch-rows.ts";
import { backingOf, type Row } from "../rows/row.ts";

/** Stores the values that their records' own bounds spell another way, such as 5.1000 as 5.10. */
export async function storeFitted(
  call: Call,
  { model, column, type }: Field,
  values: readonly { row: Row; fitted: unknown }[],
): Promise<void> {
  const changed = values.filter(({ row, fitted }) => fitted !== undefined && !backingOf(row).draft);
  if (!changed.length || !column) return;
  const source = call.trusted.open(model);
  const fitted = typedList(changed.map(({ fitted }) => fitted), type.column!);
  rowsFrom(
    call,
    model,
    await call.transaction.query(sql`
    update ${source.from} set ${column} = fitted.value
    from unnest(${changed.map(({ row }) => row.id)}, ${fitted}) fitted(id, value)
    where ${source.id} = fitted.id returning ${join(eagerColumns(source))}`),
  );
}
