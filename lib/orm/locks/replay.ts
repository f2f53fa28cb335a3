// Clients save what on_change has put in a read-only field. So the handlers run once more, here.
import type { Call } from "../../call/call.ts";
import { discarding } from "../../call/savepoint.ts";
import type { Field } from "../../registry/model.ts";
import { allEnded } from "../../values/collections.ts";
import { Editor, storedLines } from "../drafts/editor.ts";
import { updateFollowers } from "../drafts/followers.ts";
import { linesAfter, parseOperations } from "../drafts/operations.ts";
import { Draft, setLines } from "../rows/draft.ts";
import { rowsOfDrafts } from "../rows/fetch-rows.ts";
import { type Edit, holds } from "./edits.ts";

export function isSuspect({ all }: Edit): boolean {
  return all.some(({ locked }) => locked.size);
}

/** Takes off the edits' lists each locked field that a handler gives the very value that was sent. */
export function replayHandlers(call: Call, roots: readonly Edit[]): Promise<void> {
  return discarding(call.work, async () => {
    await allEnded(roots.map((root) => replay(call.trusted, root)));
  });
}

async function replay(call: Call, edit: Edit): Promise<void> {
  const { draft, values, lines, locked } = edit;
  const editor = new Editor(call);
  if (!draft.isSaved) await editor.fill(draft, draft.model.fields.values());
  for (const [list, edits] of lines) {
    if (locked.has(list)) continue;
    await enterLines(call, edit, list);
    await allEnded(edits.filter(isSuspect).map((line) => replay(call, line)));
  }
  const [form] = rowsOfDrafts(call, [draft]);
  const entered = [...(draft.isSaved ? values : draft.values).keys()].filter((field) =>
    !locked.has(field)
  );
  for (const { handle } of entered.flatMap(({ handlers }) => handlers.onChange)) {
    await editor.apply(draft, await handle(form, call.env));
  }
  await updateFollowers(call, editor);
  await acquit(call, edit);
  // The user may have typed over what a handler proposed.
  edit.enter();
  call.work.records.noteChange();
  for (const field of draft.model.fields.values()) {
    if (values.has(field) && !locked.has(field)) continue;
    for (const { handle } of field.handlers.onChangeWith) {
      await editor.set(draft, field, await handle(form, call.env));
    }
  }
  await acquit(call, edit);
}

async function enterLines(call: Call, { draft, values, lines }: Edit, list: Field): Promise<void> {
  const edited = lines.get(list)!.map((line) => line.draft);
  const byId = new Map(edited.map((line) => [line.id, line]));
  const ids = linesAfter(
    parseOperations(list, values.get(list)),
    await storedLines(call, draft, list),
  );
  setLines(draft, list, [
    ...ids.map((id) => byId.get(id) ?? new Draft(list.related!, id)),
    ...edited.filter(({ isSaved }) => !isSaved),
  ]);
}

async function acquit(call: Call, { all }: Edit): Promise<void> {
  for (const edit of all) {
    for (const field of edit.locked) {
      const agreements = [edit.draft, ...proposedLines(edit)].map((draft) =>
        holds(call, draft, field, edit.values.get(field))
      );
      if ((await Promise.all(agreements)).includes(true)) edit.locked.delete(field);
    }
  }
}

/** The new lines that a handler has added to the list that holds a new line, which may be one of them. */
function proposedLines({ draft, holder }: Edit): Draft[] {
  if (!holder || draft.isSaved) return [];
  const sent = new Set(holder.edit.lines.get(holder.list)!.map((line) => line.draft));
  const lines = holder.edit.draft.values.get(holder.list) as Draft[] ?? [];
  return lines.filter((line) => !line.isSaved && !sent.has(line));
}
