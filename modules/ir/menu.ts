import { defineModel, fields, treePath } from "littoral";
import { CONFIGURATION } from "./choices.ts";

export const Menu = defineModel("ir.ui.menu", {
  ...CONFIGURATION,
  string: "Menu",
  tree: "parent",
  order: [["sequence", "ASC NULLS LAST"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    active: fields.boolean("Active", { default: true }),
    sequence: fields.integer("Sequence", { default: 50 }),
    icon: fields.char("Icon", { default: "tryton-folder" }),
    parent: fields.many2one("ir.ui.menu", "Parent", { ondelete: "RESTRICT" }),
    childs: fields.one2many("ir.ui.menu", "parent", "Entries", { filter: [["active", "=", true]] }),
    action_keywords: fields.one2many("ir.action.keyword", "model", "Actions", {
      filter: [["keyword", "=", "tree_open"]],
    }),
    action: fields.computed(fields.many2one("ir.action", "Action"), { settable: true }),
  },
});

Menu.compute("action", {
  sql: (menu) => menu.action_keywords.min((keyword) => keyword.action.id),
  set: (menus, action, env) =>
    env.model("ir.ui.menu").write(menus, {
      action_keywords: [
        ["delete_all"],
        ["create", action ? [{ keyword: "tree_open", action }] : []],
      ],
    }),
});

Menu.compute("rec_name", { sql: (menu) => treePath(menu, (entry) => entry.name) });
