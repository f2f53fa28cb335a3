import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { createApp } from "littoral/server";
import { invoice } from "../../modules/invoice/mod.ts";
import { d, idOf } from "../support/business.ts";
import { refused } from "../support/client.ts";
import { inFrench } from "../support/firms.ts";
import { newFirm } from "../support/invoicing.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const SECRET = "between us";

suite("paying and mailing invoices", [invoice], async (test, site) => {
  const { admin } = site;
  const { clerk, invoices, draft, posted } = await newFirm(site);
  const payments = clerk.model("invoice.payment");
  const pay = (invoice, amount, more = {}) =>
    payments.make({ invoice, amount: d(amount), ...more });
  const standing = async (id) =>
    Object.values(await invoices.one(id, "state", "amount_to_pay")).map(String).sort().join(" ");
  const today = await site.run((env) => env.today());

  test("a payment is for a posted invoice, above 0, and no more than is left", async () => {
    await refused(pay(await draft(), "1"));
    const id = await posted();
    for (const amount of ["0", "-1", "0.001", "120.01"]) await refused(pay(id, amount));
    const first = await pay(id, "20", { reference: "Bank 1" });
    same([await standing(id), await payments.one(first, "date")], ["100.00 posted", today]);
    await refused(pay(id, "1", { reference: "Bank 1" }), /this reference/);
    const last = await pay(id, "100");
    same(await standing(id), "0.00 paid");
    await invoices.post([id]).catch(() => {});
    same(await standing(id), "0.00 paid");
    await refused(pay(id, "0.01"), /more than is left/);
    await refused(payments.write([last], { amount: d("101") }), /more than is left/);
    await refused(payments.write([last], { invoice: await posted() }));
    await payments.write([last], { amount: d("90") });
    same(await standing(id), "10.00 posted");
    await invoices.write([id], { payments: [["create", [{ amount: d("10") }]]] });
    same(await standing(id), "0.00 paid");
    await payments.delete([first]);
    same(await standing(id), "20.00 posted");
  });

  test("of payments at once, only as many as fit are taken", async () => {
    const id = await posted();
    const outcomes = await Promise.all(
      Array.from({ length: 10 }, () => pay(id, "30").then(() => "paid", ({ kind }) => kind)),
    );
    same(outcomes.sort(), [...Array(6).fill("UserError"), ...Array(4).fill("paid")]);
    same(await standing(id), "0.00 paid");
  });

  test("the wizard offers what is left", async () => {
    const id = await posted();
    await pay(id, "20");
    const wizard = await clerk.wizard("invoice.pay", "invoice.invoice", [id]);
    const { amount, date } = (await wizard.step()).view.defaults;
    same(amount, d("100.00"));
    await wizard.step("pay", { start: { invoice: id, amount, date } });
    same(await standing(id), "0.00 paid");
  });

  async function notify(notice, secret = SECRET, at = site) {
    const body = typeof notice === "string" ? notice : JSON.stringify(notice);
    const signature = `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`;
    const response = await at.visitor.request("/main/invoice/payments", {
      method: "POST",
      body,
      headers: { "x-signature": signature },
    });
    return [response.status, await response.text()];
  }

  test("the same notice, twice or at once, is one payment", async () => {
    const id = await posted();
    const notice = { invoice: await invoices.one(id, "number"), amount: "120.00", reference: "p1" };
    const answers = await Promise.all(Array.from({ length: 6 }, () => notify(notice)));
    answers.push(await notify({ ...notice, invoice: id }));
    const [payment, ...more] = await invoices.one(id, "payments");
    same([answers, more], [Array(7).fill([200, JSON.stringify({ payment })]), []]);
    same([await standing(id), await payments.one(payment, "date")], ["0.00 paid", today]);
  });

  test("a notice that is forged or wrong pays nothing, and with no secret the route is shut", async () => {
    const id = await posted();
    const notice = { invoice: id, amount: "1", reference: "p2" };
    same((await notify(notice, "guessed"))[0], 401);
    await using shut = new Site(site.url, [invoice]);
    same((await notify(notice, "", shut))[0], 404);
    await (await newFirm(site, "Rival")).posted();
    for (
      const wrong of [
        { amount: "121" },
        { amount: "-1" },
        { amount: "much" },
        { reference: " " },
        { reference: "p1" },
        { date: "soon" },
        { invoice: "INV-0001" },
        { invoice: "nothing" },
        { invoice: 999_999 },
        { invoice: await draft() },
      ]
    ) {
      const [status] = await notify({ ...notice, ...wrong });
      assert(status >= 400 && status < 500, `${JSON.stringify(wrong)}: ${status}`);
    }
    same((await notify("{"))[0], 400);
    same(await standing(id), "120.00 posted");
  });

  /** The mails that leave a server on which `work` is done. */
  async function mailsOf(work) {
    const sent = [];
    const app = createApp({
      modules: [invoice],
      variables: { DATABASE_URL: site.url, EMAIL_FROM: "office@chandlery.example" },
      mailTransport: (mail) => Promise.resolve(void sent.push(mail)),
      log: () => {},
    });
    try {
      await work((user) => user.at(user.base, app.fetch));
      for (let round = 0; round < 3; round++) same((await app.drain()).failed, 0);
    } finally {
      await app.close();
    }
    return sent;
  }

  test("send mails the PDF, in the party's language", async () => {
    await inFrench(site, admin);
    await site.migrate();
    const [party, silent] = await admin.model("party.party").create([
      { name: "Chantier", email: "c@chantier.example", lang: await idOf(site, "ir.lang_fr") },
      { name: "Silent" },
    ]);
    const id = await posted({ party });
    const [mail, ...more] = await mailsOf(async (there) => {
      const invoices = there(clerk).model("invoice.invoice");
      await refused(invoices.send([await draft()]));
      await refused(invoices.send([await posted({ party: silent })]), /Silent has no e-mail/);
      await invoices.send([id]);
    });
    const subject = `Facture ${await invoices.one(id, "number")}`;
    same([mail.recipients, mail.subject, more], [["c@chantier.example"], subject, []]);
    same(await invoices.one(id, "sent_on"), today);
    assert.match(mail.text, /Bonjour.*120,00/s);
    same(new TextDecoder().decode(mail.files[0].content.subarray(0, 4)), "%PDF");
  });

  test("the scheduled action is off, and once on reminds of each overdue invoice weekly", async () => {
    const crons = admin.model("ir.cron");
    const cron = await idOf(site, "invoice.cron_remind_overdue");
    same(await crons.one(cron, "active"), false);
    await crons.write([cron], { active: true });
    const due_date = today.subtract({ days: 1 });
    const late = await posted({ due_date });
    await pay(late, "20");
    await pay(await posted({ due_date }), "120");
    await posted({ due_date: today });
    await posted({ due_date, type: "credit_note" });
    await draft({ due_date });
    const after = (days) =>
      mailsOf(async () => {
        await site.sql(`update littoral.invoice_invoice set reminded_on = reminded_on - ${days}`);
        await site.sql(`update littoral.ir_cron set next_call = '2000-01-01' where id = ${cron}`);
      });
    const [mail, ...more] = await after(0);
    same([mail.subject, more], [`Reminder: ${await invoices.one(late, "number")}`, []]);
    assert.match(mail.text, /100\.00/);
    same([(await after(6)).length, (await after(1)).length], [0, 1]);
  });
}, { INVOICE_WEBHOOK_SECRET: SECRET });
