import type { Call } from "../../call/call.ts";
import { literal, NOW, sql, typed, typedList } from "../../db/sql.ts";
import type { Field } from "../../registry/model.ts";
import type { Assignment } from "./setters.ts";

export async function setProperties(
  call: Call,
  field: Field,
  assignments: readonly Assignment[],
): Promise<void> {
  const { model, name, type } = field;
  const values = new Map(
    assignments.map(({ row, value }) => [`${model.name},${row.id}`, literal(value, type.column!)]),
  );
  const texts = typedList([...values.values()], "text");
  await call.transaction.query(sql`
    insert into littoral.ir_property (create_uid, create_date, model, field, res, value)
    select ${typed(call.author, "integer")}, ${NOW}, ${model.name}, ${name}, *
    from unnest(${typedList([...values.keys()], "text")}, ${texts})
    on conflict (model, field, res) do update set value = excluded.value`);
  call.work.records.noteChange();
}
