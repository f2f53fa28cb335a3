import { Bool, type Data, enqueue, Eval, extendModel, fields, UserError } from "littoral";
import { cron } from "../ir/mod.ts";

export const Reminders = extendModel("library.user.checkout", {
  fields: {
    reminder_count: fields.integer("Reminders", { readonly: true, default: 0, copy: false }),
  },
});

const sendReminder = Reminders.method("send_reminder", async (checkouts, env) => {
  const notes = checkouts.map(async (checkout) => {
    const [name, due] = await Promise.all([checkout.rec_name, checkout.expected_return_date]);
    return { resource: checkout.user, message: `Please return ${name}, due on ${due}.` };
  });
  await env.model("ir.note").create(await Promise.all(notes));
  await env.model("library.user.checkout").writeEach(checkouts.map((checkout) => ({
    rows: [checkout],
    values: { reminder_count: (checkout.reminder_count ?? 0) + 1 },
  })));
});

Reminders.button(
  "remind",
  {
    string: "Remind",
    icon: "tryton-notification",
    states: { invisible: Bool(Eval("return_date")) },
  },
  (checkouts, env) => {
    if (checkouts.some((checkout) => checkout.return_date)) {
      throw new UserError("This book is returned already.");
    }
    return enqueue(env.withContext({ queue_batch: 1 }), sendReminder, checkouts);
  },
);

const remindLate = Reminders.job("remind_late", "Remind users of late books", async (env) => {
  const late = await env.model("library.user.checkout").search([
    ["return_date", "=", null],
    ["expected_return_date", "<", env.today()],
  ]);
  await enqueue(env.withContext({ queue_batch: true }), sendReminder, late);
});

export const daily: Data = cron(remindLate, "cron_remind_late", { interval_type: "days", hour: 7 });
