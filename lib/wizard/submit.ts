import type { Call } from "../call/call.ts";
import type { WizardButton } from "../declarations/wizard.ts";
import { splitReference } from "../fields/reference.ts";
import { parseDraft } from "../form/parse.ts";
import { Edit } from "../orm/locks/edits.ts";
import { requireAcquitted, suspectAmong } from "../orm/locks/read-only.ts";
import { Draft, draftsIn, setLines } from "../orm/rows/draft.ts";
import { evaluateFor } from "../orm/rows/evaluate-pyson.ts";
import { fetchRows } from "../orm/rows/fetch-rows.ts";
import { requireRecords } from "../orm/rows/guards.ts";
import type { Row } from "../orm/rows/row.ts";
import { validateForms } from "../orm/validate/validate.ts";
import { type Field, inverseOf, isReference, type Model } from "../registry/model.ts";
import { isFixed, isLockable } from "../registry/screen-states.ts";
import { labelOf } from "../registry/titles.ts";
import { allEnded, type Dictionary, entryOf } from "../values/collections.ts";
import { isTrue } from "../values/compare.ts";
import { InputError, UserError } from "../values/errors.ts";
import { buttonLabel } from "../registry/merge-wizards.ts";
import type { Run } from "./run.ts";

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
  const edits = takeValues(call, draft, parseDraft(draft.model, values ?? {}));
  const form = run.form(state);
  const mustBeValid = buttons.every((button) => validates(button, run.machine.end));
  const named = [...namedRecords(call, draft)];
  await Promise.all(
    named.map(([model, ids]) => model.publicName || requireRecords(call, model, "read", ids)),
  );
  if (call.checks) await requireAcquitted(call, await suspectAmong(call, edits));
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
    throw new UserError(`The button "${label}" cannot be pressed now.`);
  }
}

/**
 * Copies what the user may edit, and nothing else: handlers trust what a form holds.
 * Gives the changes that a strict module must still check against their fields' states.
 */
function takeValues(call: Call, draft: Draft, sent: Draft, inverse?: Field): Edit[] {
  const former = draft.clone();
  const entered: Dictionary = {};
  const ofLines: Edit[] = [];
  const savedId = (field: Field, target: Draft): number => {
    if (target.isSaved) return target.id;
    throw new InputError(`The field ${labelOf(field)} takes only the ids of saved records.`);
  };
  for (const [field, value] of sent.values) {
    if (field === inverse || !isEditable(call, field)) continue;
    if (field.type.link !== "many") {
      draft.values.set(
        field,
        entered[field.name] = value instanceof Draft ? savedId(field, value) : value,
      );
      continue;
    }
    const shown = new Map(
      ((draft.values.get(field) ?? []) as Draft[]).map((line) => [line.id, line]),
    );
    setLines(
      draft,
      field,
      (value as Draft[]).map((line) => {
        if (field.type.name === "many2many") return new Draft(line.model, savedId(field, line));
        const taken = shown.get(line.id) ?? new Draft(line.model, line.id);
        ofLines.push(...takeValues(call, taken, line, inverseOf(field)));
        return taken;
      }),
    );
    if (field.type.name === "many2many") {
      entered[field.name] = [[
        "set",
        (value as Draft[]).map(({ id }) => id),
      ]];
    }
  }
  return [...sent.values.keys()].some(isLockable)
    ? [new Edit(former, entered), ...ofLines]
    : ofLines;
}

function isEditable(call: Call, field: Field): boolean {
  return !field.readonly && !isFixed(field) && call.checks?.canField(field, "write") !== false;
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
    const lines = drafts.flatMap((draft) => (draft.values.get(field) ?? []) as Draft[]);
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
