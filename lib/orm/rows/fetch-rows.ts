import type { Call } from "../../call/call.ts";
import type { Stored } from "../../call/record-cache.ts";
import { join, type Sql, sql, typedList } from "../../db/sql.ts";
import type { Source } from "../../domain/source.ts";
import type { Model } from "../../registry/model.ts";
import { titleOf } from "../../registry/titles.ts";
import { distinct } from "../../values/collections.ts";
import { MissingError } from "../../values/errors.ts";
import { enumerate } from "../../values/text.ts";
import { plural } from "../../values/words.ts";
import { eagerColumns } from "./columns.ts";
import { type Draft, idOfPointer, type Pointer } from "./draft.ts";
import { type Row, Siblings } from "./row.ts";

export function hasId(source: Source, ids: readonly number[]): Sql {
  // One id as a list would make the planner guess at its length.
  if (ids.length === 1) return sql`${source.id} = ${ids[0]}`;
  return sql`${source.id} = any(${typedList(ids, "integer")})`;
}

export function missing(model: Model, ids: readonly unknown[]): MissingError {
  return new MissingError(
    plural(
      'The record {ids} of "{model}" does not exist.',
      'The records {ids} of "{model}" do not exist.',
      { count: ids.length, ids: enumerate(ids), model: titleOf(model) },
    ),
    "Somebody may have deleted it in the meantime.",
  );
}

export function requireAll(
  model: Model,
  ids: readonly number[],
  found: { has(id: number): boolean },
): void {
  const absent = ids.filter((id) => !found.has(id));
  if (absent.length) throw missing(model, distinct(absent));
}

/** Rows from records that were selected with `eagerColumns`. */
export function rowsFrom(
  call: Call,
  model: Model,
  records: readonly (readonly unknown[])[],
): Row[] {
  const fetched = call.fetched(model);
  const backings = records.map((selected) => ({ stored: fetched.put(selected) }));
  return new Siblings(call.trusted, model, backings).rows;
}

/** Fetches whichever of these records the call has not seen yet. */
export async function preload(call: Call, model: Model, ids: readonly number[]): Promise<void> {
  const fetched = call.fetched(model);
  const unseen = distinct(ids).filter((id) => !fetched.get(id));
  if (!unseen.length) return;
  const source = call.trusted.open(model);
  const columns = join(eagerColumns(source));
  const records = await call.transaction.query(
    sql`select ${columns} from ${source.from} where ${hasId(source, unseen)}`,
  );
  for (const selected of records) fetched.put(selected);
}

/** The row of each pointer whose record exists, without any check of rights. */
export async function rowsByPointer(
  call: Call,
  model: Model,
  pointers: readonly Pointer[],
): Promise<Map<Pointer, Row>> {
  const isSaved = (pointer: Pointer): boolean => typeof pointer === "number" || pointer.isSaved;
  const fetched = call.fetched(model);
  const storedOf = (pointer: Pointer): Stored | undefined => fetched.get(idOfPointer(pointer));
  await preload(call, model, pointers.filter(isSaved).map(idOfPointer));
  const present = distinct(pointers).filter((pointer) => !isSaved(pointer) || storedOf(pointer));
  const backings = present.map((pointer) => ({
    draft: typeof pointer === "number" ? undefined : pointer,
    stored: storedOf(pointer),
  }));
  const { rows } = new Siblings(call.trusted, model, backings);
  return new Map(present.map((pointer, at) => [pointer, rows[at]]));
}

/** The rows of these pointers, in their order, or the error that says which are gone. */
export function rowsAmong(
  found: ReadonlyMap<Pointer, Row>,
  model: Model,
  pointers: readonly Pointer[],
): Row[] | MissingError {
  const gone = pointers.filter((pointer) => !found.has(pointer));
  if (gone.length) return missing(model, distinct(gone.map(idOfPointer)));
  return pointers.map((pointer) => found.get(pointer)!);
}

/** A row for each of the ids whose record exists. */
export async function existingRows(
  call: Call,
  model: Model,
  ids: readonly number[],
): Promise<Row[]> {
  const found = await rowsByPointer(call, model, ids);
  return ids.flatMap((id) => found.get(id) ?? []);
}

/** A row for each pointer, all of which must exist. */
export async function fetchRows(
  call: Call,
  model: Model,
  pointers: readonly Pointer[],
): Promise<Row[]> {
  const rows = rowsAmong(await rowsByPointer(call, model, pointers), model, pointers);
  if (rows instanceof MissingError) throw rows;
  return rows;
}

/** Rows that show what some forms hold, and nothing that is stored unless it is awaited. */
export function rowsOfDrafts(call: Call, drafts: readonly Draft[]): Row[] {
  return new Siblings(call.trusted, drafts[0].model, drafts.map((draft) => ({ draft }))).rows;
}
