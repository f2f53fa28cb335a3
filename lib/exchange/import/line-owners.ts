import type { Call } from "../../call/call.ts";
import { readExisting } from "../../orm/read/read.ts";
import type { Field } from "../../registry/model.ts";
import { titleOf } from "../../registry/titles.ts";
import { distinct, groupBy } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import { type InputTable, located } from "./input-table.ts";

/** A line that a row names by its id, under a record that should own it. */
export interface UpdatedLine {
  readonly field: Field;
  /** A new record has no id yet. */
  readonly owner?: number;
  readonly line: number;
  readonly row: number;
  readonly column: number;
}

/** Refuses the id of another record's line, which a write to the lines would change all the same. */
export async function checkLineOwners(
  call: Call,
  table: InputTable,
  lines: readonly UpdatedLine[],
): Promise<void> {
  for (const [field, ofField] of groupBy(lines, ({ field }) => field)) {
    const ids = distinct(ofField.flatMap(({ owner }) => owner ?? []));
    const owners = await readExisting(call, field.model, ids, [field.name]);
    const held = new Set(
      [...owners].flatMap(([id, owner]) =>
        (owner[field.name] as number[]).map((line) => `${id}:${line}`)
      ),
    );
    const stray = ofField.find(({ owner, line }) => !held.has(`${owner}:${line}`));
    if (!stray) continue;
    const error = new InputError(
      msg('The record has no line with this id in "{field}".', { field: titleOf(field) }),
    );
    throw located(error, table, stray.row, [stray.column]);
  }
}
