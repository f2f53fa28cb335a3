import { identifier, inSchema, shortName, tableName } from "../db/sql.ts";
import type { Behaviour } from "../declarations/behaviour.ts";
import type { AnyModelDeclaration } from "../declarations/model.ts";
import type { Module } from "../declarations/module.ts";
import type { FieldDeclaration } from "../fields/field.ts";
import { entryOf, withoutUndefined } from "../values/collections.ts";
import { BASE_FIELDS, KEPT_VALUES, KEPT_VALUES_FIELD } from "./base-fields.ts";
import { mistake } from "./mistake.ts";
import type { Field, Model } from "./model.ts";
import { textsOf } from "./titles.ts";

const MODEL_NAME = /^[a-z][a-z0-9_]*([.-][a-z][a-z0-9_]*)*$/;
const MEMBER_NAME = /^[a-z][a-z0-9_]{0,62}$/;
// A row with a `then` would be mistaken for a promise.
const RESERVED = ["then", "constructor"];

const VERBS = ["create", "write", "delete", "copy", "search"];

type Author = Pick<Module, "name" | "strict">;

export function createModel(
  { name: module, strict = false }: Author,
  { name, options }: AnyModelDeclaration,
): Model {
  if (!MODEL_NAME.test(name)) {
    throw mistake(
      module,
      `model "${name}"`,
      "write its name in lower case, with dots between words.",
    );
  }
  const model: Model = {
    name,
    module,
    isStrict: strict,
    string: name,
    kind: options.kind ?? "stored",
    order: [["id", null]],
    table: inSchema(tableName(name)),
    fields: new Map(),
    eager: [],
    translated: [],
    constraints: new Map(),
    referrers: [],
    linking: [],
    holders: [],
    methods: new Map(),
    overrides: new Map(),
    validators: [],
    completers: [],
    preValidators: [],
    notifiers: [],
    viewAttributes: [],
    sources: [],
    ...options.kind === "query" && { permits: ["read"] },
    restrictions: [],
  };
  const base = model.kind === "form" ? { id: BASE_FIELDS.id } : BASE_FIELDS;
  for (const [name, field] of Object.entries(base)) {
    addField(model, { name: module }, name, field, true);
  }
  return model;
}

/** Adds a declaration's options, fields and constraints to its model. */
export function mergeShape(model: Model, author: Author, declaration: AnyModelDeclaration): void {
  const module = author.name;
  const { fields: _fields, constraints = {}, workflow, foundBy, ...options } = declaration.options;
  if (declaration.isExtension) alter(model, module, withoutUndefined(options));
  else Object.assign(model, withoutUndefined(options));
  if (foundBy) Object.assign(model, { foundBy: [...model.foundBy ?? [], ...foundBy] });
  for (const [name, field] of Object.entries(declaration.fields)) {
    const place = `field ${model.name}.${name}`;
    if (!MEMBER_NAME.test(name) || RESERVED.includes(name)) {
      throw mistake(module, place, "choose another name, of lower-case letters, digits and _.");
    }
    const known = model.fields.get(name);
    if (known && !known.original && !known.replaceable) {
      const renaming = known.isBase || known.module === module
        ? ""
        : ` If yours is older than that of ${known.module}, give it another name and renamedFrom: "${name}", which keeps its values.`;
      throw mistake(module, place, `it exists. Change it with alter().${renaming}`);
    }
    addField(model, author, name, field, false);
    if (field.kept && !model.fields.has(KEPT_VALUES)) {
      addField(model, author, KEPT_VALUES, KEPT_VALUES_FIELD, true);
    }
  }
  if (workflow) mergeWorkflow(model, author, workflow);
  for (const [name, constraint] of Object.entries(constraints)) {
    model.constraints.set(shortName(`${tableName(model.name)}_${name}`), { ...constraint, module });
  }
}

/** The texts that a module brings are in its own catalogue. */
function alter(subject: Model | Field, module: string, changes: object): void {
  const former = textsOf(subject);
  const added = textsOf(Object.assign(subject, changes)).filter((text) => !former.includes(text));
  if (!added.length) return;
  const authors = added.map((text) => [text, module] as const);
  Object.assign(subject, { laterTexts: new Map([...subject.laterTexts ?? [], ...authors]) });
}

