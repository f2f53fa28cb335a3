import type { Call } from "../../call/call.ts";
import { type Sql, sql } from "../../db/sql.ts";
import { orderOf } from "../../domain/order.ts";
import type { Source } from "../../domain/source.ts";
import { targetsOf } from "../../domain/table.ts";
import { type Field, fieldOf, isInSql, loadValue, parseValue } from "../../registry/model.ts";
import { labelOf } from "../../registry/titles.ts";
import type { Context } from "../../typing/context.ts";
import { type Dictionary, distinct, groupBy, isDictionary } from "../../values/collections.ts";
import { idOf } from "../../values/identity.ts";
import { eagerColumns, jsonList, selected } from "./columns.ts";
import { Draft, type Pointer } from "./draft.ts";
import { fetchRows, hasId, rowsAmong, rowsByPointer } from "./fetch-rows.ts";
import { FormTables } from "./form-tables.ts";
import { awaited, backingOf, heldValue, Row, shared, Siblings } from "./row.ts";

/**
 * The values of one field for some rows, in their order, with rows for relations. A row whose target
 * is gone gets an error as its value, so that it does not fail its siblings.
 */
export async function loadField(
  call: Call,
  field: Field,
  rows: Row[],
): Promise<readonly unknown[]> {
  const values = await loadPointers(call, field, rows);
  if (!field.related) return values;
  return await byMoment(
    call,
    field,
    rows,
    values,
    (call, values) => loadTargets(call, field, values),
  );
}

/** What `load` gives for a relation's values, each as of the moment that its own row names. */
export async function byMoment(
  call: Call,
  { model, datetimeField }: Field,
  rows: Row[],
  values: unknown[],
  load: (call: Call, values: unknown[]) => Promise<unknown[]>,
): Promise<unknown[]> {
  if (!datetimeField) return await load(call, values);
  const moments = await loadPointers(
    call.trusted,
    fieldOf(model, datetimeField),
    rows,
  ) as Context["_datetime"][];
  const loaded: unknown[] = [];
  await Promise.all(
    [...groupBy(rows.keys(), (at) => String(moments[at])).values()].map(async (alike) => {
      const then = call.withContext({ _datetime: moments[alike[0]] ?? call.moment });
      (await load(then, alike.map((at) => values[at]))).forEach((value, position) =>
        loaded[alike[position]] = value
      );
    }),
  );
  return loaded;
}

async function loadTargets(call: Call, field: Field, values: unknown[]): Promise<unknown[]> {
  const pointers = values.flatMap((value) => (value ?? []) as Pointer | Pointer[]);
  const found = await rowsByPointer(call, field.related!, pointers);
  return values.map((value) => {
    if (value === null) return null;
    const targets = rowsAmong(found, field.related!, [value as Pointer].flat());
    return Array.isArray(targets) && !Array.isArray(value) ? targets[0] : targets;
  });
}

/** A list of the record that `link` names in each row. Only that record's id is needed for it. */
export async function loadThrough(
  call: Call,
  link: Field,
  list: Field,
  rows: Row[],
): Promise<unknown[]> {
  if (link.datetimeField ?? list.datetimeField) {
    const targets = await loadField(call, link, rows);
    return await Promise.all(
      targets.map((target) => target instanceof Row ? awaited(target, list) : target ?? []),
    );
  }
  const pointers = rows.map((row) => heldValue(row, link) as Pointer | null);
  const owners = distinct(pointers).filter((pointer) => pointer !== null);
  const bare = owners.map((owner) => ({
    draft: owner instanceof Draft ? owner : new Draft(list.model, owner),
  }));
  const lists = await loadField(call, list, new Siblings(call, list.model, bare).rows);
  const listOf = new Map<Pointer | null, unknown>(owners.map((owner, at) => [owner, lists[at]]));
  return pointers.map((pointer) => listOf.get(pointer) ?? []);
}

/** The values of one field for some rows, with pointers for relations. */
export async function loadPointers(call: Call, field: Field, rows: Row[]): Promise<unknown[]> {
  const nameField = plainNameField(field);
  if (nameField && rows.every((row) => backingOf(row).stored)) {
    return rows.map((row) => heldValue(row, nameField) ?? "");
  }
  const isHeld = (row: Row): boolean =>
    field.model.eager.includes(field) || Boolean(backingOf(row).draft?.values.has(field));
  const others = rows.filter((row) => !isHeld(row));
  const isOnForms = field.computation.sql && others.some((row) => backingOf(row).draft);
  const load = isOnForms ? selectOnForms : isInSql(field) ? select : compute;
  const loaded = (others.length ? await load(call, field, others) : []).values();
  const values = rows.map((row) => isHeld(row) ? heldValue(row, field) : loaded.next().value);
  return values.map((value) => value ?? (field.type.link === "many" ? [] : null));
}

