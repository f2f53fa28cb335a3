import { type Data, Eval, menu, view, windowAction } from "littoral";
import { flag, pairs, row, screens, wide } from "../ui.ts";

const STAMP = ["create_uid", "create_date"];

export const modelViews: Data = [
  menu("menu_models", { name: "Models", parent: "menu_administration", sequence: 40 }),
  screens("ir.model", {
    columns: ["string", "name", "module"],
    form: pairs("string", "name", "module") + '<field name="declared_fields" colspan="4"/>',
    menu: ["Models", "menu_models", 10],
  }),
  screens("ir.model.field", {
    columns: [
      "string",
      "name",
      "type",
      "relation",
      flag("required", 85),
      flag("stored", 115),
      "module",
    ],
    form: pairs("string", "name", "model", "module", "type", "relation", "required", "stored") +
      wide("help"),
  }),
  screens("ir.model.data", {
    columns: ["fs_id", "module", "model", "db_id", flag("noupdate", 180)],
    form: pairs("fs_id", "module", "model", "db_id", "noupdate"),
    menu: ["Declared Records", "menu_models", 20],
  }),
  screens("ir.attachment", {
    columns: ["name", "type", "data", "link", ...STAMP],
    form: pairs("name", "type") + row("data") + row("link") + row("resource") + wide("description"),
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
    form: row("resource") + wide("message"),
    menu: ["Notes", "menu_models", 40],
  }),
  screens("ir.property", {
    columns: ["model", "field", "res", "scope", "value"],
    form: ["model", "field", "res", "scope"].map(row).join("") + wide("value"),
    menu: ["Properties", "menu_models", 50],
  }),
  screens("ir.message", {
    columns: ["text", "xml_id"],
    form: wide("text") + wide("text_plural"),
    menu: ["Messages", "menu_models", 60],
  }),
  screens("ir.model.log", {
    columns: ["action", "event", "user", "create_date"],
    form: row("resource") + pairs("event", "action", "user", "create_date"),
  }),
  // The default list is that of one record's log.
  view("ir.model.log", "model_log_view_list_all", { priority: 20 })`
    <tree>
      <field name="resource" expand="1"/>
      <field name="event"/>
      <field name="action" expand="1"/>
      <field name="user"/>
      <field name="create_date"/>
    </tree>`,
  windowAction("ir.model.log", "act_model_log", {
    name: "Event Log",
    views: ["model_log_view_list_all", "model_log_view_form"],
  }),
  menu("menu_model_log", { parent: "menu_models", sequence: 70, action: "act_model_log" }),
];
