import type { Call } from "../call/call.ts";
import type { WizardButton } from "../declarations/wizard.ts";
import { ruleOf } from "../domain/rules.ts";
import { splitReference } from "../fields/reference.ts";
import { parseDraft } from "../form/parse.ts";
import { requireEditableForm } from "../orm/locks/read-only.ts";
import { Draft, draftsIn } from "../orm/rows/draft.ts";
import { evaluateFor } from "../orm/rows/evaluate-pyson.ts";
import { fetchRows } from "../orm/rows/fetch-rows.ts";
import { guardRule, requireRecords } from "../orm/rows/guards.ts";
import type { Row } from "../orm/rows/row.ts";
import { validateForms } from "../orm/validate/validate.ts";
import { buttonLabel } from "../registry/merge-wizards.ts";
import { type Field, inverseOf, isReference, type Model } from "../registry/model.ts";
import { allEnded, entryOf } from "../values/collections.ts";
import { isTrue } from "../values/compare.ts";
import { UserError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import type { Run } from "./run.ts";
import { isEditable, takeValues } from "./take.ts";

export function validates(button: WizardButton, endState: string): boolean {
  return button.validate ?? button.state !== endState;
}

/** Lays the user's values over the form that was shown, and checks it as its button asks. */
export async function submit(
  run: Run,
  state: string,
  buttons: readonly WizardButton[],
  values: unknown,
): Promise<void> {
  const { call } = run;
  const draft = run.draft(state);
  const edit = takeValues(call, draft, parseDraft(draft.model, values ?? {}));
  const form = run.form(state);
  const mustBeValid = buttons.every((button) => validates(button, run.machine.end));
  const named = [...namedRecords(call, draft)];
  await Promise.all(
    named.map(([model, ids]) => requirePickable(call, model, ids)),
  );
  await requireEditableForm(call, edit);
  const checks = mustBeValid
    ? [
      ...named.map(([model, ids]) => fetchRows(call, model, ids)),
      validateTree(call, draft.model, [draft], [form]),
    ]
    : [];
  await allEnded(checks);
  const [states] = await evaluateFor(
    call,
    draft.model,
    [form],
    buttons.map(({ states }) => Object.values(states ?? {})),
  );
  if ((states as unknown[][]).every((barring) => barring.some(isTrue))) {
    const label = buttonLabel(run.machine, state, buttons[0]);
    throw new UserError(msg('The button "{button}" cannot be pressed now.', { button: label }));
  }
}

/** A record with a public name takes no right to read its model, but a rule still hides it. */
async function requirePickable(call: Call, model: Model, ids: readonly number[]): Promise<void> {
  if (!model.publicName) return await requireRecords(call, model, "read", ids);
  if (await guardRule(call, model, "read", ids, ruleOf)) await call.transaction.flush();
}

/** The stored records that the user put on a form, at any depth. */
function namedRecords(call: Call, root: Draft): Map<Model, number[]> {
  const named = new Map<Model, number[]>();
  const add = (model: Model, id: number): unknown => entryOf(named, model, () => []).push(id);
  const editable = new Draft(root.model);
  for (const [field, value] of root.values) {
    if (isEditable(call, field)) editable.values.set(field, value);
  }
  for (const draft of draftsIn(editable)) {
    if (draft.isSaved) add(draft.model, draft.id);
    for (const [field, value] of draft.values) {
      if (typeof value === "number" && field.related) add(field.related, value);
      if (typeof value !== "string" || !isReference(field)) continue;
      const [name, id] = splitReference(value);
      if (id >= 0) add(call.registry.model(name), id);
    }
  }
  return named;
}

async function validateTree(
  call: Call,
  model: Model,
  drafts: Draft[],
  forms: Row[],
  inverse?: Field,
): Promise<void> {
  const editable = [...model.fields.values()].filter((field) => isEditable(call, field));
  await validateForms(call, model, forms, inverse);
  for (const field of editable.filter(({ type }) => type.name === "one2many")) {
    const lines = drafts.flatMap((draft) => draft.linesOf(field));
    if (!lines.length) continue;
    await validateTree(
      call,
      field.related!,
      lines,
      await fetchRows(call, field.related!, lines),
      inverseOf(field),
    );
  }
}
