import type { Call } from "../../call/call.ts";
import { type Field, isWritable, type Model } from "../../registry/model.ts";
import { isFixed, isLockable } from "../../registry/screen-states.ts";
import { readOnlyIn } from "../locks/states.ts";
import { fetchRows } from "../rows/fetch-rows.ts";
import { defaultsFor } from "./create.ts";
import { write } from "./write.ts";

/** Gives a singleton its defaults again, in the fields that the caller could edit. */
export async function resetSingleton(call: Call, model: Model, ids: number[]): Promise<void> {
  const stored = [...model.fields.values()].filter((field) =>
    isWritable(field) && (field.column || field.scope)
  );
  const [defaults, editable] = await Promise.all([
    defaultsFor(call.trusted, model, [{}]),
    Promise.all(stored.map((field) => isEditable(call, field, ids))),
  ]);
  const values = Object.fromEntries(
    stored.filter((_, at) => editable[at]).map(({ name }) => [name, defaults[name] ?? null]),
  );
  await write(call.trusted, model, [{ rows: ids, values }]);
}

async function isEditable(call: Call, field: Field, ids: number[]): Promise<boolean> {
  if (!call.checks) return true;
  if (isFixed(field) || !call.checks.canField(field, "write")) return false;
  if (!isLockable(field)) return true;
  return !(await readOnlyIn(call, field, await fetchRows(call, field.model, ids))).includes(true);
}
