import type { Call } from "../../call/call.ts";
import { join, sql } from "../../db/sql.ts";
import { PYSON } from "../../pyson/statement.ts";
import { type Field, fieldOf, loadValue, type Model } from "../../registry/model.ts";
import { isFixed, isLockable } from "../../registry/screen-states.ts";
import { labelOf } from "../../registry/titles.ts";
import { type Dictionary, distinct, groupBy } from "../../values/collections.ts";
import { isTrue } from "../../values/compare.ts";
import { AccessError } from "../../values/errors.ts";
import { Editor } from "../drafts/editor.ts";
import { copyAsCreation, parseOperations } from "../drafts/operations.ts";
import { selected } from "../rows/columns.ts";
import { Draft } from "../rows/draft.ts";
import { evaluateFor, fieldsReadBy } from "../rows/evaluate-pyson.ts";
import { hasId, requireAll, rowsOfDrafts } from "../rows/fetch-rows.ts";
import { guardRecords } from "../rows/guards.ts";
import type { Row } from "../rows/row.ts";
import { Edit, holds } from "./edits.ts";
import { isSuspect, replayHandlers } from "./replay.ts";

/** What a client asks of one record. A new one has no id. */
export interface Wish {
  readonly id?: number;
  readonly values: Dictionary;
}

/** Refuses a client's change that no user could have made on the screen of a strict module. */
export async function requireEditable(
  call: Call,
  model: Model,
  wishes: readonly Wish[],
): Promise<void> {
  await requireAcquitted(call, await suspectEdits(call, model, wishes));
}

/**
 * The edits that change a read-only field. It asks for the records' present values at once, so
 * their UPDATE may follow in the same batch.
 */
export async function suspectEdits(
  call: Call,
  model: Model,
  wishes: readonly Wish[],
): Promise<Edit[]> {
  if (!call.checks || !wishes.some(({ values }) => namesLockable(model, values))) return [];
  const roots = wishes.map(({ id, values }) => new Edit(new Draft(model, id), values));
  const lines = roots.flatMap((root) => root.all.slice(1));
  await Promise.all([
    openForms(call, roots),
    ...[...groupBy(lines, ({ draft }) => draft.model)].map(async ([model, alike]) => {
      const saved = alike.filter(({ draft }) => draft.isSaved).map(({ draft }) => draft.id);
      if (saved.length) await guardRecords(call, model, "write", saved);
      await openForms(call, alike);
    }),
  ]);
  return await suspectAmong(call, roots);
}

/** The same for forms that hold their former values already. */
export async function suspectAmong(call: Call, edits: readonly Edit[]): Promise<Edit[]> {
  await findLocked(call, edits);
  return edits.filter(isSuspect);
}

/** Refuses the edits, unless it was on_change that made their changes to read-only fields. */
export async function requireAcquitted(call: Call, suspects: readonly Edit[]): Promise<void> {
  if (!suspects.length) return;
  await replayHandlers(call, suspects);
  const [field] = suspects.flatMap(({ all }) => all).flatMap(({ locked }) => [...locked]);
  if (field) throw readOnlyError(field);
}

export function readOnlyError(field: Field): AccessError {
  if (field.model.workflow?.field === field.name) {
    return new AccessError(`Only buttons change the field ${labelOf(field)}.`);
  }
  return new AccessError(
    `The field ${labelOf(field)} is read-only${isFixed(field) ? "" : " for this record"}.`,
  );
}

function namesLockable(model: Model, values: Dictionary): boolean {
  return Object.entries(values).some(([name, value]) => {
    const field = fieldOf(model, name);
    if (isLockable(field)) return true;
    if (field.type.link !== "many") return false;
    const { creates, copies, writes } = parseOperations(field, value);
    const copied = copies.map(({ values }) => copyAsCreation(field.related!, values));
    return [...creates, ...copied, ...writes.map(({ values }) => values)]
      .some((line) => namesLockable(field.related!, line));
  });
}

/** Gives the forms of one model what they held before: the stored values, or the defaults. */
async function openForms(call: Call, edits: readonly Edit[]): Promise<void> {
  const { model } = edits[0].draft;
  const lockable = distinct(edits.flatMap(({ values }) => [...values.keys()])).filter(isLockable);
  const shown = distinct([
    ...lockable,
    ...fieldsReadBy(model, lockable.map(({ states }) => states?.readonly)),
  ]);
  const saved = edits.map(({ draft }) => draft).filter(({ isSaved }) => isSaved);
  const columns = distinct([...model.eager, ...shown.filter(({ column }) => column)]);
  await Promise.all([
    saved.length && copyStored(call, saved, columns),
    ...edits.filter(({ draft }) => !draft.isSaved).map((edit) => {
      // A line's form opens inside its owner's.
      for (const { links } of model.holders) {
        const { origin } = links!;
        if (edit.values.has(origin) && !isFixed(origin)) {
          edit.draft.values.set(origin, edit.values.get(origin));
        }
      }
      return new Editor(call.trusted).fill(edit.draft, shown);
    }),
  ]);
}

async function copyStored(
  call: Call,
  drafts: readonly Draft[],
  fields: readonly Field[],
): Promise<void> {
  const source = call.trusted.open(drafts[0].model);
  const found = await call.transaction.query(sql`
    select ${join(fields.map((field) => selected(source, field)))} from ${source.from}
    where ${hasId(source, drafts.map(({ id }) => id))}`);
  const stored = new Map(found.map((columns) => [columns[0], columns]));
  requireAll(source.model, drafts.map(({ id }) => id), stored);
  for (const { id, values } of drafts) {
    for (const [at, field] of fields.entries()) {
      if (!values.has(field)) values.set(field, loadValue(field, stored.get(id)![at]));
    }
  }
}

/** A user may enter values in any order, so one that is entered may unlock the next. */
async function findLocked(call: Call, edits: readonly Edit[]): Promise<void> {
  await Promise.all(
    edits.flatMap(({ draft, values, locked }) =>
      [...values].filter(([field]) => isLockable(field)).map(async ([field, value]) => {
        if (!await holds(call, draft, field, value)) locked.add(field);
      })
    ),
  );
  await unlock(call, edits);
  do for (const edit of edits) edit.enter(); while (await unlock(call, edits));
  const lines = edits.flatMap(({ lines, locked }) =>
    [...lines].flatMap(([list, each]) => locked.has(list) ? [] : each)
  );
  if (lines.length) await findLocked(call, lines);
}

/** Takes off the lists the fields that are not read-only as the forms stand. Says if there were any. */
async function unlock(call: Call, edits: readonly Edit[]): Promise<boolean> {
  const fields = distinct(edits.flatMap(({ locked }) => [...locked])).filter((field) =>
    !isFixed(field)
  );
  const freed = await Promise.all(fields.map(async (field) => {
    const asking = edits.filter(({ locked }) => locked.has(field));
    const states = await readOnlyIn(
      call,
      field,
      rowsOfDrafts(call, asking.map(({ draft }) => draft)),
    );
    return asking.filter((edit, at) => !states[at] && edit.locked.delete(field));
  }));
  return freed.flat().length > 0;
}

/** Whether the field's `states.readonly` holds, for each row. */
export async function readOnlyIn(
  call: Call,
  { model, states }: Field,
  rows: readonly Row[],
): Promise<boolean[]> {
  const condition = states?.readonly;
  if (!(condition instanceof PYSON)) return rows.map(() => condition === true);
  return (await evaluateFor(call, model, rows, condition)).map(isTrue);
}
