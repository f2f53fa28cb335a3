import { alias, type Data, menu, view, windowAction } from "littoral";
import { pages, pairs, pyson, screens, wide } from "../ui.ts";

export const interfaceViews: Data = [
  view("ir.ui.menu", "menu_view_tree", {
    children: "childs",
    priority: 20,
  })`<tree keyword_open="1" tree_state="1"><field name="name" icon="icon" expand="1"/></tree>`,
  windowAction("ir.ui.menu", "act_menu_tree", {
    name: "Menu",
    views: ["menu_view_tree"],
    domain: [["parent", "=", null]],
  }),

  menu("menu_administration", { name: "Administration", icon: "tryton-settings", sequence: 9999 }),
  menu("menu_ui", { name: "User Interface", parent: "menu_administration", sequence: 30 }),

  screens("ir.ui.menu", {
    columns: ["rec_name", "sequence", "action"],
    form: pairs("name", "active", "parent", "sequence", "action", "icon"),
  }),
  view("ir.ui.menu", "ui_menu_view_tree", { children: "childs", priority: 30 })`
    <tree>
      <field name="name" icon="icon" expand="1"/>
      <field name="action" expand="1"/>
      <field name="sequence"/>
    </tree>`,
  // By a tab, since the action's own domain would also bind the form, and fix the parent.
  windowAction("ir.ui.menu", "act_ui_menu", {
    name: "Menu Entries",
    views: ["ui_menu_view_tree", "ui_menu_view_form"],
    tabs: [{ name: "Tree", domain: [["parent", "=", null]] }, { name: "All" }],
  }),
  alias("act_ui_menu_view_ui_menu_view_list", "act_ui_menu_view_ui_menu_view_tree"),
  menu("menu_ui_menu", { parent: "menu_ui", sequence: 10, action: "act_ui_menu" }),
  screens("ir.ui.view", {
    columns: ["model", "type", "priority", "xml_id"],
    form: pairs("model", "type", "inherit", "priority", "field_childs") + "<newline/>" +
      pyson("domain") + wide("data"),
    menu: ["Views", "menu_ui", 20],
  }),
  screens("ir.action", { columns: ["name", "type"] }),
  screens("ir.action.act_window", {
    columns: ["name", "res_model", "xml_id"],
    form: pairs("name", "active", "res_model", "limit") +
      pyson("domain", "context", "order", "search_value") +
      pages("act_window_views", "act_window_domains", "keywords"),
    menu: ["Window Actions", "menu_ui", 30],
  }),
  screens("ir.action.act_window.view", { columns: ["view", "sequence"] }),
  screens("ir.action.act_window.domain", {
    columns: ["name", "count", "sequence"],
    form: pairs("name", "sequence") + pyson("domain") + pairs("count"),
  }),
  screens("ir.action.wizard", {
    columns: ["name", "wiz_name", "xml_id"],
    form: pairs("name", "active", "wiz_name", "model", "records", "window") + pages("keywords"),
    menu: ["Wizard Actions", "menu_ui", 40],
  }),
  screens("ir.action.report", {
    columns: ["name", "report_name", "model", "xml_id"],
    form: pairs("name", "active", "report_name", "model", "report", "report_content") +
      pairs("records", "single", "extension") + pages("keywords"),
    menu: ["Reports", "menu_ui", 50],
  }),
  screens("ir.action.url", {
    columns: ["name", "url"],
    form: pairs("name", "active", "url") + pages("keywords"),
    menu: ["URL Actions", "menu_ui", 60],
  }),
  screens("ir.action.keyword", {
    columns: ["keyword", "model"],
    form: pairs("keyword", "model", "action"),
  }),
  screens("ir.ui.icon", {
    columns: ["name"],
    form: pairs("name") + wide("icon"),
    menu: ["Icons", "menu_ui", 70],
  }),
];
