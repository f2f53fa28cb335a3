import type { Call } from "../call/call.ts";
import { type Query, searchIds } from "../orm/read/search.ts";
import { isWritable, type Model } from "../registry/model.ts";
import { chunks } from "../values/collections.ts";
import { exportRecords } from "./export.ts";
import { type Progress, ROWS_AT_ONCE } from "./progress.ts";

/** The rows of every record that a query finds, however many, and how many records those are. */
export async function exportAll(
  call: Call,
  model: Model,
  query: Query,
  paths: readonly string[],
  progress: Progress,
): Promise<{ rows: unknown[][]; count: number }> {
  const ids = await searchIds(call, model, query);
  const parts = [];
  // Once even for no records, so that the paths are checked.
  for (const some of ids.length ? chunks(ids, ROWS_AT_ONCE) : [[]]) {
    parts.push(await exportRecords(call, model, some, paths));
    call.work.records.clear();
    progress(Math.min(parts.length * ROWS_AT_ONCE, ids.length), ids.length);
  }
  return { rows: parts.flat(), count: ids.length };
}

/** What a new record can be made from again. Lines have a model, and so a file, of their own. */
export function usualPaths(call: Call, model: Model): string[] {
  return [...model.fields.values()]
    .filter((field) => isWritable(field) && field.source !== "computed" && !field.type.secret)
    .filter((field) => field.type.name !== "one2many" && (field.column || !field.readonly))
    .filter((field) => call.checks?.canSee(field) ?? true)
    .map(({ name }) => name);
}
