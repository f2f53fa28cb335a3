// A strict module lets a client change only what a user could have changed on the screen.
import type { Call } from "../../call/call.ts";
import { fieldOf, type Model } from "../../registry/model.ts";
import { isLockable } from "../../registry/screen-states.ts";
import { type Dictionary, groupBy } from "../../values/collections.ts";
import { copyAsCreation, parseOperations } from "../drafts/operations.ts";
import { Draft } from "../rows/draft.ts";
import { guardRecords } from "../rows/guards.ts";
import { Edit } from "./edits.ts";
import { lockableDescents } from "./lists.ts";
import { openForms } from "./open-forms.ts";
import { replayHandlers } from "./replay.ts";
import { pathsReadBy, readOnlyError } from "./states.ts";
import { findSuspects } from "./unlock.ts";

/** What a client asks of one record. A new one has no id. */
export interface Wish {
  readonly id?: number;
  readonly values: Dictionary;
}

/** Refuses a change to a read-only field, unless it is one that a form's handlers make. */
export async function requireEditable(
  call: Call,
  model: Model,
  wishes: readonly Wish[],
): Promise<void> {
  await requireExplained(call, await suspectEdits(call, model, wishes));
}

/** The same for an edit of a form that the server has shown. */
export async function requireEditableForm(call: Call, edit: Edit): Promise<void> {
  if (!call.checks || !edit.all.some(({ barred }) => barred.size)) return;
  await openForms(call, edit.all);
  await requireExplained(call, await findSuspects(call, [edit]));
}

/** The edits that change a read-only field. */
export async function suspectEdits(
  call: Call,
  model: Model,
  wishes: readonly Wish[],
): Promise<Edit[]> {
  if (!call.checks || !wishes.some(({ values }) => namesLockable(model, values))) return [];
  const roots = wishes.map(({ id, values }) => Edit.of(new Draft(model, id), values));
  // Or a refusal would tell what a hidden line holds.
  const lines = roots.flatMap(({ all }) => all.slice(1)).filter(({ draft }) => draft.isSaved);
  for (const [model, alike] of groupBy(lines, ({ draft }) => draft.model)) {
    await guardRecords(call, model, "write", alike.map(({ draft }) => draft.id));
  }
  await openForms(call, roots.flatMap(({ all }) => all));
  return await findSuspects(call, roots);
}

/** Whether all that locks a write is in columns, which are read before its UPDATE has run. */
export function isJudgedByColumns(model: Model, values: Dictionary): boolean {
  const fields = Object.keys(values).map((name) => fieldOf(model, name));
  const locks = [...fields.filter(isLockable), ...lockableDescents(model).map(([list]) => list)];
  return [...fields, ...locks.flatMap(pathsReadBy).flat()].every(({ column }) => column);
}

async function requireExplained(call: Call, suspects: readonly Edit[]): Promise<void> {
  if (!suspects.length) return;
  await replayHandlers(call, suspects);
  const [field] = suspects.flatMap(({ reachable }) => reachable)
    .flatMap(({ unexplained }) => [...unexplained]);
  if (field) throw readOnlyError(field);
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
