import type { Call } from "../../call/call.ts";
import { requireEditable, suspectEdits } from "../../orm/locks/read-only.ts";
import { fetchRows } from "../../orm/rows/fetch-rows.ts";
import { requireRecords } from "../../orm/rows/guards.ts";
import { heldValue } from "../../orm/rows/row.ts";
import { write } from "../../orm/write/write.ts";
import type { Field } from "../../registry/model.ts";
import { isFixed } from "../../registry/screen-states.ts";
import type { Dictionary } from "../../values/collections.ts";

/** Writes a field of records that the call has made. It takes what creating them with it would. */
export async function addToNew(
  call: Call,
  field: Field,
  changes: readonly { readonly rows: readonly number[]; readonly values: Dictionary }[],
): Promise<void> {
  const { model } = field;
  const wishes = new Map(changes.flatMap(({ rows, values }) => rows.map((id) => [id, values])));
  call.checks?.requireField(field, "write");
  const locked = await suspectEdits(
    call,
    model,
    [...wishes].map(([id, values]) => ({ id, values })),
  );
  // What is locked by now may have been open on the new form, inside its owner's.
  const origins = model.holders.map(({ links }) => links!.origin).filter((link) => !isFixed(link));
  const rows = await fetchRows(call, model, locked.map(({ draft }) => draft.id));
  const asNew = rows.map((row) => {
    const owners = Object.fromEntries(origins.map((link) => [link.name, heldValue(row, link)]));
    return { values: { ...owners, ...wishes.get(row.id) } };
  });
  await requireEditable(call, model, asNew);
  await write(call.trusted, model, changes);
  await requireRecords(call, model, "create", [...wishes.keys()]);
}
