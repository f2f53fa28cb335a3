import { constant, Sql, sql } from "../db/sql.ts";
import { ALIAS } from "../declarations/data.ts";
import { dictKeys } from "../fields/dict.ts";
import type { SetupError } from "../values/errors.ts";
import { hasGetter } from "./merge-models.ts";
import { mistake } from "./mistake.ts";
import { type Field, isInSql, isReference, isStored, type Links, type Model } from "./model.ts";
import { linkProperty } from "./properties.ts";
import { lockOnceSaved } from "./screen-states.ts";
import { fillOnChange, followOriginal } from "./shown-fields.ts";

/** Finds a model that `module` may use, or throws an error that says how to get at it. */
export type ModelFinder = (name: string, module: string, place: string) => Model;

/** Ties a merged model to the others. */
export function linkModel(model: Model, find: ModelFinder): void {
  for (const field of model.fields.values()) if (field.showsTarget) fillOnChange(field);
  for (const field of model.fields.values()) {
    if (field.original) followOriginal(field);
    if (field.final) lockOnceSaved(field);
    if (field.target) linkRelation(field, find);
    if (field.source === "property") linkProperty(field);
    if (field.schemaModel) linkSchema(field, find);
    if (field.column && !field.type.lazy) model.eager.push(field);
    if (field.column && field.translate && isStored(model)) model.translated.push(field);
  }
  nameRecords(model);
  nameDeclarations(model);
}

function linkRelation(field: Field, find: ModelFinder): void {
  const related = find(
    field.target!,
    field.isBase ? "res" : (field.original ?? field).module,
    placeOf(field),
  );
  const isKept = field.model.kind !== "form" && !field.source;
  if (isKept && related.kind === "form") {
    throw fieldMistake(field, `${related.name} is a form, which has no records.`);
  }
  Object.assign(field, { related });
  if (!isKept || field.isBase) return;
  if (!field.column) return linkLines(field, linksOf(field, find));
  const { ondelete = "SET NULL", required } = field;
  Object.assign(field, { ondelete: ondelete === "SET NULL" && required ? "RESTRICT" : ondelete });
  if (isStored(field.model)) related.referrers.push(field);
}

function linkLines(field: Field, links: Links): void {
  Object.assign(field, { links });
  const { model, name, ondelete } = links.origin;
  if (!isStored(model)) return;
  if (links.target) model.linking.push(field);
  if (links.target || ondelete === "CASCADE" || model.accessFrom === name) {
    model.holders.push(field);
  }
}

function linkSchema(field: Field, find: ModelFinder): void {
  const schema = find(field.schemaModel!, field.module, placeOf(field));
  if (!Object.keys(dictKeys).every((name) => schema.fields.has(name))) {
    throw fieldMistake(field, `give ${schema.name} the fields of fields.dictKeys.`);
  }
  Object.assign(schema, { isDictSchema: true });
}

function linksOf(field: Field, find: ModelFinder): Links {
  const end = (holder: Model, name: string, to: Model): Field => {
    const found = holder.fields.get(name);
    const isBack = found?.target && [to.name, to.sharesIdWith].includes(found.target);
    if (found?.column && (isBack || isReference(found))) return found;
    const problem = `${holder.name} needs a stored many2one "${name}" to ${to.name}.`;
    throw fieldMistake(field, problem);
  };
  if (field.inverse) return { origin: end(field.related!, field.inverse, field.model) };
  if (!field.through) {
    throw fieldMistake(field, "give it an inverse or `through`, or compute it.");
  }
  const [name, origin, target] = field.through;
  const between = find(name, field.module, placeOf(field));
  return {
    origin: end(between, origin, field.model),
    target: end(between, target, field.related!),
  };
}

/** Without a getter of its own, `rec_name` is the naming field, or else the id in brackets. */
function nameRecords(model: Model): void {
  const recName = model.fields.get("rec_name");
  if (!recName) return;
  if (hasGetter(recName.computation)) return void Object.assign(model, { recName: undefined });
  const source = model.fields.get(model.recName ?? "name");
  if (source) Object.assign(model, { recName: source.name });
  type Members = Record<string, Record<string, unknown>>;
  const getter = source && !isInSql(source)
    ? { get: async (row: unknown) => String(await (row as Members)[source.name] ?? "") }
    : { sql: (table: unknown) => nameInSql(table as Members, source) };
  Object.assign(recName, { computation: { ...recName.computation, ...getter } });
}

function nameInSql(table: Record<string, Record<string, unknown>>, source: Field | undefined): Sql {
  if (!source) return sql`'(' || ${table.id} || ')'`;
  const value: unknown = table[source.name];
  const text = sql`${value instanceof Sql ? value : table[source.name].rec_name}::text`;
  return source.required ? text : sql`coalesce(${text}, '')`;
}

function nameDeclarations({ fields, name }: Model): void {
  const declaredAs = (table: unknown): Sql =>
    sql`select min(module || '.' || fs_id) from littoral.ir_model_data
      where model = ${constant(name)} and db_id = ${(table as { id: Sql }).id}
        and fs_id not like '%.%' and digest is distinct from ${constant(ALIAS)}`;
  Object.assign(fields.get("xml_id")?.computation ?? {}, { sql: declaredAs });
}

export function placeOf(field: Field): string {
  return `field ${field.model.name}.${field.name}`;
}

/** The error for a wrong declaration of a field. */
export function fieldMistake(field: Field, problem: string): SetupError {
  return mistake(field.module, placeOf(field), problem);
}
