import { ruleOf } from "../domain/rules.ts";
import { TRUE } from "../db/sql.ts";
import type { Call } from "../call/call.ts";
import { preload } from "../orm/rows/fetch-rows.ts";
import { plainNameField } from "../orm/rows/load-field.ts";
import { searchRead } from "../orm/read/read.ts";
import { fieldOf, type Model } from "../registry/model.ts";

/** The names of those of the records that exist and that the caller may see. */
export async function recordNames(
  call: Call,
  model: Model,
  ids: readonly number[],
): Promise<Map<number, unknown>> {
  if (model.kind === "form" || call.checks?.canName(model) === false) return new Map();
  const reader = model.publicName ? call.trusted : call;
  const column = plainNameField(fieldOf(model, "rec_name"));
  const isOpen = column && reader.checks?.canField(column, "read") !== false &&
    ruleOf(reader.open(model), "read") === TRUE;
  if (isOpen) {
    // The handler has most likely fetched them, which saves a round trip.
    await preload(call, model, ids);
    const known = ids.flatMap((id) => call.fetched(model).get(id) ?? []);
    return new Map(known.map((stored) => [stored.id, stored.value(column) ?? ""]));
  }
  const everything = reader.withContext({ active_test: false });
  const found = await searchRead(everything, model, { domain: [["id", "in", ids]] }, ["rec_name"]);
  return new Map(found.map((record) => [record.id as number, record.rec_name]));
}
