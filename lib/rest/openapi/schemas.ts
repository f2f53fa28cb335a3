import type { Rights } from "../../access/rights.ts";
import { type Field, isWritable, type Model } from "../../registry/model.ts";
import type { Dictionary } from "../../values/collections.ts";

/** A JSON Schema of draft 2020-12. */
export type Schema = Dictionary;

export const ID: Schema = { type: "integer", format: "int32" };
export const TEXT: Schema = { type: "string" };
export const OBJECT: Schema = { type: "object" };

const MOMENT: Schema = { ...TEXT, format: "date-time" };

const BY_TYPE: Record<string, Schema> = {
  boolean: { type: "boolean" },
  integer: ID,
  float: { type: "number" },
  numeric: { ...TEXT, pattern: "^-?[0-9]+(\\.[0-9]+)?$" },
  date: { ...TEXT, format: "date" },
  datetime: MOMENT,
  timestamp: MOMENT,
  // The formats `time` and `duration` demand a zone, and forbid signs and fractions.
  time: { ...TEXT, pattern: "^[0-9]{2}:[0-9]{2}" },
  timedelta: { ...TEXT, pattern: "^-?P" },
  binary: { ...TEXT, contentEncoding: "base64" },
  dict: OBJECT,
};

export function listOf(items: Schema): Schema {
  return { type: "array", items };
}

export function objectOf(properties: Record<string, Schema>, ...required: string[]): Schema {
  return { ...OBJECT, properties, ...required.length && { required } };
}

export function ref(kind: "schemas" | "parameters" | "responses", name: string): Schema {
  return { $ref: `#/components/${kind}/${name}` };
}

export function orNull(schema: Schema): Schema {
  return typeof schema.type === "string" && !schema.enum
    ? { ...schema, type: [schema.type, "null"] }
    : { anyOf: [schema, { type: "null" }] };
}

function scalarOf({ type, selection }: Field): Schema {
  if (type.column === "bigint") return { type: "integer", format: "int64" };
  if (!type.name.endsWith("selection")) return BY_TYPE[type.name] ?? TEXT;
  const choices = typeof selection === "string" ? [] : selection?.map(([value]) => value) ?? [];
  const choice = choices.length ? { ...TEXT, enum: choices } : TEXT;
  return type.name === "selection" ? choice : listOf(choice);
}

function propertiesOf(fields: Field[], schemaOf: (field: Field) => Schema): Record<string, Schema> {
  return Object.fromEntries(fields.map((field) => {
    const { name, string, help, required, column, type } = field;
    const isAlwaysSet = name === "id" || type.link === "many" || required && column;
    const schema = isAlwaysSet ? schemaOf(field) : orNull(schemaOf(field));
    return [name, { title: string, description: help, ...schema }];
  }));
}

/** A record as answers hold it. Dotted fields turn a link into a record of its own. */
export function recordSchema(model: Model, rights: Rights): Schema {
  const fields = [...model.fields.values()].filter((field) => rights.canSee(field));
  const properties = propertiesOf(fields, (field) => {
    const { related, type } = field;
    if (type.name === "reference") return { anyOf: [TEXT, OBJECT] };
    if (!related) return scalarOf(field);
    const isDescribed = related.kind !== "form" && rights.can(related, "read");
    const link = { anyOf: [ID, isDescribed ? ref("schemas", `record.${related.name}`) : OBJECT] };
    return type.link === "many" ? listOf(link) : link;
  });
  return { title: model.string, ...objectOf(properties, "id") };
}

function writableFields(model: Model, rights: Rights): Field[] {
  return [...model.fields.values()].filter((field) =>
    isWritable(field) && rights.canField(field, "write")
  );
}

/** The values that a create or an update takes. */
export function valuesSchema(model: Model, rights: Rights): Schema {
  const properties = propertiesOf(writableFields(model, rights), (field) => {
    if (field.type.link === "many") return ref("schemas", "LineOperations");
    return field.related ? ID : scalarOf(field);
  });
  return { title: model.string, ...objectOf(properties), additionalProperties: false };
}

/** The fields that a create must give. An override may supply any, so with one none is certain. */
export function requiredNames(model: Model, rights: Rights): string[] {
  if (model.overrides.has("create")) return [];
  return writableFields(model, rights)
    .filter((field) => field.required && field.column && field.default === undefined)
    .map(({ name }) => name);
}
