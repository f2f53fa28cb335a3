import type { Call } from "../../call/call.ts";
import { Created } from "../../call/record-set.ts";
import { join, NOW, type Sql, sql, typedList } from "../../db/sql.ts";
import { canFreeze, stateOf } from "../../domain/freezers.ts";
import { type Field, fieldOf, isWritable, type Model, requireTable } from "../../registry/model.ts";
import { isFixed, isLockable } from "../../registry/screen-states.ts";
import { titleOf } from "../../registry/titles.ts";
import { type Dictionary, distinct, isDictionary } from "../../values/collections.ts";
import { UserError } from "../../values/errors.ts";
import { msg } from "../../values/words.ts";
import { contextDefault, declaredDefault } from "../drafts/defaults.ts";
import { guardFrozenCreation, thawing } from "../locks/frozen.ts";
import { requireOpenOwners } from "../locks/lists.ts";
import { requireEditable } from "../locks/read-only.ts";
import { eagerColumns } from "../rows/columns.ts";
import { fetchRows, rowsFrom } from "../rows/fetch-rows.ts";
import { requireRecords } from "../rows/guards.ts";
import { throughOverrides } from "../rows/overrides.ts";
import { heldValue, type Row } from "../rows/row.ts";
import { preloadUnits } from "../validate/checks.ts";
import { explainOversize } from "../validate/database-refusals.ts";
import { validate } from "../validate/validate.ts";
import { admitValues, hashSecrets, type Sorted, sortValues } from "./admit.ts";
import { complete } from "./complete.ts";
import { keepFormulas } from "./keep.ts";
import type { ChangeOptions } from "./options.ts";
import { assign } from "./setters.ts";
import { createTranslations } from "./translations.ts";
import { setOff, triggersOn } from "./triggers.ts";
import { write } from "./write.ts";

export const SINGLETON_ID = 1;

export async function create(
  call: Call,
  model: Model,
  records: readonly unknown[],
  options?: ChangeOptions,
): Promise<Row[]> {
  call.checks?.require(requireTable(model), "create");
  const wished = contextDefaults(call, model, options?.isNested ? isLockable : isFixed);
  const admitted = records.map((values) => ({ ...wished, ...admitValues(call, model, values) }));
  if (!options?.isNested) {
    await requireEditable(call, model, admitted.map((values) => ({ values })));
  }
  return await createAdmitted(call, model, admitted, options);
}

// Only for the caller's own records: a client's context must not steer what module code creates.
function contextDefaults(
  call: Call,
  model: Model,
  isBarred: (field: Field) => boolean,
): Dictionary {
  const { checks } = call;
  const fields = checks ? [...model.fields.values()] : [];
  const wishes = fields
    .filter((field) => isWritable(field) && field.type.link !== "many" && !isBarred(field))
    .filter((field) =>
      contextDefault(call, field) !== undefined && checks!.canField(field, "write")
    )
    .map((field) => [field.name, contextDefault(call, field)]);
  return admitValues(call, model, Object.fromEntries(wishes));
}

export function createAdmitted(
  call: Call,
  model: Model,
  records: readonly Dictionary[],
  options: ChangeOptions = {},
): Promise<Row[]> {
  const base = model.kind === "singleton" ? fillSingleton : insert;
  const isLast = options.isLast && !model.overrides.has("create");
  const run = throughOverrides(
    call,
    model,
    "create",
    (all: typeof records) => base(call, model, all, { ...options, isLast }),
  );
  return records.length
    ? call.change(model, records.length, () => run(records))
    : Promise.resolve([]);
}

async function fillSingleton(
  call: Call,
  model: Model,
  records: readonly Dictionary[],
): Promise<Row[]> {
  if (records.length > 1) {
    throw new UserError(msg('"{model}" has only one record.', { model: titleOf(model) }));
  }
  await write(call, model, records.map((values) => ({ rows: [SINGLETON_ID], values })));
  return await fetchRows(call, model, records.map(() => SINGLETON_ID));
}

