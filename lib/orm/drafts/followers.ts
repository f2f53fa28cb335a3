// The web client works out no on_change_with for what an on_change has set. So the server does,
// for the fields on which the form's own digits, states and domains depend.
import type { Call } from "../../call/call.ts";
import type { FormHandler } from "../../declarations/behaviour.ts";
import type { Field, Model } from "../../registry/model.ts";
import { allEnded, entryOf } from "../../values/collections.ts";
import { fieldsReadBy, ownField } from "../rows/evaluate-pyson.ts";
import { fetchRows } from "../rows/fetch-rows.ts";
import type { Editor } from "./editor.ts";

const FOLLOWERS = new WeakMap<Model, Field[]>();

/** The fields that one follows by on_change_with. */
export function sourcesOf(field: Field): Field[] {
  return field.handlers.onChangeWith.flatMap(({ depends }) => depends).flatMap((name) =>
    ownField(field.model, name) ?? []
  );
}

/** The fields that the form depends on, and those that they follow in turn, each after its sources. */
function followersOf(model: Model): Field[] {
  return entryOf(FOLLOWERS, model, () => {
    const [seen, ordered] = [new Set<Field>(), [] as Field[]];
    const visit = (field: Field): void => {
      if (seen.has(field) || !field.handlers.onChangeWith.length) return;
      seen.add(field);
      sourcesOf(field).forEach(visit);
      ordered.push(field);
    };
    const fields = [...model.fields.values()];
    const buttons = [...model.methods.values()].map(({ button }) => button?.states);
    const conditions = fields.map((
      { digits, size, states, domain, context },
    ) => [digits, size, states, domain, context]);
    fieldsReadBy(model, [conditions, buttons]).forEach(visit);
    return ordered;
  });
}

/** The handlers whose fields a client must send with a change of this one. */
export function handlersAfter({ model, handlers: { onChange } }: Field): FormHandler[] {
  return onChange.length
    ? [...onChange, ...followersOf(model).flatMap(({ handlers }) => handlers.onChangeWith)]
    : [];
}

/** Brings up to date the followers of whatever the editor has changed, on any of its forms. */
export async function updateFollowers(call: Call, editor: Editor): Promise<void> {
  await allEnded([...editor.before].map(async ([draft, changed]) => {
    const due = (field: Field): boolean =>
      !changed.has(field) && sourcesOf(field).some((source) => changed.has(source));
    if (!followersOf(draft.model).some(due)) return;
    const [form] = await fetchRows(call, draft.model, [draft]);
    for (const field of followersOf(draft.model)) {
      if (due(field)) await editor.workOut(draft, form, field);
    }
  }));
}
