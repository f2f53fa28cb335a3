import type { Call } from "../call/call.ts";
import { Draft, idOrValue } from "../orm/rows/draft.ts";
import { admitValues } from "../orm/write/admit.ts";
import { type Field, inverseOf, isWritable, type Model } from "../registry/model.ts";
import { type Dictionary, distinct } from "../values/collections.ts";
import { enter, type Entered } from "./entry.ts";
import { parseTyped } from "./typed.ts";

/** What a client would save after its user had typed these values. A new record has no id. */
export async function valuesToSave(
  call: Call,
  model: Model,
  id: number | undefined,
  given: Dictionary,
): Promise<Dictionary> {
  const admit = (model: Model, values: Dictionary): unknown => admitValues(call, model, values);
  const typed = parseTyped(new Draft(model, id), given, admit);
  const draft = new Draft(model, id);
  return valuesOf(call, await enter(call, draft, typed, { isBlank: id === undefined }), draft);
}

function valuesOf(call: Call, entered: Entered, draft: Draft, inverse?: Field): Dictionary {
  const { rights } = call;
  const typed = entered.typed.get(draft);
  const own = [...typed?.values.keys() ?? [], ...typed?.lists.keys() ?? []];
  // The save works out defaults anew, but nothing else of a line that one of them has made.
  const set = typed || draft.isSaved ? entered.before.get(draft) : draft.values;
  const proposed = [...set?.keys() ?? []].filter((field) =>
    draft.values.has(field) && isWritable(field) && rights.canSee(field) &&
    rights.canField(field, "write")
  );
  const fields = distinct([...own, ...proposed]).filter((field) => field !== inverse);
  return Object.fromEntries(fields.map((field) => {
    if (field.type.link === "many") return [field.name, operationsOf(call, entered, draft, field)];
    const value = typed?.values.has(field) ? typed.values.get(field) : draft.values.get(field);
    return [field.name, idOrValue(value)];
  }));
}

function operationsOf(call: Call, entered: Entered, draft: Draft, list: Field): unknown[] {
  const lines = draft.linesOf(list);
  const former = draft.isSaved ? entered.before.get(draft)!.get(list) as Draft[] : [];
  const idsOf = (some: Draft[]): number[] =>
    some.filter(({ isSaved }) => isSaved).map(({ id }) => id);
  const [had, has] = [new Set(idsOf(former)), new Set(idsOf(lines))];
  const gone = former.filter(({ id }) => !has.has(id));
  const valuesIn = (line: Draft): Dictionary => valuesOf(call, entered, line, inverseOf(list));
  const wholesale: [string, unknown[]][] = [
    ["delete", idsOf(gone.filter((line) => entered.deleted.has(line)))],
    ["remove", idsOf(gone.filter((line) => !entered.deleted.has(line)))],
    ["add", [...has].filter((id) => !had.has(id))],
    ["create", lines.filter(({ isSaved }) => !isSaved).map(valuesIn)],
  ];
  const writes = lines.filter(({ isSaved }) => isSaved).flatMap((line) => {
    const values = valuesIn(line);
    return Object.keys(values).length ? [["write", [line.id], values]] : [];
  });
  return [...wholesale.filter(([, items]) => items.length), ...writes];
}
