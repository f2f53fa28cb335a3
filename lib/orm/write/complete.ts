import type { Call } from "../../call/call.ts";
import { fieldOf, type Model, parseValue } from "../../registry/model.ts";
import { allEnded, type Dictionary, withoutUndefined } from "../../values/collections.ts";
import { Draft } from "../rows/draft.ts";
import { fetchRows } from "../rows/fetch-rows.ts";

/** The values that one record is about to get. A new one has no id, and has defaults. */
interface Pending {
  readonly id?: number;
  readonly given: Dictionary;
  readonly defaults?: Dictionary;
}

/** A change as overrides and `onSave` handlers get it. */
export interface Admitted {
  readonly rows: readonly { readonly id: number }[];
  readonly values: Dictionary;
}

/** Whether a write of these values sets off one of the model's `onSave` handlers. */
export function needsCompleting({ completers }: Model, values: Dictionary): boolean {
  return completers.some((completer) => isConcerned(completer, values));
}

function isConcerned({ fields }: Model["completers"][number], values: Dictionary): boolean {
  return fields.some((name) => values[name] !== undefined);
}

/** Each record's values, with what the `onSave` handlers add. Each sees what those before it did. */
export async function complete(
  call: Call,
  model: Model,
  records: readonly Pending[],
): Promise<Dictionary[]> {
  const all = records.map(({ given, defaults }) => ({ ...defaults, ...withoutUndefined(given) }));
  for (const completer of model.completers) {
    const due = [...records.keys()].filter((at) =>
      records[at].id === undefined || isConcerned(completer, all[at])
    );
    if (!due.length) continue;

    const drafts = due.map((at) => draftOf(model, records[at].id, all[at]));
    const rows = await fetchRows(call, model, drafts);
    await allEnded(due.map(async (at, position) => {
      const added = await completer.handle(rows[position], call.trusted.env, records[at].given);
      Object.assign(all[at], withoutUndefined(added as Dictionary ?? {}));
    }));
  }
  return all;
}

function draftOf(model: Model, id: number | undefined, values: Dictionary): Draft {
  const draft = new Draft(model, id);
  for (const [name, value] of Object.entries(values)) {
    const field = fieldOf(model, name);
    if (field.type.link !== "many") draft.values.set(field, parseValue(field, value));
  }
  return draft;
}

/** A record that is given several values is completed once, after the last of them. */
export async function completeChanges(
  call: Call,
  model: Model,
  changes: readonly Admitted[],
): Promise<Admitted[]> {
  const columns = new Map<number, Dictionary>();
  const isList = (name: string): boolean => fieldOf(model, name).type.link === "many";
  const lists = changes.map(({ rows, values }) => {
    const entries = Object.entries(withoutUndefined(values));
    const plain = Object.fromEntries(entries.filter(([name]) => !isList(name)));
    for (const { id } of rows) columns.set(id, { ...columns.get(id), ...plain });
    return { rows, values: Object.fromEntries(entries.filter(([name]) => isList(name))) };
  });
  const records = [...columns].map(([id, given]) => ({ id, given }));
  const all = await complete(call, model, records);
  return [...records.map(({ id }, at) => ({ rows: [{ id }], values: all[at] })), ...lists];
}
