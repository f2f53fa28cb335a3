import type { Call } from "../call/call.ts";
import { contextDefault } from "../orm/drafts/defaults.ts";
import { Editor } from "../orm/drafts/editor.ts";
import { Draft } from "../orm/rows/draft.ts";
import { type Field, isText, type Model } from "../registry/model.ts";
import { isFixed } from "../registry/screen-states.ts";
import { type Dictionary, own } from "../values/collections.ts";
import { Answer } from "./answer.ts";
import { setSent } from "./parse.ts";

/** A new record's form, with what the context asks for these fields as `default_<field>`. */
export function wishedDraft(call: Call, model: Model, wishable: readonly Field[]): Draft {
  const draft = new Draft(model);
  for (const field of wishable.filter((field) => !call.checks || !isFixed(field))) {
    // Clients pass on what was typed in a many2one as the name of the record to create.
    const typed = field.name === (model.recName ?? "name") && isText(field)
      ? own(call.context, "default_rec_name")
      : undefined;
    const wish = contextDefault(call, field);
    if (wish !== undefined || typed !== undefined) {
      setSent(draft, field, wish === undefined ? typed : wish);
    }
  }
  return draft;
}

/** Gives a new form the defaults of the fields that it lacks. */
export async function fillDraft(call: Call, draft: Draft, fields: readonly Field[]): Promise<void> {
  const editor = new Editor(call.trusted);
  for (const field of fields.filter((field) => field.blankLine && !draft.values.has(field))) {
    await editor.set(draft, field, [{}]);
  }
  await editor.fill(draft, fields);
}

export async function defaultGet(
  call: Call,
  model: Model,
  fields: readonly Field[],
  withNames: boolean,
): Promise<Dictionary> {
  const answer = new Answer(call);
  const draft = wishedDraft(call, model, fields);
  await fillDraft(call, draft, fields);
  const values = answer.whole(draft);
  if (withNames) await answer.addNames();
  return values;
}
