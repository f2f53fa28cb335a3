import { defineModel, fields, sql, unique } from "littoral";
import { checkProperty } from "../../lib/system/checks.ts";
import { fieldChoices, modelChoices } from "./choices.ts";

export const Property = defineModel("ir.property", {
  string: "Property",
  restricted: true,
  recName: "field",
  fields: {
    model: fields.selection("get_models", "Model", { required: true }),
    field: fields.selection("get_fields", "Field", { required: true }),
    res: fields.reference("Record", {
      ondelete: "CASCADE",
      help: "With none, the row is the default.",
    }),
    scope: fields.integer("Scope", {
      required: true,
      default: 0,
      help:
        "For a value that varies, as by company, the id of the record that it holds for. 0 is all.",
    }),
    value: fields.text("Value", { help: "Dates as 2027-01-31, links as the record's id." }),
  },
  constraints: {
    one_value: unique(
      ["model", "field", "res", "scope"],
      "The record has a value for this property.",
    ),
    one_default: unique(["model", "field"], "The property has a default.", {
      where: sql`res is null`,
    }),
  },
});

Property.choices("model", [], modelChoices);
Property.choices("field", ["model"], fieldChoices);

// A value of the wrong type would fail every read of the field.
Property.validate("all", async (rows, env) => {
  for (const { model, field, res, value } of rows) {
    await checkProperty(env, model, field, value, res !== null);
  }
});
