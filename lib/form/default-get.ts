import type { Call } from "../call/call.ts";
import { contextDefault } from "../orm/drafts/defaults.ts";
import { Editor } from "../orm/drafts/editor.ts";
import { Draft } from "../orm/rows/draft.ts";
import type { Field, Model } from "../registry/model.ts";
import { isFixed } from "../registry/screen-states.ts";
import { type Dictionary, own } from "../values/collections.ts";
import { Answer } from "./answer.ts";
import { setSent } from "./parse.ts";

/** A new record's form. The context may set the fields in `wishable`, as `default_<field>`. */
export async function newDraft(
  call: Call,
  model: Model,
  fields: readonly Field[],
  wishable: readonly Field[] = fields,
): Promise<Draft> {
  const draft = new Draft(model);
  for (const field of wishable.filter((field) => !call.checks || !isFixed(field))) {
    // Clients pass on what was typed in a many2one as the name of the record to create.
    const typed = field.name === (model.recName ?? "name") && field.type.nullAs === ""
      ? own(call.context, "default_rec_name")
      : undefined;
    const wish = contextDefault(call, field);
    if (wish !== undefined || typed !== undefined) {
      setSent(draft, field, wish === undefined ? typed : wish);
    }
  }
  const editor = new Editor(call.trusted);
  for (const field of fields.filter((field) => field.blankLine && !draft.values.has(field))) {
    await editor.set(draft, field, [{}]);
  }
  await editor.fill(draft, fields);
  return draft;
}

export async function defaultGet(
  call: Call,
  model: Model,
  fields: readonly Field[],
  withNames: boolean,
): Promise<Dictionary> {
  const answer = new Answer(call);
  const values = answer.whole(await newDraft(call, model, fields));
  if (withNames) await answer.addNames();
  return values;
}
