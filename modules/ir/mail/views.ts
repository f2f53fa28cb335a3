import { type Data, Eval, menu, record, ref, windowAction } from "littoral";
import { pages, pairs, row, screens } from "../ui.ts";

export const mailViews: Data = [
  menu("menu_email_root", { name: "E-mail", parent: "menu_administration", sequence: 45 }),
  screens("ir.email", {
    columns: ["subject", "recipients", "user", "at", "state"],
    form: pairs("resource", "state", "user", "at") +
      ["recipients", "recipients_secondary", "recipients_hidden", "subject", "pending"].map(row)
        .join("") +
      `<label name="error" yalign="0"/><field name="error" colspan="3" height="60" yexpand="0"/>
      <notebook colspan="4">
        <page name="body"><field name="body" widget="richtext" toolbar="0" colspan="4"/></page>
        <page name="attachments"><field name="attachments" colspan="4"/></page>
        <page id="delivery" string="Delivery">${
        pairs("author", "message_id", "attempts", "sent_at", "next_attempt")
      }</page>
      </notebook>
      <group id="buttons" colspan="4" col="-1"><button name="give_up"/><button name="retry"/></group>`,
    menu: ["Outbox", "menu_email_root", 10],
    tabs: [
      { name: "Waiting", domain: [["state", "=", "waiting"]], count: true },
      { name: "Failed", domain: [["state", "=", "failed"]], count: true },
      { name: "All" },
    ],
  }),
  windowAction("ir.email", "act_email_form_relate", {
    name: "E-mails",
    domain: [["resource.id", "in", Eval("active_ids", []), Eval("active_model")]],
  }),
  record("ir.action.keyword", "act_email_form_relate_keyword", {
    keyword: "form_relate",
    action: ref("act_email_form_relate"),
  }),
  screens("ir.email.template", {
    columns: ["name", "model", "subject"],
    form: pairs("name", "model", "recipients", "recipients_pyson", "recipients_secondary") +
      pairs("recipients_secondary_pyson", "recipients_hidden", "recipients_hidden_pyson") +
      row("subject") + pages("body", "reports"),
    menu: ["Templates", "menu_email_root", 20],
  }),
  screens("ir.trigger", {
    columns: ["name", "model", "action"],
    form: pairs("name", "active", "model") +
      pairs("on_time_") +
      `<newline/><label id="events"/><group id="events" colspan="3" col="6">${
        pairs("on_create_", "on_write_", "on_delete_")
      }</group>` +
      row("condition") + pairs("limit_number", "minimum_time_delay", "action", "email_template") +
      ["webhook_url", "webhook_secret", "webhook_fields"].map(row).join(""),
    menu: ["Triggers", "menu_administration", 47],
  }),
];
