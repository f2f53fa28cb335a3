import {
  type Data,
  enqueue,
  type Env,
  Eval,
  extendModel,
  msg,
  Not,
  record,
  ref,
  type Row,
  UserError,
} from "littoral";
import { cron, sendTemplate } from "../ir/mod.ts";

export const Mailing = extendModel("invoice.invoice");

function mail(env: Env, template: string, invoice: Row<"invoice.invoice">): Promise<unknown> {
  return sendTemplate(env.withContext({ company: invoice.company.id }), env.ref(template), invoice);
}

Mailing.button("send", {
  string: "Send",
  icon: "tryton-send",
  states: { invisible: Not(Eval("number")) },
}, async (invoices, env) => {
  for (const invoice of invoices) {
    if (await mail(env, "invoice.template_invoice", invoice)) continue;
    throw new UserError(
      msg("{party} has no e-mail address.", { party: await (await invoice.party).rec_name }),
    );
  }
  await env.model("invoice.invoice").write(invoices, { sent_on: env.today() });
});

const remind = Mailing.method("remind", async ([invoice], env) => {
  const { state, reminded_on } = invoice;
  if (state !== "posted" || reminded_on && reminded_on.until(env.today()).days < 7) return;
  if (await mail(env, "invoice.template_reminder", invoice)) {
    await env.model("invoice.invoice").write([invoice], { reminded_on: env.today() });
  }
});

const remindOverdue = Mailing.job("remind_overdue", "Remind of overdue invoices", async (env) => {
  const due = await env.model("invoice.invoice").search([
    ["is_overdue", "=", true],
    ["OR", ["reminded_on", "=", null], ["reminded_on", "<=", env.today().subtract({ days: 7 })]],
  ]);
  await enqueue(env.withContext({ queue_batch: 1 }), remind, due);
});

function template(id: string, texts: { name: string; subject: string; body: string }): Data {
  return [
    record("ir.email.template", id, {
      ...texts,
      model: ref("model_invoice_invoice"),
      recipients: "party",
    }, { noupdate: true }),
    record("ir.email.template-ir.action.report", `${id}_report`, {
      template: ref(id),
      report: ref("report_invoice"),
    }, { noupdate: true }),
  ];
}

export const mails: Data = [
  template("template_invoice", {
    name: "Invoice",
    subject: "${record.type_string} ${record.number}",
    body:
      "<p>Hello,</p>\n<p>Please find ${record.number} attached. Its total is ${format_currency(record.total_amount, None, record.currency)}.</p>\n<p>Kind regards,<br>${record.company.rec_name}</p>",
  }),
  template("template_reminder", {
    name: "Reminder",
    subject: "Reminder: ${record.number}",
    body:
      "<p>Hello,</p>\n<p>Our invoice ${record.number} was due on ${format_date(record.due_date)}, and ${format_currency(record.amount_to_pay, None, record.currency)} is still open. If you have paid it since, thank you.</p>\n<p>Kind regards,<br>${record.company.rec_name}</p>",
  }),
  cron(remindOverdue, "cron_remind_overdue", { interval_type: "days", hour: 8, active: false }),
];
