// The web client works out no on_change_with for what an on_change has set. So the server does, for
// live formulas, and for the fields on which the form's own digits, states and domains depend.
import type { Call } from "../../call/call.ts";
import type { FormHandler } from "../../declarations/behaviour.ts";
import type { Field, Model } from "../../registry/model.ts";
import { allEnded, entryOf } from "../../values/collections.ts";
import { boundingFields } from "../rows/bounds.ts";
import type { Draft } from "../rows/draft.ts";
import { fieldsReadBy, ownField } from "../rows/evaluate-pyson.ts";
import { fetchRows } from "../rows/fetch-rows.ts";
import type { Editor } from "./editor.ts";
import { inputsOf, isLive, withInputs } from "./formulas.ts";

/** The names whose change makes a client ask for the field by on_change_with. */
export function dependsOf(call: Call, field: Field): string[] {
  const { model } = field;
  const listedFor = (followed: Field | undefined): string[] =>
    withInputs(
      call,
      model,
      followed?.handlers.onChangeWith.flatMap(({ depends }) => depends) ?? [],
    );
  if (!isLive(field)) return listedFor(field);
  // Nothing chains on a client, so a formula also follows whatever its inputs follow.
  const names = new Set(inputsOf(call, field));
  for (const name of names) for (const each of listedFor(model.fields.get(name))) names.add(each);
  return [...names];
}

export function sourcesOf(call: Call, field: Field): Field[] {
  return dependsOf(call, field).flatMap((name) => ownField(field.model, name) ?? []);
}

const FOLLOWERS = new WeakMap<Model, Field[]>();

/** Those fields, and the ones that they follow in turn, each after its sources. */
function followersOf(call: Call, model: Model): Field[] {
  return entryOf(FOLLOWERS, model, () => {
    const [seen, ordered] = [new Set<Field>(), [] as Field[]];
    const visit = (field: Field): void => {
      if (seen.has(field) || !dependsOf(call, field).length) return;
      seen.add(field);
      sourcesOf(call, field).forEach(visit);
      ordered.push(field);
    };
    const fields = [...model.fields.values()];
    const buttons = [...model.methods.values()].map(({ button }) => button?.states);
    const conditions = fields.map(({ states, domain, context }) => [states, domain, context]);
    [
      ...fieldsReadBy(model, [conditions, buttons]),
      ...fields.flatMap(boundingFields),
      ...fields.filter(isLive),
    ].forEach(visit);
    return ordered;
  });
}

/** All whose fields a client must send with a change of this one. */
export function handlersAfter(
  call: Call,
  { model, handlers: { onChange } }: Field,
): Pick<FormHandler, "depends">[] {
  if (!onChange.length) return [];
  return [
    ...onChange,
    ...followersOf(call, model).map((field) => ({ depends: dependsOf(call, field) })),
  ];
}

/** Whether the editor has changed what a field follows, and has not set the field itself. */
function isDue(call: Call, editor: Editor, draft: Draft, field: Field): boolean {
  const changed = editor.before.get(draft)!;
  return !changed.has(field) && sourcesOf(call, field).some((source) => changed.has(source));
}

/** Runs the handlers of the followers of whatever the editor has changed, on any of its forms. */
export async function updateFollowers(call: Call, editor: Editor): Promise<void> {
  await allEnded([...editor.before.keys()].map(async (draft) => {
    for (const field of followersOf(call, draft.model)) {
      if (isLive(field) || !isDue(call, editor, draft, field)) continue;
      const [form] = await fetchRows(call, draft.model, [draft]);
      await editor.workOut(draft, form, field);
    }
  }));
}

/** The live formulas that the editor's changes have outdated, each with its forms. */
export function dueFormulas(call: Call, editor: Editor): Map<Field, Draft[]> {
  const due = new Map<Field, Draft[]>();
  for (const draft of editor.before.keys()) {
    for (const field of followersOf(call, draft.model).filter(isLive)) {
      if (isDue(call, editor, draft, field)) entryOf(due, field, () => []).push(draft);
    }
  }
  return due;
}
