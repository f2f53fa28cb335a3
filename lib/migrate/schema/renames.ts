// What `renamedFrom` does.
import { identifier, inSchema, type Sql, sql, tableName, typed } from "../../db/sql.ts";
import { mistake } from "../../registry/mistake.ts";
import { type Field, isStored, type Model, parseValue } from "../../registry/model.ts";
import type { Registry } from "../../registry/registry.ts";
import type { Awaitable } from "../../values/collections.ts";
import type { Changes } from "../journal/changes.ts";
import { renamingHistory, renamingVersions } from "./history-names.ts";
import { type Column, type Tables, tablesIn } from "./introspect.ts";
import { renamingMentions } from "./mentions.ts";
import { pathOf, storedFields, storedModels } from "./stored.ts";

export async function renameModels(
  changes: Changes,
  registry: Registry,
  predates: boolean,
): Promise<void> {
  for (const model of registry.models.values()) {
    const { name, renamedFrom: former, module } = model;
    if (!former) continue;
    const tables = await tablesIn(changes.transaction);
    const isKnown = (name: string): Awaitable<boolean> =>
      isStored(model) ? tables.has(tableName(name)) : isListed(changes, tables, name);
    if (!await isKnown(former)) continue;
    const heir = registry.models.get(former);
    if (heir && (!predates || heir.module === module)) continue;
    if (await isKnown(name)) {
      if (heir || !isStored(model)) continue;
      throw mistake(
        module,
        `model ${name}`,
        `both its table and that of ${former} exist. Move the rows in a migration step, and remove renamedFrom.`,
      );
    }
    await changes.alter(`rename the model ${former} to ${name}`, [
      ...renamingMentions(registry, tables, former, model),
      ...isStored(model) ? renamingTables(tables, former, model) : [],
    ], { isBreaking: true });
  }
}

/** A model with no table is known only by its row of `ir.model`. */
async function isListed({ transaction }: Changes, tables: Tables, name: string): Promise<boolean> {
  if (!tables.has("ir_model")) return false;
  const rows = await transaction.query(sql`select from littoral.ir_model where name = ${name}`);
  return rows.length > 0;
}

function renamingTables(tables: Tables, former: string, model: Model): Sql[] {
  const table = identifier(tableName(model.name));
  return [
    sql`alter table ${inSchema(tableName(former))} rename to ${table}`,
    ...renamingHistory(tables, former, model),
  ];
}

/** The stored field that now has a field's former name. */
export function heirOf({ model, renamedFrom }: Field): Field | undefined {
  const heir = model.fields.get(renamedFrom ?? "");
  return heir?.column && heir;
}

/** Renames the columns whose names other modules have taken, before those look for them. */
export async function vacateColumns(changes: Changes, registry: Registry): Promise<void> {
  for (const field of storedModels(registry).flatMap(storedFields)) {
    const heir = heirOf(field);
    if (!heir || heir.isBase || heir.module === field.module) continue;
    const tables = await tablesIn(changes.transaction);
    const columns = tables.get(tableName(field.model.name));
    if (columns && !columns.has(field.name)) await renameColumn(changes, field, tables);
  }
}

export async function renameColumn(
  changes: Changes,
  field: Field,
  tables: Tables,
): Promise<Column | undefined> {
  const { model, name, renamedFrom: former } = field;
  const columns = tables.get(tableName(model.name))!;
  const column = former && columns.get(former);
  if (!column) return undefined;
  const isTaken = columns.has(name);
  if (
    isTaken && (columns.get(name)!.type !== field.type.column || await holdsValues(changes, field))
  ) {
    throw mistake(
      field.module,
      `field ${pathOf(field)}`,
      `both its column and "${former}" exist. Move the values in a migration step, and remove renamedFrom.`,
    );
  }
  await changes.alter(`rename the field ${model.name}.${former} to ${name}`, [
    ...isTaken ? [sql`alter table ${model.table} drop ${field.column!}`] : [],
    sql`alter table ${model.table} rename ${identifier(former)} to ${field.column!}`,
    ...renamingVersions(tables, former, field),
    ...field.translate
      ? [
        sql`update littoral.ir_translation set name = ${`${model.name},${name}`} where name = ${`${model.name},${former}`}`,
      ]
      : [],
    sql`update littoral.ir_model_field_access set field = ${name} where model = ${model.name} and field = ${former}`,
  ], { isBreaking: true });
  return column;
}

/** Whether a column has anything in it but what a migration gives to a new one. */
async function holdsValues(changes: Changes, field: Field): Promise<boolean> {
  const { model, column, type } = field;
  const usual = typeof field.default === "function" ? null : parseValue(field, field.default);
  const [[holds]] = await changes.transaction.query(sql`select exists (select from ${model.table}
    where ${column!} is not null and ${column!} is distinct from ${typed(usual, type.column!)})`);
  return holds as boolean;
}

export async function renameProperties(changes: Changes, model: Model): Promise<void> {
  for (const { source, name, renamedFrom: former } of model.fields.values()) {
    if (source !== "property" || !former || model.fields.has(former)) continue;
    const rows = sql`model = ${model.name} and field = ${former}`;
    if (
      !(await changes.transaction.query(
        sql`select from littoral.ir_property where ${rows} limit 1`,
      )).length
    ) continue;
    await changes.alter(`rename the property ${model.name}.${former} to ${name}`, [
      sql`update littoral.ir_property set field = ${name} where ${rows}`,
      sql`update littoral.ir_model_field_access set field = ${name} where ${rows}`,
    ], { isBreaking: true });
  }
}
