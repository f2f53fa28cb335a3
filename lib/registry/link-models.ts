import { constant, Sql, sql } from "../db/sql.ts";
import { ALIAS } from "../declarations/data.ts";
import { dictKeys } from "../fields/dict.ts";
import { hasGetter } from "./merge-models.ts";
import { mistake } from "./mistake.ts";
import { type Field, isInSql, isReference, isStored, type Links, type Model } from "./model.ts";
import { linkProperty } from "./properties.ts";
import { lockOnceSaved } from "./screen-states.ts";
import { fillOnChange, followOriginal } from "./shown-fields.ts";

/** Finds a model that `module` may use, or throws an error that says how to get at it. */
export type ModelFinder = (name: string, module: string, place: string) => Model;

/** Ties a merged model to the others, and checks that it is whole. */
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
  for (const field of model.fields.values()) checkField(field);
  const { recName, tree, accessFrom, workflow, constraints } = model;
  const unique = [...constraints.values()].flatMap((constraint) => constraint.unique ?? []);
  const paths = [...model.foundBy ?? [], ...workflow?.unfrozen ?? []].map((path) =>
    path.split(".")[0]
  );
  for (const name of [recName, tree, accessFrom, workflow?.field, ...unique, ...paths]) {
    if (name && !model.fields.has(name)) {
      throw mistake(model.module, `model ${model.name}`, `it has no field "${name}".`);
    }
  }
  if (model.kind === "query") checkSources(model, find);
  for (const path of workflow?.unfrozen ?? []) checkPath(model, path, find);
  if (model.history && !isStored(model)) {
    throw mistake(model.module, `model ${model.name}`, `a ${model.kind} can keep no history.`);
  }
  const stray = workflow?.frozen?.find((state) => !workflow.transitions.flat().includes(state));
  if (stray) {
    throw mistake(
      model.module,
      `model ${model.name}`,
      `the frozen state "${stray}" is in no transition.`,
    );
  }
  for (const [name, { button, module }] of model.methods) {
    if (button?.transition && !workflow?.transitions.some(([, to]) => to === button.transition)) {
      throw mistake(
        module,
        `button ${model.name}.${name}`,
        "no transition of the workflow leads to its state.",
      );
    }
  }
}

function checkSources(model: Model, find: ModelFinder): void {
  const refuse = (problem: string): Error => mistake(model.module, `model ${model.name}`, problem);
  if (!model.sources.length) {
    throw refuse("say where its records come from, with from() or query().");
  }
  const reached = new Set([model]);
  for (const { name, sources } of reached) {
    for (const source of sources.filter((source) => "model" in source)) {
      const origin = find(source.model, source.module, `from() of ${name}`);
      if (origin === model) throw refuse("its records cannot come from itself.");
      reached.add(origin);
    }
  }
}

export function checkUnits({ fields }: Model): void {
  for (const field of fields.values()) {
    if (typeof field.digits !== "string") continue;
    const link = fields.get(field.digits);
    if (link?.type.link === "one" && link.related!.unitDigits) continue;
    throw mistake(
      field.module,
      placeOf(field),
      `its digits, "${field.digits}", must name a many2one to a model that has unit().`,
    );
  }
}

function placeOf(field: Field): string {
  return `field ${field.model.name}.${field.name}`;
}

function linkRelation(field: Field, find: ModelFinder): void {
  const related = find(
    field.target!,
    field.isBase ? "res" : (field.original ?? field).module,
    placeOf(field),
  );
  const isKept = field.model.kind !== "form" && !field.source;
  if (isKept && related.kind === "form") {
    throw mistake(field.module, placeOf(field), `${related.name} is a form, which has no records.`);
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
    throw mistake(
      field.module,
      placeOf(field),
      `give ${schema.name} the fields of fields.dictKeys.`,
    );
  }
  Object.assign(schema, { isDictSchema: true });
}

function linksOf(field: Field, find: ModelFinder): Links {
  const end = (holder: Model, name: string, to: Model): Field => {
    const found = holder.fields.get(name);
    const isBack = found?.target && [to.name, to.sharesIdWith].includes(found.target);
    if (found?.column && (isBack || isReference(found))) return found;
    const problem = `${holder.name} needs a stored many2one "${name}" to ${to.name}.`;
    throw mistake(field.module, placeOf(field), problem);
  };
  if (field.inverse) return { origin: end(field.related!, field.inverse, field.model) };
  if (!field.through) {
    throw mistake(field.module, placeOf(field), "give it an inverse or `through`, or compute it.");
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

function checkField(field: Field): void {
  const problem = problemOf(field);
  if (problem) throw mistake(field.module, placeOf(field), problem);
}

function problemOf(field: Field): string | undefined {
  const { source, computation, settable, selection, handlers, model, orderField } = field;
  if (source === "computed" && !hasGetter(computation) && model.kind !== "form") {
    return `say how to get it with compute("${field.name}", …).`;
  }
  if (source === "computed" && Boolean(settable) !== Boolean(computation.set)) {
    return "a computed field needs both { settable: true } and a `set`, or neither.";
  }
  if (field.kept && !(computation.sql && field.type.column && !settable && isStored(model))) {
    return "only one value of a stored model, computed by `sql` and not settable, can be kept.";
  }
  if (field.fallback && source !== "property") {
    return "fallback() is for a property or a scoped field. Use default().";
  }
  if (typeof selection === "string" && !handlers.choices.length) {
    return `give its choices with choices("${field.name}", …).`;
  }
  if (field.translate && (field.type.nullAs !== "" || field.type.secret || source === "property")) {
    return "only a char or a text, stored or computed, can be translated.";
  }
  const moment = model.fields.get(field.datetimeField ?? "");
  if (
    moment && !(moment.type.column === "timestamp" && (isInSql(moment) || model.kind === "form"))
  ) {
    return "its datetimeField must be a stored date and time.";
  }
  const named = [...field.depends ?? [], orderField, field.filename, field.datetimeField];
  const unknown = named.find((name) => name && !model.fields.has(name));
  if (unknown) return `it names "${unknown}", which is no field of the model.`;
}

function checkPath(model: Model, path: string, find: ModelFinder): void {
  let holder: Model | undefined = model;
  for (const name of path.split(".")) {
    const field: Field | undefined = holder?.fields.get(name);
    if (!field) throw mistake(model.module, `model ${model.name}`, `it has no field "${path}".`);
    holder = field.target ? find(field.target, field.module, placeOf(field)) : undefined;
  }
}
