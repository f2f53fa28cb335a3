// What a form is first shown with counts as the server's word, so the context must not say more
// there than the user could enter.
import type { Call } from "../call/call.ts";
import { fillDraft, wishedDraft } from "../form/default-get.ts";
import { Editor } from "../orm/drafts/editor.ts";
import { readOnlyIn } from "../orm/locks/states.ts";
import type { Draft } from "../orm/rows/draft.ts";
import { rowsOfDrafts } from "../orm/rows/fetch-rows.ts";
import { type Field, inverseOf, type Model } from "../registry/model.ts";
import { isLockable } from "../registry/screen-states.ts";
import type { Run } from "./run.ts";
import { isEditable } from "./take.ts";

/** A state's form: the handlers' values, else the context's `default_<field>`, else the defaults. */
export async function firstForm(run: Run, state: string, model: Model): Promise<Draft> {
  const { call } = run;
  const fields = [...model.fields.values()];
  const draft = wishedDraft(call, model, fields.filter((field) => isEditable(call, field)));
  trimLines(call, draft);
  const doubtful = [...draft.values].filter(([field]) => isLockable(field));
  for (const [field] of doubtful) draft.values.delete(field);
  await fillDraft(call, draft, fields);
  const editor = new Editor(call.trusted);
  await editor.apply(draft, await run.handle("defaults", state, {}));
  for (const [field, wish] of doubtful.filter(([field]) => !editor.before.get(draft)?.has(field))) {
    const [isLocked] = await readOnlyIn(call, field, rowsOfDrafts(call, [draft]));
    if (!isLocked) draft.values.set(field, wish);
  }
  return draft;
}

/** Leaves the lines that were wished for only the values that a user could always enter. */
function trimLines(call: Call, root: Draft): void {
  for (const [list, lines] of root.values) {
    for (const line of list.type.link === "many" ? lines as Draft[] : []) {
      const isKept = (field: Field): boolean =>
        field === inverseOf(list) ||
        list.type.name !== "many2many" && isEditable(call, field) && !isLockable(field);
      for (const field of line.values.keys()) if (!isKept(field)) line.values.delete(field);
      trimLines(call, line);
    }
  }
}
