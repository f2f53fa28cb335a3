import type { Call } from "../call/call.ts";
import type { FormHandler } from "../declarations/behaviour.ts";
import { Blinds } from "../orm/drafts/blinds.ts";
import { Editor } from "../orm/drafts/editor.ts";
import { dueFormulas, handlersAfter, updateFollowers } from "../orm/drafts/followers.ts";
import { hasFormula, isLive } from "../orm/drafts/formulas.ts";
import type { Draft } from "../orm/rows/draft.ts";
import { ownField } from "../orm/rows/evaluate-pyson.ts";
import { fetchRows, rowsOfDrafts } from "../orm/rows/fetch-rows.ts";
import type { Row } from "../orm/rows/row.ts";
import { preValidate } from "../orm/validate/validate.ts";
import type { Field, Model } from "../registry/model.ts";
import type { Dictionary } from "../values/collections.ts";
import { Answer } from "./answer.ts";
import { answerFormulas, dropHiddenLines, readyForFormulas } from "./formulas.ts";
import { guardForm, isOwnForm } from "./guard.ts";
import { parseDraft } from "./parse.ts";

/** The form that a client sent, as a row that has all that the handlers of `fields` depend on. */
async function openForm(
  call: Call,
  model: Model,
  values: unknown,
  handlers: readonly Pick<FormHandler, "depends">[],
  fields: readonly Field[] = [],
): Promise<{ draft: Draft; form: Row }> {
  const isOwn = await isOwnForm(call, model, values, fields);
  if (!isOwn) call.checks?.require(model, "read");
  const draft = parseDraft(model, values);
  await guardForm(call, draft, isOwn);
  readyForFormulas(call, draft);
  const unsent = handlers.flatMap(({ depends }) => depends).map((name) => ownField(model, name)!)
    .filter((field) => field.name !== "id" && !draft.values.has(field));
  const needsStored = draft.isSaved && !unsent.every(isLive);
  const [form] = needsStored ? await fetchRows(call, model, [draft]) : rowsOfDrafts(call, [draft]);
  if (call.checks) await new Blinds(call, true).lower(draft, handlers);
  return { draft, form };
}

async function answer(
  call: Call,
  editor: Editor,
  draft: Draft,
  always?: readonly Field[],
): Promise<Dictionary> {
  await dropHiddenLines(call, editor);
  const answer = new Answer(call);
  const changes = answer.changes(editor, draft, always);
  await answer.addNames();
  return changes;
}

/** Runs the handlers of the fields that changed. Each sees what those before it did. */
export async function onChange(
  call: Call,
  model: Model,
  values: unknown,
  fields: readonly Field[],
): Promise<Dictionary> {
  const { draft, form } = await openForm(
    call,
    model,
    values,
    fields.flatMap((field) => handlersAfter(call, field)),
    fields,
  );
  const editor = new Editor(call.trusted);
  for (const field of fields) await editor.react(draft, form, field);
  await updateFollowers(call.trusted, editor);
  await answerFormulas(call, editor, draft, dueFormulas(call, editor));
  return await answer(call, editor, draft);
}

/** Works out the fields' values anew. */
export async function onChangeWith(
  call: Call,
  model: Model,
  values: unknown,
  asked: readonly Field[],
): Promise<Dictionary> {
  const fields = asked.filter((field) => field.handlers.onChangeWith.length);
  const { draft, form } = await openForm(
    call,
    model,
    values,
    fields.flatMap((field) => field.handlers.onChangeWith),
    asked,
  );
  const editor = new Editor(call.trusted);
  for (const field of fields) await editor.workOut(draft, form, field);
  const formulas = asked.filter(hasFormula);
  await answerFormulas(call, editor, draft, new Map(formulas.map((field) => [field, [draft]])));
  return await answer(call, editor, draft, [...fields, ...formulas]);
}

/** What all of the handlers offer for a form, in one list: suggestions, choices or notices. */
export async function gather(
  call: Call,
  model: Model,
  values: unknown,
  handlers: readonly FormHandler[],
  fields?: readonly Field[],
): Promise<unknown[]> {
  const { form } = await openForm(call, model, values, handlers, fields);
  const offers = [];
  for (const { handle } of handlers) offers.push(await handle(form, call.trusted.env) as unknown[]);
  return offers.flat();
}

export async function choicesOnForm(call: Call, field: Field, values: unknown): Promise<unknown[]> {
  const choices = await gather(call, field.model, values ?? {}, field.handlers.choices, [field]);
  const hasBlank = !field.required && field.type.name !== "multiselection";
  return hasBlank ? [[null, ""], ...choices] : choices;
}

export async function preValidateForm(call: Call, model: Model, values: unknown): Promise<void> {
  const depends = model.preValidators.length ? [...model.fields.keys()] : [];
  await preValidate(call, model, (await openForm(call, model, values, [{ depends }])).form);
}
