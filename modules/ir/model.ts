import { defineModel, expect, fields, msg, sql, unique, UserError } from "littoral";
import { listModels } from "../../lib/system/declared.ts";
import { CONFIGURATION } from "./choices.ts";

export const Module = defineModel("ir.module", {
  string: "Module",
  restricted: true,
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, readonly: true }),
    state: fields.selection(
      [["activated", "Activated"], ["not activated", "Not activated"]],
      "State",
      {
        readonly: true,
        help: 'Change it with the commands "activate" and "deactivate".',
      },
    ),
    dependencies: fields.char("Depends on", { readonly: true }),
  },
  constraints: { name_unique: unique(["name"], "A module is listed only once.") },
});

export const ModelData = defineModel("ir.model.data", {
  ...CONFIGURATION,
  string: "Declared Record",
  recName: "fs_id",
  fields: {
    module: fields.char("Module", { required: true, readonly: true }),
    fs_id: fields.char("Name", { required: true, readonly: true }),
    model: fields.char("Model", { required: true, readonly: true }),
    db_id: fields.integer("Record", { required: true, readonly: true, index: true }),
    noupdate: fields.boolean("Belongs to the users", { readonly: true }),
    digest: fields.char("Digest", { readonly: true }),
    fields: fields.char("Declared fields", { readonly: true }),
  },
  constraints: { name_unique: unique(["module", "fs_id"], "A module uses each id only once.") },
});

// proteus finds the action to launch with this.
ModelData.expose(
  "get_id",
  { params: [expect.text, expect.text], access: "read" },
  async (env, module, name) => {
    const [found] = await env.model("ir.model.data").search([
      ["module", "=", module],
      ["fs_id", "=", name],
    ]);
    if (!found) {
      throw new UserError(msg('No record is declared as "{module}.{name}".', { module, name }));
    }
    return found.db_id;
  },
);

export const Model = defineModel("ir.model", {
  ...CONFIGURATION,
  string: "Model",
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, readonly: true }),
    string: fields.char("Label", { readonly: true, translate: true }),
    module: fields.char("Module", { readonly: true }),
    declared_fields: fields.computed(fields.one2many("ir.model.field", null, "Fields")),
  },
});

Model.compute("declared_fields", {
  sql: (model, env) =>
    env.model("ir.model.field").select(
      [["model", "in", sql`select ${model.name}`]],
      ({ id }) => id,
    ),
});

const FOR_ALL = { params: [], access: "none", readonly: true } as const;

Model.expose("list_models", FOR_ALL, (env) => listModels(env).map(({ name }) => name));

Model.expose(
  "get_names",
  FOR_ALL,
  (env) => Object.fromEntries(listModels(env).map(({ name, string }) => [name, string])),
);

Model.expose("get_notification", FOR_ALL, (env) => {
  const noticing = listModels(env).filter(({ noticeFields }) => noticeFields.length);
  return Object.fromEntries(noticing.map(({ name, noticeFields }) => [name, noticeFields]));
});

Model.expose(
  "list_history",
  FOR_ALL,
  (env) => listModels(env).filter(({ keepsHistory }) => keepsHistory).map(({ name }) => name),
);
