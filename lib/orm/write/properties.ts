import { literal, NOW, sql, typed, typedList } from "../../db/sql.ts";
import { type Field, loadValue } from "../../registry/model.ts";
import { propertyValue } from "../../registry/properties.ts";
import type { Call } from "../../call/call.ts";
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

/** What a record without a value of its own has. */
export async function propertyDefault(call: Call, field: Field): Promise<unknown> {
  const value = propertyValue(field, sql`null::integer`);
  const [[selected]] = await call.transaction.query(
    sql`select ${field.type.select?.(value) ?? value}`,
  );
  return loadValue(field, selected);
}