/** The char column that `rec_name` merely repeats, which saves a query. */
export function plainNameField({ name, model }: Field): Field | undefined {
  const source = name === "rec_name" && model.recName ? fieldOf(model, model.recName) : undefined;
  return source?.column && source.type.column === "text" ? source : undefined;
}

async function select(call: Call, field: Field, rows: Row[]): Promise<unknown[]> {
  const ids = rows.filter((row) => backingOf(row).draft?.isSaved ?? true).map((row) => row.id);
  if (!ids.length) return [];
  const values = await selectByIds(call, field, ids);
  return rows.map((row) => values.get(row.id));
}

/**
 * Asks now for a field of records whose rows are still on their way, so that both share a round trip.
 * Gives the function that hands the values to those rows.
 */
export async function loadAhead(
  call: Call,
  field: Field,
  ids: readonly number[],
): Promise<(rows: Row[]) => Promise<unknown>> {
  const found = await selectByIds(call, field, ids);
  const load = async (call: Call, rows: Row[]): Promise<unknown[]> => {
    const values = rows.map(({ id }) => found.get(id) ?? null);
    return field.related ? await loadTargets(call, field, values) : values;
  };
  return (rows) => Promise.all(rows.map((row) => shared(row, field, load)));
}

async function selectByIds(
  call: Call,
  field: Field,
  ids: readonly number[],
): Promise<Map<unknown, unknown>> {
  const source = call.open(field.model);
  const value = field.related ? wholeTargets(source, field) : selected(source, field);
  const found = await call.transaction.query(
    sql`select ${source.id}, ${value} from ${source.from} where ${hasId(source, ids)}`,
  );
  return new Map(found.map(([id, value]) => {
    if (!field.related) return [id, loadValue(field, value)];
    const targets = (value as unknown[][]).map((each) =>
      field.datetimeField ? each[0] : call.fetched(field.related!).put(each).id
    );
    return [id, field.type.link === "many" ? targets : targets[0]];
  }));
}

async function selectOnForms(call: Call, field: Field, rows: Row[]): Promise<unknown[]> {
  const forms = new FormTables(call, rows.flatMap((row) => backingOf(row).draft ?? []));
  const found = await call.transaction.query(forms.statement(field.model, (source) => {
    const value = field.type.link === "many" ? targetIds(source, field) : selected(source, field);
    return sql`select ${source.id}, ${value} from ${source.from} where ${
      hasId(source, rows.map(({ id }) => id))
    }`;
  }));
  const pointer = (id: unknown): Pointer => forms.pointerTo(field.related!, id as number);
  const values = new Map(found.map(([id, value]) => {
    if (!field.related || value === null) return [id, loadValue(field, value)];
    return [id, Array.isArray(value) ? value.map(pointer) : pointer(value)];
  }));
  return rows.map((row) => values.get(row.id));
}

function targetIds(source: Source, field: Field): Sql {
  const { target, from, link } = targetsOf(source, field);
  return sql`to_json(array(select ${target.id} from ${from} where ${link} order by ${
    orderOf(target, field.order)
  }))`;
}

// The targets come with their columns, which saves the round trip that would fetch them.
function wholeTargets(source: Source, field: Field): Sql {
  const { target, from, link } = targetsOf(source, field);
  return sql`to_json(array(select ${jsonList(eagerColumns(target))} from ${from} where ${link}
    order by ${orderOf(target, field.order)}))`;
}

async function compute(call: Call, field: Field, rows: Row[]): Promise<unknown[]> {
  const { get, getAll, getSeveral } = field.computation;
  if (rows.some((row) => backingOf(row).draft?.isSaved && !backingOf(row).stored)) {
    // A getter may read any field, so a form that came with only a few needs the rest.
    rows = await fetchRows(call, field.model, rows.map((row) => backingOf(row).draft ?? row.id));
  }
  const all = async (getter: typeof getAll, rows: Row[]): Promise<readonly unknown[]> => {
    const answers = await getter!(rows, call.env);
    if (answers.length === rows.length) return answers;
    throw new TypeError(`The getter of ${labelOf(field)} must answer once for each row.`);
  };
  const one = async (row: Row): Promise<unknown> => {
    if (!getSeveral) return await get?.(row, call.env);
    const several = await shared(row, getSeveral, (_, rows) => all(getSeveral, rows));
    return (several as Dictionary)[field.name];
  };
  const answers = getAll ? await all(getAll, rows) : await Promise.all(rows.map(one));
  return answers.map((answer) => pointersOf(field, answer));
}

function pointersOf(field: Field, answer: unknown): unknown {
  if (field.type.link !== "many") return parseValue(field, answer);
  return ((answer ?? []) as unknown[]).map((line) => {
    if (!isDictionary(line)) return idOf(line, field.target);
    const draft = new Draft(field.related!);
    for (const [name, value] of Object.entries(line)) {
      draft.values.set(fieldOf(draft.model, name), pointersOf(fieldOf(draft.model, name), value));
    }
    return draft;
  });
}
