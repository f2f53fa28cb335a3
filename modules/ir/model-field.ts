import { defineModel, fields, sql } from "littoral";
import { listFields } from "../../lib/system/declared.ts";

/** The fields of the active modules, as their code declares them. */
export const ModelField = defineModel("ir.model.field", {
  string: "Field",
  kind: "query",
  restricted: true,
  order: [["id", "ASC"]],
  fields: {
    model: fields.char("Model"),
    name: fields.char("Name"),
    string: fields.char("Label"),
    type: fields.char("Type"),
    relation: fields.char("Leads to"),
    required: fields.boolean("Required"),
    stored: fields.boolean("Has a column"),
    module: fields.char("Module"),
    help: fields.text("Help"),
  },
});

ModelField.query((env) =>
  sql`select * from jsonb_to_recordset(${JSON.stringify(listFields(env))}::text::jsonb) as field(
    id integer, model text, name text, string text, type text, relation text,
    required boolean, stored boolean, module text, help text)`
);
