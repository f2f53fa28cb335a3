import type { Call } from "../../call/call.ts";
import { searchRead } from "../../orm/read/read.ts";
import { isSearchable } from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import { chunks, distinct, groupBy } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { enumerate } from "../../values/text.ts";
import { msg } from "../../values/words.ts";
import { ROWS_AT_ONCE } from "../progress.ts";
import { normalForms } from "../spelling/letters.ts";
import type { Column, ColumnTree } from "./column-tree.ts";
import type { Entry } from "./entries.ts";
import type { EntryReader } from "./entry-reader.ts";
import { type OnFault, sparing } from "./faults.ts";
import { type InputTable, located } from "./input-table.ts";
import { valueKey } from "./value-key.ts";

interface Keyed {
  readonly entry: Entry;
  readonly values: readonly unknown[];
}

/** The columns of the table's key, each named by its heading, its path or its field. */
function keyColumns(table: InputTable, tree: ColumnTree): Column[] {
  const { key = [], headings, paths } = table;
  if (key.length && tree.id) {
    throw new InputError('A record goes by its id or by a key. Leave out "id" with --ignore.');
  }
  return distinct(key.map((name) => {
    const column = tree.columns.find(({ at, field }) =>
      [headings[at], paths[at], field.name].some((it) => it.toLowerCase() === name.toLowerCase())
    );
    if (!column) {
      throw new InputError(
        msg("The key {name} is not among the record's own columns.", { name: shown(name) }),
      );
    }
    const { field, field: { type } } = column;
    const isWhole = type.link !== "many" && type.name !== "multiselection" &&
      type.column !== "jsonb" && type.column !== "bytea";
    if (isSearchable(field) && isWhole && !type.secret) return column;
    throw new InputError(msg("Records cannot be looked up by {field}.", { field: labelOf(field) }));
  }));
}

/** Tells the reader which stored record each entry's key names. Answers with the sound entries. */
export async function matchKeys(
  call: Call,
  table: InputTable,
  tree: ColumnTree,
  reader: EntryReader,
  entries: readonly Entry[],
  onFault: OnFault,
): Promise<readonly Entry[]> {
  const columns = keyColumns(table, tree);
  if (!columns.length) return entries;
  const refusal = ([row]: Entry, message: string): InputError =>
    located(new InputError(message), table, row, columns.map(({ at }) => at));
  const firstRows = new Map<string, number>();
  const keyed = sparing(entries, onFault, (entry): Keyed => {
    const values = columns.map((column) => reader.plainValueOf(column, entry));
    if (values.every((value) => value === null)) throw refusal(entry, msg("The key is empty."));
    const first = firstRows.get(textOf(values));
    if (first !== undefined) {
      const place = table.placeOf(first);
      throw refusal(entry, msg("An earlier row has the same key ({place}).", { place }));
    }
    firstRows.set(textOf(values), entry[0]);
    return { entry, values };
  });
  const sound: Entry[][] = [];
  for (const some of chunks(keyed, ROWS_AT_ONCE)) {
    const stored = await storedWith(call, tree, columns, some);
    sound.push(sparing(some, onFault, ({ entry, values }) => {
      const ids = stored.get(textOf(values)) ?? [];
      if (ids.length > 1) {
        const about = { count: ids.length, list: enumerate(ids.map(String)) };
        throw refusal(entry, msg("{count} records have this key. Their ids are {list}.", about));
      }
      if (ids.length) reader.identify(tree, entry, ids[0], columns);
      return entry;
    }));
  }
  return sound.flat();
}

function textOf(values: readonly unknown[]): string {
  return JSON.stringify(values.map(valueKey));
}

/** By key, the records that the caller may read, inactive ones too. */
async function storedWith(
  call: Call,
  { model }: ColumnTree,
  columns: readonly Column[],
  keyed: readonly Keyed[],
): Promise<Map<string, number[]>> {
  const names = columns.map(({ field }) => field.name);
  const domain = names.map((name, at) => {
    const given = distinct(keyed.map(({ values }) => values[at]));
    const operands = given.filter((value) => value !== null)
      .flatMap((value): unknown[] => typeof value === "string" ? normalForms(value) : [value]);
    return ["OR", [name, "in", operands], ...given.includes(null) ? [[name, "=", null]] : []];
  });
  const found = await searchRead(
    call.withContext({ active_test: false }),
    model,
    { domain, order: [["id", "ASC"]] },
    names,
  );
  const byKey = groupBy(found, (record) => textOf(names.map((name) => record[name])));
  return new Map([...byKey].map(([key, alike]) => [key, alike.map(({ id }) => id as number)]));
}
