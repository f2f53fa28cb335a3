// Gives the forms of edits what they held before: the stored values, or the defaults.
import type { Call } from "../../call/call.ts";
import { join, selectIds, type Sql, sql } from "../../db/sql.ts";
import { type Field, loadValue } from "../../registry/model.ts";
import { isFixed } from "../../registry/screen-states.ts";
import { distinct, groupBy } from "../../values/collections.ts";
import { Editor, storedLines } from "../drafts/editor.ts";
import { selected } from "../rows/columns.ts";
import { Draft } from "../rows/draft.ts";
import { requireAll } from "../rows/fetch-rows.ts";
import type { Edit } from "./edits.ts";
import { pathsReadBy } from "./states.ts";

/** It asks for all that is stored at once, so the records' UPDATE may follow in the same batch. */
export async function openForms(call: Call, edits: readonly Edit[]): Promise<void> {
  const groups = groupBy(edits, ({ draft }) => draft.model);
  await Promise.all([...groups.values()].map((alike) => openAlike(call.trusted, alike)));
  for (const { draft, former } of edits) {
    for (const [field, value] of draft.values) former.values.set(field, value);
  }
}

/** Adds the lines that they had, which few edits need. */
export async function recallLines(call: Call, edits: readonly Edit[]): Promise<void> {
  await Promise.all(edits.map(async ({ former, lines }) => {
    const lacking = [...lines.keys()].filter((list) => !former.values.has(list));
    if (!former.isSaved) return await new Editor(call.trusted).fill(former, lacking);
    await Promise.all(lacking.map(async (list) => {
      const ids = await storedLines(call, former, list);
      former.values.set(list, ids.map((id) => new Draft(list.related!, id)));
    }));
  }));
}

async function openAlike(call: Call, edits: readonly Edit[]): Promise<void> {
  const barred = distinct(edits.flatMap(({ barred }) => [...barred]));
  const paths = barred.flatMap(pathsReadBy);
  const needed = distinct([...barred, ...paths.map(([field]) => field)]);
  const saved = edits.map(({ draft }) => draft).filter(({ isSaved }) => isSaved);
  const ids = selectIds(saved.map(({ id }) => id));
  await Promise.all([
    ...saved.length ? [copyStored(call, saved, needed), preloadTargets(call, ids, paths)] : [],
    ...edits.filter(({ draft }) => !draft.isSaved).map((edit) => fillNew(call, edit, needed)),
  ]);
}

function fillNew(call: Call, { draft, values }: Edit, fields: readonly Field[]): Promise<void> {
  // A line's form opens inside its owner's.
  for (const { origin } of draft.model.holders.map(({ links }) => links!)) {
    if (values.has(origin) && !isFixed(origin)) draft.values.set(origin, values.get(origin));
  }
  return new Editor(call).fill(draft, fields);
}

async function copyStored(call: Call, drafts: Draft[], needed: readonly Field[]): Promise<void> {
  const [{ model }] = drafts;
  const fields = distinct([...model.eager, ...needed.filter(({ column }) => column)]);
  const ids = drafts.map(({ id }) => id);
  const found = await fetchColumns(call, fields, selectIds(ids));
  const stored = new Map(found.map((columns) => [columns[0], columns]));
  requireAll(model, ids, stored);
  for (const { id, values } of drafts) {
    for (const [at, field] of fields.entries()) {
      if (!values.has(field)) values.set(field, loadValue(field, stored.get(id)![at]));
    }
  }
}

/** Fetches the records that the paths lead through, which would else cost a round trip a step. */
async function preloadTargets(call: Call, ids: Sql, paths: readonly Field[][]): Promise<void> {
  const followed = paths.filter(([link, next]) => link.column && next);
  await Promise.all([...groupBy(followed, ([link]) => link)].flatMap(([link, alike]) => {
    const targets = sql`select ${link.column!} from ${link.model.table} where id in (${ids})`;
    return [
      fetchColumns(call, link.related!.eager, targets),
      preloadTargets(call, targets, alike.map((path) => path.slice(1))),
    ];
  }));
}

/** `fields` start with the eager ones, which the call then remembers. */
async function fetchColumns(call: Call, fields: readonly Field[], ids: Sql): Promise<unknown[][]> {
  const [{ model }] = fields;
  const fetched = call.fetched(model);
  const source = call.open(model);
  const found = await call.transaction.query(sql`
    select ${join(fields.map((field) => selected(source, field)))} from ${source.from}
    where ${source.id} in (${ids})`);
  for (const columns of found) {
    // What the UPDATE has returned is newer.
    if (!fetched.get(columns[0] as number)) {
      fetched.put(columns.slice(0, model.eager.length));
    }
  }
  return found;
}
