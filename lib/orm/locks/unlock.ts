// A user may enter values in any order, so one that is entered may unlock the next.
import type { Call } from "../../call/call.ts";
import { isFixed } from "../../registry/screen-states.ts";
import { distinct } from "../../values/collections.ts";
import { rowsOfDrafts } from "../rows/fetch-rows.ts";
import type { Edit, Stage } from "./edits.ts";
import { holds } from "./holds.ts";
import { recallLines } from "./open-forms.ts";
import { readOnlyIn } from "./states.ts";

const STAGES: readonly Stage[] = ["untouched", "cleared", "filled"];

/** The edits that change a field which no user could have edited. Their forms must be open. */
export async function findSuspects(call: Call, roots: readonly Edit[]): Promise<Edit[]> {
  await unlock(call, roots);
  await Promise.all(roots.flatMap(({ all }) => all).map((edit) => noteChanges(call, edit)));
  let suspects = roots.filter(({ isSuspect }) => isSuspect);
  await recallLines(call, suspects.flatMap(({ all }) => all));
  for (const stage of STAGES) {
    do {
      for (const edit of suspects.flatMap(({ reachable }) => reachable)) edit.enter(stage);
    } while (await unlock(call, suspects));
    suspects = suspects.filter(({ isSuspect }) => isSuspect);
  }
  return suspects;
}

async function noteChanges(call: Call, edit: Edit): Promise<void> {
  const { draft, values, barred, unexplained } = edit;
  const fields = [...barred];
  const held = await Promise.all(
    fields.map((field) => holds(call, draft, field, values.get(field))),
  );
  for (const field of fields.filter((_, at) => !held[at])) unexplained.add(field);
}

/** Frees the fields that are not read-only as the forms stand. Says if there were any. */
export async function unlock(call: Call, roots: readonly Edit[]): Promise<boolean> {
  const edits = roots.flatMap(({ reachable }) => reachable);
  const fields = distinct(edits.flatMap(({ barred }) => [...barred]))
    .filter((field) => !isFixed(field));
  const outcomes = await Promise.all(fields.map(async (field) => {
    const asking = edits.filter(({ barred }) => barred.has(field));
    const forms = rowsOfDrafts(call, asking.map(({ draft }) => draft));
    const states = await readOnlyIn(call, field, forms);
    return asking.filter((_, at) => !states[at]).map((edit) => ({ edit, field }));
  }));
  const freed = outcomes.flat();
  for (const { edit, field } of freed) {
    edit.barred.delete(field);
    edit.unexplained.delete(field);
  }
  // The lines of a list that has just opened get their turn before anything is entered.
  if (freed.some(({ edit, field }) => edit.lines.has(field))) await unlock(call, roots);
  return freed.length > 0;
}
