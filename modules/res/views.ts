import { alias, type Data, menu, type ModelName, view } from "littoral";
import { flag, pages, pairs, pyson, row, screens, wide } from "../ir/ui.ts";

const PERMISSIONS = ["perm_read", "perm_write", "perm_create", "perm_delete"];
const permissions = `<group id="permissions" colspan="4" col="8">${pairs(...PERMISSIONS)}</group>`;
const password = '<label name="password"/><field name="password" widget="password"/>';

function inherit(model: ModelName, id: string, expr: string, content: string): Data {
  return view(model, id, {
    inherit: `ir.${id}`,
  })`<data><xpath expr="${expr}" position="inside">${content}</xpath></data>`;
}

const groupsPage = '<page name="groups"><field name="groups" colspan="4"/></page>';
const signaturePage = `<page name="signature" string="Preferences">${wide("signature")}</page>`;

export const views: Data = [
  screens("res.notification", {
    columns: ["description", "label", "create_date", "unread"],
    form: pairs("label", "user", "description", "unread", "resource", "action"),
  }),
  screens("res.user", {
    columns: ["name", "login", "email"],
    form: pairs("name", "active", "login") + password + pairs("email", "language", "supabase_id") +
      '<button name="reset_password" colspan="2"/>' +
      `<notebook colspan="4">${groupsPage}${signaturePage}</notebook>`,
    menu: ["Users", "ir.menu_administration", 10],
  }),
  alias("menu_res", "menu_user"),
  view("res.user", "user_view_preferences", { priority: 20 })`
    <form>${pairs("name", "email")}${password}${pairs("language")}${wide("signature")}</form>`,
  alias("user_view_form_preferences", "user_view_preferences"),
  screens("res.group", {
    columns: ["name", "parent"],
    form: pairs("name", "active", "parent") +
      pages("users", "model_access", "field_access", "rule_groups"),
    menu: ["Groups", "ir.menu_administration", 15],
  }),

  menu("menu_access", { name: "Access", parent: "ir.menu_administration", sequence: 20 }),
  screens("ir.model.access", {
    columns: ["model", "group", ...PERMISSIONS],
    form: pairs("model", "group", "active") + permissions + wide("description"),
    menu: ["Model Access", "menu_access", 10],
  }),
  screens("ir.model.field.access", {
    columns: ["model", "field", "group", ...PERMISSIONS],
    form: pairs("model", "field", "group", "active") + permissions + wide("description"),
    menu: ["Field Access", "menu_access", 20],
  }),
  screens("ir.rule.group", {
    columns: [
      '<field name="rec_name" string="Rule" expand="1"/>',
      '<field name="condition" expand="1"/>',
      flag("global_p", 75),
      flag("default_p", 75),
    ],
    form: pairs("name", "active", "model") + "<newline/>" + pairs("global_p", "default_p") +
      permissions +
      pages("rules", "groups"),
    menu: ["Record Rules", "menu_access", 30],
  }),
  screens("ir.rule", {
    columns: ["condition"],
    form: row("condition") + pyson("domain"),
  }),
  screens("ir.model.button", {
    columns: ["string", "model", "name"],
    form: pairs("string", "model", "name") + pages("groups"),
    menu: ["Buttons", "menu_access", 40],
  }),

  inherit("ir.ui.menu", "menu_view_tree", "/tree", '<field name="favorite" tree_invisible="1"/>'),
  inherit("ir.ui.menu", "ui_menu_view_form", "/form", pages("groups")),
  inherit("ir.action.act_window", "action_act_window_view_form", "//notebook", groupsPage),
  inherit("ir.action.wizard", "action_wizard_view_form", "//notebook", groupsPage),
  inherit("ir.action.url", "action_url_view_form", "//notebook", groupsPage),
  inherit("ir.action.report", "action_report_view_form", "//notebook", groupsPage),
  inherit("ir.note", "note_view_list", "/tree", '<field name="unread"/>'),
];
