// The parts of a read that its statement cannot give: fields computed by code, and references.
import type { Call } from "../../call/call.ts";
import { splitReference } from "../../fields/reference.ts";
import type { Field } from "../../registry/model.ts";
import { type Dictionary, groupBy } from "../../values/collections.ts";
import { idOfPointer, type Pointer } from "../rows/draft.ts";
import { byMoment, loadPointers } from "../rows/load-field.ts";
import type { Row } from "../rows/row.ts";
import { isPublicRead } from "./projection.ts";
import { readExisting } from "./read.ts";
import { readableAmong } from "./search.ts";

export async function readComputed(
  call: Call,
  field: Field,
  rows: Row[],
  asSize: boolean = false,
): Promise<unknown[]> {
  const values = await loadPointers(call.trusted, field, rows);
  if (asSize) return values.map((bytes) => (bytes as Uint8Array | null)?.length ?? 0);
  if (field.type.link !== "many") return values;
  const lists = (values as Pointer[][]).map((lines) => lines.map(idOfPointer));
  return await byMoment(call, field, rows, lists, async (call, lists) => {
    const visible = await readableAmong(call, field.related!, lists.flat() as number[]);
    return (lists as number[][]).map((ids) => ids.filter((id) => visible.has(id)));
  });
}

export async function readThrough(
  call: Call,
  field: Field,
  rows: Row[],
  names: readonly string[],
): Promise<unknown[]> {
  const values = await readComputed(call, field, rows);
  return await byMoment(
    call,
    field,
    rows,
    values,
    (call, values) => readTargets(call, field, values, names),
  );
}

async function readTargets(
  call: Call,
  field: Field,
  values: unknown[],
  names: readonly string[],
): Promise<unknown[]> {
  const asReference = (value: unknown): string =>
    field.related ? `${field.target},${value}` : value as string;
  const references = values.flatMap((value) => value ?? []).map((value) =>
    splitReference(asReference(value))
  );
  const records = new Map<string, Dictionary>();
  await Promise.all([...groupBy(references, ([name]) => name)].map(async ([name, targets]) => {
    const model = call.registry.models.get(name);
    if (!model || model.kind === "form") return;
    const reader = field.type.link !== "many" && isPublicRead(model, names) ? call.trusted : call;
    const found = await readExisting(reader, model, targets.map(([, id]) => id), names);
    for (const [id, record] of found) records.set(`${name},${id}`, record);
  }));
  const recordOf = (value: unknown): unknown => records.get(asReference(value)) ?? null;
  return values.map((value) => Array.isArray(value) ? value.map(recordOf) : recordOf(value));
}
