import { defineModel, fields, sql } from "littoral";
import { checkModelViews, refuseViewSlips } from "../../lib/system/checks.ts";
import { isMigrating } from "../../lib/system/declared.ts";
import { CONFIGURATION, modelChoices } from "./choices.ts";

export const View = defineModel("ir.ui.view", {
  ...CONFIGURATION,
  string: "View",
  tree: "inherit",
  order: [["model", "ASC"], ["priority", "ASC"]],
  fields: {
    model: fields.selection("get_models", "Model", { required: true, index: true }),
    type: fields.selection(
      [
        ["tree", "List"],
        ["form", "Form"],
        ["list-form", "List of forms"],
        ["graph", "Graph"],
        ["calendar", "Calendar"],
      ],
      "Type",
    ),
    priority: fields.integer("Priority", {
      required: true,
      default: 16,
      help: "Of a model's views of one type, the lowest is the default.",
    }),
    inherit: fields.many2one("ir.ui.view", "Changes the view", { ondelete: "CASCADE" }),
    field_childs: fields.char("Children field"),
    data: fields.text("XML", { required: true }),
  },
});

View.compute("rec_name", {
  sql: (view) => sql`${view.model} || ' (' || coalesce(${view.type}, 'change') || ')'`,
});

View.choices("model", [], modelChoices);

View.validate("all", async (views, env) => {
  // Migration checks all views at its end, once each has its inheritors.
  if (isMigrating(env)) return;
  for (const model of new Set(views.map((view) => view.model))) await checkModelViews(env, model);
});

View.override("create", async (next, values, env) => {
  const views = await next(values);
  if (!isMigrating(env)) await refuseViewSlips(env, views);
  return views;
});

// An old view may have a slip, and must still take a new priority.
View.override("write", async (next, changes, env) => {
  const rewritten = changes.flatMap(({ rows, values: { data } }) =>
    rows.filter((view) => data !== undefined && data !== view.data)
  );
  await next(changes);
  if (!isMigrating(env)) await refuseViewSlips(env, rewritten);
});
