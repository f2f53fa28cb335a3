import { alias, type Data, Eval, menu, view, windowAction } from "littoral";
import { pages, pairs, screens, wide } from "./ui.ts";

const STAMP = ["create_uid", "create_date"];

export const views: Data = [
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
  menu("menu_models", { name: "Models", parent: "menu_administration", sequence: 40 }),

  screens("ir.ui.menu", {
    columns: ["rec_name", "sequence", "action"],
    form: pairs("name", "active", "parent", "sequence", "action", "icon"),
    menu: ["Menu Entries", "menu_ui", 10],
  }),
  screens("ir.ui.view", {
    columns: ["model", "type", "priority", "xml_id"],
    form: pairs("model", "type", "inherit", "priority", "field_childs", "domain") + wide("data"),
    menu: ["Views", "menu_ui", 20],
  }),
  screens("ir.action", { columns: ["name", "type"] }),
  screens("ir.action.act_window", {
    columns: ["name", "res_model", "xml_id"],
    form:
      pairs("name", "active", "res_model", "limit", "domain", "context", "order", "search_value") +
      pages("act_window_views", "act_window_domains", "keywords"),
    menu: ["Window Actions", "menu_ui", 30],
  }),
  screens("ir.action.act_window.view", { columns: ["view", "sequence"] }),
  screens("ir.action.act_window.domain", { columns: ["name", "domain", "count", "sequence"] }),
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

  screens("ir.model", {
    columns: ["string", "name", "module"],
    menu: ["Models", "menu_models", 10],
  }),
  screens("ir.model.data", {
    columns: ["fs_id", "module", "model", "db_id", "noupdate"],
    menu: ["Declared Records", "menu_models", 20],
  }),
  screens("ir.attachment", {
    columns: ["name", "type", "data", "link", ...STAMP],
    form: pairs("name", "type", "data", "link", "resource") + wide("description"),
    menu: ["Attachments", "menu_models", 30],
  }),
  view("ir.attachment", "attachment_view_form_preview", {
    priority: 10,
    domain: Eval("context.preview", false),
  })`
    <form col="1">
      <field name="name" readonly="1"/>
      <field name="data" widget="document" readonly="1"/>
    </form>`,
  screens("ir.note", {
    columns: ["message", ...STAMP],
    form: pairs("resource") + wide("message"),
    menu: ["Notes", "menu_models", 40],
  }),
  screens("ir.property", {
    columns: ["model", "field", "res", "scope", "value"],
    form: pairs("model", "field", "res", "scope") + wide("value"),
    menu: ["Properties", "menu_models", 50],
  }),
  screens("ir.message", {
    columns: ["text", "xml_id"],
    form: wide("text") + wide("text_plural"),
    menu: ["Messages", "menu_models", 60],
  }),
  screens("ir.model.log", {
    columns: ["action", "event", "user", "create_date"],
    form: pairs("resource", "event", "user", "create_date") + wide("action"),
    menu: ["Event Log", "menu_models", 70],
  }),
  menu("menu_localization", { name: "Languages", parent: "menu_administration", sequence: 35 }),
  screens("ir.lang", {
    columns: ["name", "code", "translatable", "date"],
    form: pairs(
      "name",
      "code",
      "translatable",
      "parent",
      "direction",
      "date",
      "decimal_point",
      "thousands_sep",
      "grouping",
    ) + "<newline/>" +
      pairs("mon_decimal_point", "mon_thousands_sep", "mon_grouping") + "<newline/>" +
      pairs(
        "positive_sign",
        "negative_sign",
        "p_sign_posn",
        "n_sign_posn",
        "p_cs_precedes",
        "n_cs_precedes",
        "p_sep_by_space",
        "n_sep_by_space",
      ),
    menu: ["Languages", "menu_localization", 10],
  }),
  screens("ir.translation", {
    columns: ["src", "value", "lang", "module", "name", "fuzzy"],
    form: pairs("lang", "module", "type", "name", "res_id", "fuzzy") + wide("src") + wide("value") +
      wide("src_plural") +
      wide("value_plural"),
    menu: ["Translations", "menu_localization", 20],
    tabs: [
      { name: "Screen", domain: [["res_id", "=", null]] },
      { name: "Records", domain: [["res_id", "!=", null]] },
      { name: "Missing", domain: ["OR", ["value", "=", null], ["fuzzy", "=", true]] },
    ],
  }),

  screens("ir.queue", {
    columns: ["method", "model", "name", "state", "attempts", "create_date"],
    form: pairs(
      "method",
      "model",
      "name",
      "state",
      "attempts",
      "create_uid",
      "scheduled_at",
      "expected_at",
      "dequeued_at",
      "finished_at",
    ) +
      wide("error") + '<button name="retry" colspan="4"/>' + wide("data"),
    menu: ["Tasks", "menu_administration", 50],
    tabs: [
      { name: "Open", domain: [["state", "in", ["pending", "running"]]], count: true },
      { name: "Failed", domain: [["state", "=", "failed"]], count: true },
      { name: "All" },
    ],
  }),
  screens("ir.cron", {
    columns: ["method", "interval_number", "interval_type", "next_call"],
    form: pairs(
      "method",
      "active",
      "interval_number",
      "interval_type",
      "hour",
      "minute",
      "weekday",
      "day",
      "next_call",
    ) +
      '<button name="run_once" colspan="2"/>',
    menu: ["Scheduled Actions", "menu_administration", 55],
  }),
  screens("ir.sequence", {
    columns: ["name", "sequence_type", "prefix", "number_next"],
    form: pairs("name", "active", "prefix", "suffix", "number_next", "number_increment") +
      pairs("padding", "sequence_type"),
    menu: ["Sequences", "menu_administration", 60],
  }),
  screens("ir.sequence.type", {
    columns: ["name"],
    menu: ["Sequence Types", "menu_administration", 65],
  }),
  alias("sequence_view_tree", "sequence_view_list"),
  screens("ir.module", {
    columns: ["name", "state", "dependencies"],
    menu: ["Modules", "menu_administration", 70],
  }),
];