function mergeWorkflow(
  model: Model,
  { strict }: Author,
  added: NonNullable<Model["workflow"]>,
): void {
  const lists = (["transitions", "frozen", "unfrozen"] as const)
    .map((key) => [key, [...model.workflow?.[key] ?? [], ...added[key] ?? []]]);
  Object.assign(model, { workflow: { field: added.field, ...Object.fromEntries(lists) } });
  if (strict) Object.assign(model.fields.get(added.field) ?? {}, { isStrict: true });
}

export function addField(
  model: Model,
  { name: module, strict = false }: Author,
  name: string,
  declaration: FieldDeclaration,
  isBase: boolean,
): void {
  const { type, source, through } = declaration;
  const isStored = type.column && !source && !through;
  const placed = {
    name,
    model,
    module,
    isBase,
    isStrict: strict || model.isStrict,
    column: isStored ? identifier(name) : undefined,
    computation: {},
    handlers: { onChange: [], onChangeWith: [], autocomplete: [], choices: [] },
  };
  // Quicker than a spread, for the thousand fields that each start makes.
  model.fields.set(name, Object.assign(placed, declaration));
}

export function mergeBehaviour(
  model: Model,
  { name: module, strict = false }: Author,
  behaviour: Behaviour,
): void {
  const field = (name: string): Field => {
    const found = model.fields.get(name.replace(/^_parent_(\w+)\..*/, "$1"));
    if (found) return found;
    throw mistake(module, `${behaviour.kind}() of ${model.name}`, `it has no field "${name}".`);
  };
  switch (behaviour.kind) {
    case "alter":
      return alter(field(behaviour.field), module, behaviour.change(field(behaviour.field)));
    case "compute":
      return mergeComputation(field(behaviour.field), module, behaviour.computation);
    case "unit":
      return void Object.assign(model, { unitDigits: behaviour.digits });
    case "preferences":
      return void Object.assign(model, { preferences: behaviour.names });
    case "source":
      if (model.kind !== "query") {
        throw mistake(module, `model ${model.name}`, 'from() and query() take kind: "query".');
      }
      return void model.sources.push({ ...behaviour.source, module });
    case "notify":
      behaviour.handler.depends.forEach(field);
      return void model.notifiers.push(behaviour.handler);
    case "viewAttributes":
      behaviour.attributing.depends.forEach(field);
      return void model.viewAttributes.push({ ...behaviour.attributing, module });
    case "preValidate":
      return void model.preValidators.push(behaviour.handle);
    case "validate":
      behaviour.fields?.forEach(field);
      return void model.validators.push(behaviour);
    case "onSave":
      behaviour.fields.forEach(field);
      return void model.completers.push(behaviour);
    case "restrict":
      return void model.restrictions.push(behaviour.restrict);
    case "method":
      if (model.methods.has(behaviour.name) || VERBS.includes(behaviour.name)) {
        throw mistake(
          module,
          `method ${model.name}.${behaviour.name}`,
          "it exists. Use override().",
        );
      }
      return void model.methods.set(behaviour.name, {
        ...behaviour.method,
        module,
        isStrict: strict || model.isStrict,
      });
    case "override":
      if (!model.methods.has(behaviour.name) && !VERBS.includes(behaviour.name)) {
        throw mistake(module, `override() of ${model.name}`, `it has no "${behaviour.name}".`);
      }
      return void entryOf(model.overrides, behaviour.name, () => []).push(behaviour.handle);
    default:
      behaviour.handler.depends.forEach(field);
      field(behaviour.field).handlers[behaviour.kind].push(behaviour.handler);
  }
}

function mergeComputation(field: Field, module: string, added: Field["computation"]): void {
  if (field.source !== "computed") {
    const place = `compute() of ${field.model.name}.${field.name}`;
    throw mistake(module, place, "wrap the field in fields.computed().");
  }
  // A new way to get the value replaces the old one, whichever kind each is.
  const { set, search, order, live } = field.computation;
  const kept = hasGetter(added) ? { set, search, order, live } : field.computation;
  Object.assign(field, { computation: { ...kept, ...added } });
}

export function hasGetter({ sql, get, getAll, getSeveral }: Field["computation"]): boolean {
  return Boolean(sql ?? get ?? getAll ?? getSeveral);
}
