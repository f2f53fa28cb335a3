import { defineModel, expect, fields, sql } from "littoral";
import { checkModelViews, refuseViewSlips } from "../../lib/system/checks.ts";
import { isMigrating } from "../../lib/system/declared.ts";
import { bareView } from "../../lib/system/offered.ts";
import { CONFIGURATION, modelChoices } from "./choices.ts";

export const View = defineModel("ir.ui.view", {
  ...CONFIGURATION,
  string: "View",
  tree: "inherit",
  order: [["model", "ASC"], ["priority", "ASC"]],
  fields: {
    model: fields.selection("get_models", "Model", { index: true, help: "A board has none." }),
    type: fields.selection(
      [
        ["tree", "List"],
        ["form", "Form"],
        ["list-form", "List of forms"],
        ["graph", "Graph"],
        ["calendar", "Calendar"],
        ["board", "Board"],
      ],
      "Type",
    ),
    shown_as: fields.computed(
      fields.char("Shown as", { help: "Its type, or the one that it inherits." }),
    ),
    priority: fields.integer("Priority", {
      required: true,
      default: 16,
      help: "Of a model's views of one type, the lowest is the default.",
    }),
    inherit: fields.many2one("ir.ui.view", "Changes the view", {
      ondelete: "CASCADE",
      help: "A view of another model stays as it is, and this one starts from it.",
    }),
    domain: fields.char("Domain", {
      help: "Encoded PYSON over the context. The view applies only where it is true.",
    }),
    field_childs: fields.char("Children field"),
    data: fields.text("XML", { required: true }),
  },
});

View.compute("rec_name", {
  sql: (view) =>
    sql`coalesce(${view.model}, ${view.xml_id}, '#' || ${view.id}) || ' (' || coalesce(${view.type}, 'change') || ')'`,
});

View.compute("shown_as", {
  sql: (view) =>
    sql`with recursive above(type, inherit) as (
        select ${view.type}, ${view.inherit.id}
        union select parent.type, parent.inherit from littoral.ir_ui_view parent
        join above on parent.id = above.inherit and above.type is null
      ) select max(type) from above`,
});

View.expose(
  "view_get",
  { params: [expect.integer], access: "none", readonly: true },
  async (env, id) => bareView(env, (await env.model("ir.ui.view").get(id)).model, id),
);

View.choices("model", [], modelChoices);

View.validate("all", async (views, env) => {
  // Migration checks all views at its end, once each has its inheritors.
  if (isMigrating(env)) return;
  // Views of other models may start from any that these change.
  const stored = env.model("ir.ui.view");
  const changed = await stored.search([["inherit", "parent_of", views]]);
  const heirs = await stored.search([["inherit", "child_of", changed]]);
  for (const model of new Set(heirs.map((view) => view.model))) await checkModelViews(env, model);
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
