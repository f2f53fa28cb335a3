// The guards are statements that ride with the change, so they cost no round trip.
import type { Call } from "../../call/call.ts";
import { RecordSet } from "../../call/record-set.ts";
import { constant, join, or, selectIds, type Sql, sql, typed, typedList } from "../../db/sql.ts";
import {
  canFreeze,
  type Freezer,
  freezersOf,
  isExempt,
  isFrozen,
  stateOf,
} from "../../domain/freezers.ts";
import { originOf, ownersNamedBy, ownersOf } from "../../domain/holders.ts";
import { valueOf } from "../../domain/table.ts";
import type { Field, Model } from "../../registry/model.ts";
import { choicesOf, titleOf } from "../../registry/titles.ts";
import { distinct } from "../../values/collections.ts";
import { ValidationError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import { columnsAsJson } from "../rows/columns.ts";
import { hasId } from "../rows/fetch-rows.ts";
import { refuseIf } from "../rows/guards.ts";

/** The values that a write is about to give to some records. */
export interface Written {
  readonly ids: readonly number[];
  readonly columns: ReadonlyMap<Field, unknown>;
  readonly others: ReadonlyMap<Field, unknown>;
}

/** The records that are being created or moved, and that may change until that is done. */
class Thawed extends RecordSet {}

export function thawing<T>(
  call: Call,
  model: Model,
  ids: readonly number[],
  work: () => Promise<T>,
): Promise<T> {
  return canFreeze(model) ? call.work.of(Thawed).during(model.name, ids, work) : work();
}

/** The records that a write may freeze while it also changes their lines, which must be let in. */
export async function enteringFrozen(
  call: Call,
  model: Model,
  changes: readonly Written[],
): Promise<number[]> {
  const ids = changes
    .filter(({ columns, others }) => canFreeze(model) && columns.has(stateOf(model)) && others.size)
    .flatMap(({ ids }) => ids);
  if (!ids.length) return [];
  const found = await call.transaction.query(sql`
    select id from ${model.table}
    where id in (${selectIds(ids)}) and (${isFrozen(model)}) is not true`);
  return found.map(([id]) => id as number);
}

/** Refuses the next statement if one of these records is frozen, or is a line of one that is. */
export function guardFrozenDeletion(call: Call, model: Model, ids: readonly number[]): void {
  for (const freezer of freezersOf(model)) {
    guard(call, freezer, ownersOf(freezer.lists, selectIds(ids)));
  }
}

/** The same for new records, which may be frozen themselves. */
export function guardFrozenCreation(call: Call, model: Model, ids: readonly number[]): void {
  for (const freezer of freezersOf(model).filter(({ lists }) => lists.length)) {
    guard(call, freezer, ownersOf(freezer.lists, selectIds(ids)));
  }
}

/** The same for a write, unless it changes only what is exempt. A line's new owner counts too. */
export function guardFrozenWrite(call: Call, model: Model, changes: readonly Written[]): void {
  for (const freezer of freezersOf(model)) {
    const { lists } = freezer;
    const columns = distinct(changes.flatMap(({ columns }) => [...columns.keys()]))
      .filter((field) => !isExempt(freezer, field));
    const differing = (fields: Field[], selected: Sql): Sql =>
      sql`select ${selected} from ${beforeAndAfter(model, changes)}
        where ${or(fields.map((field) => changesColumn(call, freezer, field)))}`;
    const changed = [
      ...columns.length ? [differing(columns, sql`stored.id`)] : [],
      ...changes.flatMap((change) => changedOtherwise(call, freezer, change)),
    ];
    for (const ids of changed) guard(call, freezer, ownersOf(lists, ids));
    const origin = originOf(lists);
    if (!origin || !columns.includes(origin)) continue;
    guard(call, freezer, ownersNamedBy(lists, differing([origin], sql`written.${origin.column!}`)));
  }
}

/** Each record as it is `stored`, and as it will be `written`. */
function beforeAndAfter({ table }: Model, changes: readonly Written[]): Sql {
  const records = changes.flatMap(({ ids, columns }) =>
    ids.map((id) => columnsAsJson(id, columns))
  );
  return sql`jsonb_array_elements(${typed(records, "jsonb")}) given
    join ${table} stored on stored.id = (given ->> 'id')::integer,
    jsonb_populate_record(stored, given) written`;
}

/** Module code may move the state along a transition, which counts as no change. */
function changesColumn(call: Call, { model, lists }: Freezer, field: Field): Sql {
  const [stored, written] = [sql`stored.${field.column!}`, sql`written.${field.column!}`];
  const differs = isDifferent(field, stored, written);
  if (call.checks || lists.length || field !== stateOf(model)) return differs;
  const moves = model.workflow!.transitions.map((move) => sql`(${join(move.map(constant))})`);
  return sql`${differs} and ((${stored}, ${written}) in (${join(moves)})) is not true`;
}

/** Queries of the records that a write changes in what is no column. */
function changedOtherwise(call: Call, freezer: Freezer, { ids, others }: Written): Sql[] {
  return [...others].flatMap(([field, value]) => {
    // Lines that are a part of the record have guards of their own.
    if (isExempt(freezer, field) || field.links?.origin.model.holders.includes(field)) return [];
    if (!(field.computation.sql ?? field.translate) || field.type.link === "many") {
      return [selectIds(ids)];
    }
    const source = call.trusted.open(field.model);
    const differs = isDifferent(field, valueOf(source, field), typed(value, field.type.column!));
    return [
      sql`select ${source.id} from ${source.from} where ${hasId(source, ids)} and ${differs}`,
    ];
  });
}

function isDifferent({ type: { nullAs, column } }: Field, left: Sql, right: Sql): Sql {
  const empty = typed(nullAs, column!);
  return sql`coalesce(${left}, ${empty}) is distinct from coalesce(${right}, ${empty})`;
}

// A change to a line also writes its owner's row. Of it and a transition at the same time, one
// then starts again, and sees what the other did.
function guard(call: Call, { model, lists }: Freezer, owners: Sql): void {
  const { column } = stateOf(model);
  const thawed = typedList(call.work.of(Thawed).idsOf(model.name), "integer");
  const isChosen = sql`id = any(array(${owners})) and id <> all(${thawed})`;
  const states = lists.length
    ? sql`update ${model.table} set create_uid = create_uid where ${isChosen} returning ${column!}`
    : sql`select ${column!} from ${model.table} where ${isChosen}`;
  refuseIf(
    call,
    sql`select from states where ${isFrozen(model)}`,
    () => refusal(model),
    sql`with states as (${states})`,
  );
}

function refusal(model: Model): ValidationError {
  const labels = new Map(choicesOf(stateOf(model)));
  const states = model.workflow!.frozen!.map((state) => `"${labels.get(state) ?? state}"`);
  return new ValidationError(
    msg('A record of "{model}" cannot be changed or deleted once it is {states}.', {
      model: titleOf(model),
      states: states.reduce((first, second) => msg("{first} or {second}", { first, second })),
    }),
  );
}
