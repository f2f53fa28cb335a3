// In a strict module, a list that is read-only by its states holds its lines against any client.
import type { Call } from "../../call/call.ts";
import { join, selectIds, type Sql, sql, typedList } from "../../db/sql.ts";
import {
  type Descent,
  descentsTo,
  originOf,
  ownersNamedBy,
  ownersOf,
} from "../../domain/holders.ts";
import { type Field, type Model, parseValue } from "../../registry/model.ts";
import { allEnded, type Dictionary, distinct } from "../../values/collections.ts";
import { eagerColumns } from "../rows/columns.ts";
import { rowsFrom } from "../rows/fetch-rows.ts";
import { readOnlyError, readOnlyIn } from "./states.ts";

/** The ways down to a model's records that start at such a list. */
export function lockableDescents(model: Model): Descent[] {
  return descentsTo(model).filter(([list]) => list.isStrict && list.states?.readonly !== undefined);
}

/** Refuses a change to records that are on a closed list. The list `checked` is known open. */
export function requireOpenLists(
  call: Call,
  model: Model,
  ids: readonly number[],
  checked?: Field,
): Promise<void> {
  return allEnded(
    binding(call, model, checked).map((lists) =>
      requireOpen(call, lists[0], ownersOf(lists, selectIds(ids)))
    ),
  );
}

/** The same for the lists that records are about to join, by getting these values. */
export function requireOpenOwners(
  call: Call,
  model: Model,
  records: readonly Dictionary[],
  checked?: Field,
): Promise<void> {
  return allEnded(
    binding(call, model, checked).map((lists) => {
      const origin = originOf(lists)!;
      const named = records.flatMap((values) => parseValue(origin, values[origin.name]) ?? []);
      const pointers = sql`select unnest(${typedList(distinct(named), origin.type.column!)})`;
      return named.length && requireOpen(call, lists[0], ownersNamedBy(lists, pointers));
    }),
  );
}

function binding(call: Call, model: Model, checked: Field | undefined): Descent[] {
  if (!call.checks) return [];
  return lockableDescents(model).filter((lists) => !checked || !isCovered(call, lists, checked));
}

/** Whether the look at one list has settled a descent. Another list of the same lines may be shut. */
function isCovered(call: Call, lists: Descent, checked: Field): boolean {
  const nearest = lists.at(-1)!;
  if (nearest.model !== checked.model || originOf(lists) !== checked.links!.origin) return false;
  const lockOf = ({ states }: Field): string => call.encode(states?.readonly ?? false);
  // The lists further up have been judged with the owner.
  return lists.length > 1 || nearest === checked ||
    checked.isStrict && lockOf(nearest) === lockOf(checked);
}

async function requireOpen(call: Call, list: Field, owners: Sql): Promise<void> {
  const source = call.trusted.open(list.model);
  const found = await call.transaction.query(
    sql`select ${join(eagerColumns(source))} from ${source.from} where ${source.id} in (${owners})`,
  );
  const states = await readOnlyIn(call, list, rowsFrom(call, list.model, found));
  if (states.includes(true)) throw readOnlyError(list);
}