async function insert(
  call: Call,
  model: Model,
  records: readonly Dictionary[],
  options: ChangeOptions,
): Promise<Row[]> {
  if (!records.length) return [];
  const defaults = await defaultsFor(call, model, records);
  const whole = await complete(call, model, records.map((given) => ({ given, defaults })));
  const sorted = whole.map((values) => sortValues(model, values));
  await requireOpenOwners(call, model, whole, options.to);
  await hashSecrets(sorted);
  if (model.sharesIdWith && !records[0].id) await borrowIds(call, model, sorted);
  const [rows] = await Promise.all([
    insertColumns(call, model, sorted),
    preloadUnits(call, model, sorted.map(({ columns }) => columns)),
  ]);
  const ids = rows.map(({ id }) => id);
  call.work.of(Created).add(model.name, ids);
  options.onInserted?.(rows);
  createTranslations(call, model, rows);
  guardFrozenCreation(call, model, ids);
  const assignments = sorted.flatMap(({ others }, at) =>
    [...others].map(([field, value]) => ({ row: rows[at], field, value }))
  );
  await thawing(
    call,
    model,
    ids,
    () => assign(call, assignments, { isLast: options.isLast, areNew: true }),
  );
  await requireRecords(call, model, "create", ids, options);
  await validate(call, model, rows, options);
  if (canFreeze(model) && rows.some((row) => isFrozenRow(model, row))) {
    await keepFormulas(call, model, ids);
  }
  if (triggersOn(call, model, "create")) await setOff(call, model, "create", ids);
  return rows;
}

async function borrowIds(call: Call, model: Model, records: readonly Sorted[]): Promise<void> {
  const base = call.registry.model(model.sharesIdWith);
  const values = base.fields.has("type") ? { type: model.name } : {};
  const twins = await create(call.trusted, base, records.map(() => values));
  records.forEach(({ columns }, at) => columns.set(fieldOf(model, "id"), twins[at].id));
}

/** The defaults of the fields that some record leaves out. Each is worked out once. */
export async function defaultsFor(
  call: Call,
  model: Model,
  records: readonly Dictionary[],
): Promise<Dictionary> {
  const lacking = [...model.fields.values()].filter((field) =>
    // A property that is left out follows its default instead of copying it.
    isWritable(field) && (field.source !== "property" || field.scope) &&
    records.some((values) => values[field.name] === undefined)
  );
  const values = await Promise.all(lacking.map((field) => declaredDefault(call, field)));
  return Object.fromEntries(lacking.map((field, at) => [field.name, asWritten(field, values[at])]));
}

function asWritten(field: Field, value: unknown): unknown {
  if (field.type.link !== "many" || !Array.isArray(value)) return value;
  return value.map((line) => isDictionary(line) ? ["create", [line]] : ["add", [line]]);
}

export async function insertColumns(
  call: Call,
  model: Model,
  records: readonly Sorted[],
): Promise<Row[]> {
  const source = call.trusted.open(model);
  const fields = distinct(records.flatMap(({ columns }) => [...columns.keys()]));
  const names = fields.map((field) => sql`, ${field.column!}`);
  const lists: Sql[] = [
    typedList(records.map(() => call.author), "integer"),
    ...fields.map((field) =>
      typedList(records.map(({ columns }) => columns.get(field)), field.type.column!)
    ),
  ];
  // unnest yields the records in their order, and RETURNING keeps it.
  const inserted = await call.transaction.query(
    sql`
    insert into ${model.table} as ${source.alias} (create_date, create_uid${join(names, "")})
    select ${NOW}, * from unnest(${join(lists)})
    returning ${join(eagerColumns(source))}`,
    explainOversize(records.map(({ columns }) => columns)),
  );
  call.work.records.noteChange();
  return rowsFrom(call, model, inserted);
}

function isFrozenRow(model: Model, row: Row): boolean {
  return model.workflow!.frozen!.includes(heldValue(row, stateOf(model)) as string);
}
