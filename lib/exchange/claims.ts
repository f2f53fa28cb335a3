import type { Call } from "../call/call.ts";
import { readExisting } from "../orm/read/read.ts";
import { distinct, groupBy } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import { located, type Table } from "./table.ts";
import type { Claim } from "./translator.ts";

/** Refuses the id of another record's line, which a write to the lines would change all the same. */
export async function checkClaims(
  call: Call,
  table: Table,
  claims: readonly Claim[],
): Promise<void> {
  for (const [field, ofField] of groupBy(claims, ({ field }) => field)) {
    const ids = distinct(ofField.flatMap(({ owner }) => owner ?? []));
    const owners = await readExisting(call, field.model, ids, [field.name]);
    const held = new Set(
      [...owners].flatMap(([id, owner]) =>
        (owner[field.name] as number[]).map((line) => `${id}:${line}`)
      ),
    );
    const stray = ofField.find(({ owner, line }) => !held.has(`${owner}:${line}`));
    if (!stray) continue;
    const error = new InputError(`The record has no line with this id in "${field.string}".`);
    throw located(error, table, stray.row, [stray.column]);
  }
}
