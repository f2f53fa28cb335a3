// The guards are statements that ride with the change, so they cost no round trip.
import type { Call } from "../../call/call.ts";
import { RecordSet } from "../../call/record-set.ts";
import { constant, join, or, selectIds, type Sql, sql, typed, typedList } from "../../db/sql.ts";
import { type Freezer, freezersOf, isExempt, isFrozenState } from "../../domain/freezers.ts";
import { ownersOf } from "../../domain/references.ts";
import { type Field, fieldOf, type Model } from "../../registry/model.ts";
import { choicesOf, titleOf } from "../../registry/titles.ts";
import { distinct } from "../../values/collections.ts";
import { ValidationError } from "../../values/errors.ts";
import { columnsAsJson } from "../rows/columns.ts";
import { refuseIf } from "../rows/guards.ts";

/** The records that are being created or moved, and that may change until that is done. */
class Thawed extends RecordSet {}

export function thawing<T>(
  call: Call,
  model: Model,
  ids: readonly number[],
  work: () => Promise<T>,
): Promise<T> {
  return model.workflow?.frozen?.length
    ? call.work.of(Thawed).during(model.name, ids, work)
    : work();
}

/** Refuses the next statement if one of these records is frozen, or is a line of one that is. */
export function guardFrozenDeletion(call: Call, model: Model, ids: readonly number[]): void {
  for (const freezer of freezersOf(model)) guard(call, freezer, selectIds(ids));
}

/** The same for records that have just become lines, by their creation or by a write of `fields`. */
export function guardFrozenOwners(
  call: Call,
  model: Model,
  ids: readonly number[],
  fields?: readonly Field[],
): void {
  for (const freezer of freezersOf(model)) {
    const origin = freezer.lists.at(-1)?.links?.origin;
    if (!origin || fields && !fields.includes(origin)) continue;
    guard(call, freezer, selectIds(ids));
  }
}

/** The values that a write is about to give to some records. */
export interface Written {
  readonly ids: readonly number[];
  readonly columns: ReadonlyMap<Field, unknown>;
  readonly others: ReadonlyMap<Field, unknown>;
}

/** The same for a write, unless it changes only what is exempt. */
export function guardFrozenWrite(call: Call, model: Model, changes: readonly Written[]): void {
  for (const freezer of freezersOf(model)) {
    const isBound = (field: Field): boolean => !isExempt(freezer, field);
    // Lines that are a part of the record have guards of their own.
    const isSet = (field: Field): boolean =>
      isBound(field) && !field.links?.origin.model.holders.includes(field);
    const set = changes.filter(({ others }) => [...others.keys()].some(isSet)).flatMap(({ ids }) =>
      ids
    );
    if (set.length) guard(call, freezer, selectIds(set));
    const columns = distinct(changes.flatMap(({ columns }) => [...columns.keys()])).filter(isBound);
    if (columns.length) guard(call, freezer, differing(call, model, changes, columns));
  }
}

/** A query of the records in which one of the columns would get another value. */
function differing(
  call: Call,
  { table, workflow }: Model,
  changes: readonly Written[],
  fields: readonly Field[],
): Sql {
  const records = changes.flatMap(({ ids, columns }) =>
    ids.map((id) => columnsAsJson(id, columns))
  );
  const differences = fields.map(({ name, column }) => {
    const differs = sql`stored.${column!} is distinct from written.${column!}`;
    if (call.checks || name !== workflow?.field) return differs;
    const moves = workflow.transitions.map(([from, to]) =>
      sql`(${constant(from)}, ${constant(to)})`
    );
    return sql`${differs} and ((stored.${column!}, written.${column!}) in (${
      join(moves)
    })) is not true`;
  });
  return sql`select stored.id from jsonb_array_elements(${typed(records, "jsonb")}) given
    join ${table} stored on stored.id = (given ->> 'id')::integer,
    jsonb_populate_record(stored, given) written where ${or(differences)}`;
}

// A change to a line also writes its owner's row. Of it and a transition at the same time, one
// then starts again, and sees what the other did.
function guard(call: Call, { model, lists }: Freezer, changed: Sql): void {
  const { column } = fieldOf(model, model.workflow!.field);
  const thawed = typedList(call.work.of(Thawed).idsOf(model.name), "integer");
  const owners = lists.reduceRight((lines, list) => ownersOf(list, lines), changed);
  const isChosen = sql`id = any(array(${owners})) and id <> all(${thawed})`;
  const states = lists.length
    ? sql`update ${model.table} set create_uid = create_uid where ${isChosen} returning ${column!}`
    : sql`select ${column!} from ${model.table} where ${isChosen}`;
  refuseIf(
    call,
    sql`select from states where ${isFrozenState(model, column!)}`,
    () => refusal(model),
    sql`with states as (${states})`,
  );
}

function refusal(model: Model): ValidationError {
  const { field, frozen } = model.workflow!;
  const labels = new Map(choicesOf(fieldOf(model, field)));
  const states = frozen!.map((state) => `"${labels.get(state) ?? state}"`).join(" or ");
  return new ValidationError(
    `A record of "${titleOf(model)}" cannot be changed or deleted once it is ${states}.`,
  );
}

/** The records that a write freezes while it also changes their lines, which must still be let in. */
export async function enteringFrozen(
  call: Call,
  model: Model,
  changes: readonly Written[],
): Promise<number[]> {
  const state = model.workflow?.frozen?.length && fieldOf(model, model.workflow.field);
  const ids = state
    ? changes.filter(({ columns, others }) => columns.has(state) && others.size).flatMap((
      { ids },
    ) => ids)
    : [];
  if (!state || !ids.length) return [];
  const found = await call.transaction.query(sql`
    select id from ${model.table} where id in (${selectIds(ids)}) and (${
    isFrozenState(model, state.column!)
  }) is not true`);
  return found.map(([id]) => id as number);
}
