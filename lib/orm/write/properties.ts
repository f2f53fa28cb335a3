import type { Call } from "../../call/call.ts";
import { literal, NOW, sql, typed, typedList } from "../../db/sql.ts";
import type { Field } from "../../registry/model.ts";
import { scopeOf } from "../../registry/properties.ts";
import { labelOf } from "../../registry/titles.ts";
import { UserError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import type { CopyPair } from "./options.ts";
import type { Assignment } from "./setters.ts";

export function setProperties(
  call: Call,
  field: Field,
  assignments: readonly Assignment[],
): void {
  const { model, name, type } = field;
  const scope = scopeOf(field, call.context);
  if (scope === undefined) {
    if (assignments.every(({ value }) => value === null)) return;
    const { key } = field.scope!;
    throw new UserError(
      msg("The field {field} takes a value only for a {key}. Choose one first.", {
        field: labelOf(field),
        key,
      }),
    );
  }
  const values = new Map(
    assignments.map(({ row, value }) => [`${model.name},${row.id}`, literal(value, type.column!)]),
  );
  const texts = typedList([...values.values()], "text");
  call.transaction.defer(sql`
    insert into littoral.ir_property (create_uid, create_date, model, field, scope, res, value)
    select ${typed(call.author, "integer")}, ${NOW}, ${model.name}, ${name}, ${scope}, *
    from unnest(${typedList([...values.keys()], "text")}, ${texts})
    on conflict (model, field, res, scope) do update set value = excluded.value`);
  call.work.records.noteChange();
}

/** Gives copies their originals' values in every scope, or with `keepsOwn` in those where they have none. */
export function copyScoped(
  call: Call,
  field: Field,
  pairs: readonly CopyPair[],
  keepsOwn: boolean,
): void {
  if (!pairs.length) return;
  const { model, name } = field;
  const references = (side: keyof CopyPair): string[] =>
    pairs.map((pair) => `${model.name},${pair[side]}`);
  const rows = sql`littoral.ir_property where model = ${model.name} and field = ${name}`;
  if (!keepsOwn) {
    call.transaction.defer(sql`delete from ${rows} and res = any(${references("copy")})`);
  }
  call.transaction.defer(sql`
    insert into littoral.ir_property (create_uid, create_date, model, field, scope, res, value)
    select ${typed(call.author, "integer")}, ${NOW}, model, field, scope, pair.copy, value
    from unnest(${references("original")}, ${
    references("copy")
  }) pair(original, copy), ${rows} and res = pair.original
    on conflict do nothing`);
  call.work.records.noteChange();
}
