// Clients save what on_change has put in a read-only field. So the handlers run once more, here.
import type { Call } from "../../call/call.ts";
import { discarding } from "../../call/savepoint.ts";
import type { Field } from "../../registry/model.ts";
import { allEnded, distinct } from "../../values/collections.ts";
import { blinded, hasBlinds } from "../drafts/blinds.ts";
import { Editor } from "../drafts/editor.ts";
import { sourcesOf, updateFollowers } from "../drafts/followers.ts";
import { forgetFormulas } from "../drafts/formulas.ts";
import type { Draft } from "../rows/draft.ts";
import { rowsOfDrafts } from "../rows/fetch-rows.ts";
import type { Edit } from "./edits.ts";
import { holds, isSame } from "./holds.ts";
import { unlock } from "./unlock.ts";

/** Explains each change to a read-only field for which a handler gives the very value that was sent. */
export function replayHandlers(call: Call, roots: readonly Edit[]): Promise<void> {
  return discarding(call.work, () => allEnded(roots.map((root) => replay(call.trusted, root))));
}

// A form and its lines feed each other, and nobody knows which the user entered first.
const STEPS = [replayLines, replayForm, replayLines, replayEarlyLines, proposeLines, replayForm];

async function replay(call: Call, edit: Edit): Promise<void> {
  const { draft, former } = edit;
  if (!draft.isSaved) {
    await new Editor(call).fill(former, draft.model.fields.values());
    for (const [field, value] of former.values) {
      if (!draft.values.has(field)) draft.values.set(field, value);
    }
  }
  for (const step of STEPS) if (edit.isSuspect) await step(call, edit);
}

async function replayLines(call: Call, { openLists }: Edit): Promise<void> {
  const suspects = openLists.flatMap(([, lines]) => lines).filter(({ isSuspect }) => isSuspect);
  // Lines share their form, and none may judge its states while another has emptied a field of it.
  const takeTurns = distinct(suspects.flatMap(({ all }) => all).map(({ draft }) => draft.model))
    .some((model) => hasBlinds(call, model));
  if (!takeTurns) return await allEnded(suspects.map((line) => replay(call, line)));
  for (const line of suspects) await replay(call, line);
}

/** The lines again, as if they had been entered before anything else on their form. */
async function replayEarlyLines(call: Call, edit: Edit): Promise<void> {
  for (const [list] of edit.openLists) edit.showTo(list, edit.former);
  await replayLines(call, edit);
  edit.enter();
}

async function replayForm(call: Call, edit: Edit): Promise<void> {
  const { draft, values, barred, unexplained } = edit;
  const editor = new Editor(call);
  const [form] = rowsOfDrafts(call, [draft]);
  const settle = async (): Promise<void> => {
    await explain(call, edit, [draft]);
    // The user may have typed over what a handler proposed.
    for (const each of edit.reachable) each.enter();
    forgetFormulas(draft);
    call.work.records.noteChange();
  };
  for (const list of edit.lines.keys()) {
    if (unexplained.has(list)) draft.values.set(list, edit.former.linesOf(list));
  }
  await settle();
  const entered = enteredFields(edit);
  for (const field of entered.filter(({ handlers }) => handlers.onChange.length)) {
    await blinded(call, draft, async () => {
      await editor.react(draft, form, field);
      await updateFollowers(call, editor);
    });
    await settle();
  }
  const isStirred = (source: Field): boolean =>
    entered.includes(source) || Boolean(editor.before.get(draft)?.has(source));
  for (const field of draft.model.fields.values()) {
    const isTyped = values.has(field) && !barred.has(field);
    // A formula answers by itself.
    if (isTyped || field.computation.sql && !values.has(field)) continue;
    if (!sourcesOf(call, field).some(isStirred)) continue;
    await blinded(call, draft, () => editor.workOut(draft, form, field));
  }
  await settle();
  if (edit.isSuspect && await unlock(call, [edit])) await settle();
}

/** The fields whose handlers a user could have set off. A new form's defaults set off theirs. */
function enteredFields({ former, values, barred }: Edit): Field[] {
  const typed = [...values.keys()].filter((field) => !barred.has(field));
  return distinct([...former.isSaved ? [] : former.values.keys(), ...typed]);
}

/** Some handlers add a line only if it is not there yet, so they get the lists as they were. */
async function proposeLines(call: Call, edit: Edit): Promise<void> {
  if (!edit.openLists.length) return;
  const bare = edit.draft.clone();
  for (const [list] of edit.openLists) bare.values.set(list, edit.former.linesOf(list));
  await explainLines(call, edit, [bare]);
  const [form] = rowsOfDrafts(call, [bare]);
  await blinded(call, bare, async () => {
    for (const field of enteredFields(edit)) await new Editor(call).react(bare, form, field);
  });
  await explainLines(call, edit, [bare]);
}

/** Explains the values that one of these forms holds. */
async function explain(call: Call, edit: Edit, forms: readonly Draft[]): Promise<void> {
  for (const field of edit.unexplained) {
    for (const form of forms) {
      if (!await holds(call, form, field, edit.values.get(field))) continue;
      edit.unexplained.delete(field);
      break;
    }
  }
  await explainLines(call, edit, forms);
}

/** A new line may be one that a default or a handler has put on one of the forms. */
function explainLines(call: Call, edit: Edit, forms: readonly Draft[]): Promise<void> {
  return allEnded(edit.openLists.flatMap(([list, lines]) => {
    const sent = new Set(lines.map(({ draft }) => draft));
    const proposed = forms.flatMap((form) => form.linesOf(list))
      .filter((line) => !line.isSaved && !sent.has(line));
    return lines.filter(({ isSuspect }) => isSuspect).map((line) =>
      explain(call, line, [line.draft, ...line.draft.isSaved ? [] : alike(call, line, proposed)])
    );
  }));
}

/** Those that differ from the line in nothing whose change could have undone what was proposed. */
function alike(
  call: Call,
  { values, lines, unexplained }: Edit,
  proposed: readonly Draft[],
): Draft[] {
  const sources = [...unexplained].flatMap((field) => sourcesOf(call, field));
  const telling = [...values].filter(([field]) =>
    !lines.has(field) && (field.handlers.onChange.length || sources.includes(field))
  );
  return proposed.filter((line) =>
    telling.every(([field, value]) => isSame(field, line.values.get(field), value))
  );
}
