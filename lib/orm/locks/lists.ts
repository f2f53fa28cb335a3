import type { Call } from "../../call/call.ts";
import { join, selectIds, sql } from "../../db/sql.ts";
import { ownersOf } from "../../domain/references.ts";
import type { Field, Model } from "../../registry/model.ts";
import { allEnded } from "../../values/collections.ts";
import { eagerColumns } from "../rows/columns.ts";
import { rowsFrom } from "../rows/fetch-rows.ts";
import { readOnlyError, readOnlyIn } from "./read-only.ts";

/**
 * Refuses a client's change to lines whose owner shows them read-only, in a strict module.
 * With `written`, it looks only at the owners that these fields have just given them.
 */
export async function requireOpenLists(
  call: Call,
  model: Model,
  ids: readonly number[],
  written?: readonly Field[],
): Promise<void> {
  const lists = model.holders.filter(({ isStrict, states, links }) =>
    isStrict && states?.readonly !== undefined && (written?.includes(links!.origin) ?? true)
  );
  if (!call.checks || !lists.length) return;
  await allEnded(lists.map(async (list) => {
    const source = call.trusted.open(list.model);
    const owners = await call.transaction.query(sql`
      select ${join(eagerColumns(source))} from ${source.from}
      where ${source.id} in (${ownersOf(list, selectIds(ids))})`);
    const states = await readOnlyIn(call, list, rowsFrom(call, list.model, owners));
    if (states.includes(true)) throw readOnlyError(list);
  }));
}
