import type { Call } from "../call/call.ts";
import { Edit } from "../orm/locks/edits.ts";
import { copiesOf, Draft, setLines } from "../orm/rows/draft.ts";
import { type Field, inverseOf } from "../registry/model.ts";
import { isFixed } from "../registry/screen-states.ts";
import { labelOf } from "../registry/titles.ts";
import type { Dictionary } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";

export function isEditable(call: Call, field: Field): boolean {
  return !field.readonly && !isFixed(field) && call.checks?.canField(field, "write") !== false;
}

/**
 * Copies onto a form what the user may edit, and nothing else: handlers trust what a form holds.
 * Gives the edit that this makes, which a strict module must still hold to the fields' states.
 */
export function takeValues(call: Call, root: Draft, sentRoot: Draft): Edit {
  const asShown = copiesOf(root);
  const take = (draft: Draft, sent: Draft, inverse?: Field): Edit => {
    const edit = new Edit(asShown.get(draft) ?? draft.clone());
    for (const [field, value] of sent.values) {
      if (field === inverse || !isEditable(call, field)) continue;
      if (field.type.link !== "many") {
        draft.values.set(field, value instanceof Draft ? savedId(field, value) : value);
        edit.send(field, draft.values.get(field));
        continue;
      }
      const given = value as Draft[];
      const lines = linesFor(draft, field, given);
      const edits = lines.map((line, at) =>
        field.type.name === "many2many"
          ? new Edit(line.clone())
          : take(line, given[at], inverseOf(field))
      );
      setLines(draft, field, lines);
      edit.send(field, operationsOf(edits), edits);
    }
    return edit;
  };
  return take(root, sentRoot);
}

/** The lines that were sent, with none of the values that came with them. */
function linesFor(form: Draft, list: Field, sent: readonly Draft[]): Draft[] {
  if (list.type.name === "many2many") {
    return sent.map((line) => new Draft(line.model, savedId(list, line)));
  }
  const shown = new Map(form.linesOf(list).map((line) => [line.id, line]));
  return sent.map(({ model, id }) => shown.get(id) ?? new Draft(model, id));
}

/** What a client would send to save these lines. */
function operationsOf(lines: readonly Edit[]): unknown[] {
  const valuesOf = ({ values }: Edit): Dictionary =>
    Object.fromEntries([...values].map(([{ name }, value]) => [name, value]));
  const saved = lines.filter(({ draft }) => draft.isSaved);
  return [
    ["set", saved.map(({ draft }) => draft.id)],
    ...saved.map((line) => ["write", [line.draft.id], valuesOf(line)]),
    ["create", lines.filter(({ draft }) => !draft.isSaved).map(valuesOf)],
  ];
}

function savedId(field: Field, target: Draft): number {
  if (target.isSaved) return target.id;
  throw new InputError(
    msg("The field {field} takes only the ids of saved records.", { field: labelOf(field) }),
  );
}
