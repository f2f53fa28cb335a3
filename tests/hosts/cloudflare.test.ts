// The Worker, on workerd. `npm install` must have built it.
import assert from "node:assert/strict";
import postgres from "postgres";
import { Client, PASSWORD, refused } from "../support/client.ts";
import { newFirm } from "../support/invoicing.ts";
import { borrow, shelf } from "../support/library.ts";
import { MailServer } from "../support/mail-server.ts";
import { pagesOf } from "../support/pdf.ts";
import { until } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";
import { cloudflareWorker } from "../support/workerd.ts";

const twenty = (call) => Promise.all(Array.from({ length: 20 }, (_, at) => call(at)));

Deno.test("the Cloudflare Worker", async (t) => {
  await using site = await Site.open();
  const firm = await newFirm(site);
  const invoice = await firm.posted();
  const { reader, exemplaries } = await shelf(site.admin, 5);
  await borrow(site.admin, reader, exemplaries);
  const printed = async (user) =>
    await pagesOf((await user.call("report.invoice.invoice.execute", [invoice], {}))[1]);
  const expected = await printed(firm.clerk);
  // From here on, any connection of the product's is the Worker's.
  await site.app.close();

  await using smtp = await MailServer.start();
  await using worker = await cloudflareWorker(
    { ...smtp.variables, DATABASE_URL: "postgres://127.0.0.1/unused", SESSION_HOURS: 2 },
    site.url,
  );
  const { base } = worker.visitor;
  const [admin, clerk] = [site.admin.at(base), firm.clerk.at(base)];

  await t.step("its first 20 calls come at once, and each has its own answer", async () => {
    const byPassword = new Client(base, fetch, `Basic ${btoa(`admin:${PASSWORD}`)}`);
    await twenty(async (at) => {
      const parties = (at % 2 ? clerk : byPassword).model("party.party");
      same(await parties.one(await parties.make({ name: `Firm ${at}` }), "name"), `Firm ${at}`);
    });
  });

  await t.step(
    "a login works, with the settings of env, and a new password ends the old",
    async () => {
      await refused(worker.visitor.login("admin", "not the password"), /wrong/, 401);
      const users = (await worker.visitor.login()).model("res.user");
      const id = await users.make({ name: "Ann", login: "ann", password: "a first long secret" });
      await worker.visitor.login("ann", "a first long secret");
      const [{ hours }] = await site.sql(
        `select round(extract(epoch from expires_at - (now() at time zone 'utc')) / 3600)::integer as hours
      from littoral.ir_session where "user" = $1`,
        id,
      );
      same(hours, 2);
      const ann = new Client(base, fetch, `Basic ${btoa("ann:a first long secret")}`);
      await ann.call("model.res.user.get_preferences", true);
      await users.write([id], { password: "a second long secret" });
      await refused(ann.call("model.res.user.get_preferences", true), /wrong/, 401);
    },
  );

  await t.step("the catalog and the caller are kept between requests", async () => {
    const read = () => clerk.model("party.party").one(firm.party, "name");
    await read();
    // Loading either anew would wait for these.
    const sql = postgres(site.url, { max: 1 });
    await sql.begin(async (held) => {
      await held`lock littoral.ir_model_data, littoral.res_group`;
      same(await twenty(read), Array(20).fill("Ferries"));
    }).finally(() => sql.end());
  });

  await t.step("it prints an invoice", async () => same(await printed(clerk), expected));

  await t.step("a call's tasks run", async () => {
    const checkouts = admin.model("library.user.checkout");
    const ids = await checkouts.search([["user", "=", reader]]);
    await checkouts.remind(ids);
    await until(async () => await checkouts.search_count([["reminder_count", "=", 1]]) === 10);
  });

  await t.step("a mail that is still being sent after the answer is sent to the end", async () => {
    const answered = Promise.withResolvers<void>();
    smtp.beforeAnswer = () => answered.promise;
    const mails = admin.model("ir.email");
    const about = ["party.party", firm.party];
    const id = await mails.send("ann@example.org", "", "", "Thé", "Hi", [], about);
    answered.resolve();
    await until(() => mails.one(id, "attempts"));
    same(await mails.one(id, "state", "error"), { state: "sent", error: null });
    same(smtp.take().map(({ subject }) => subject), ["Thé"]);
  });

  await t.step("the cron trigger drains", async () => {
    await site.sql("delete from littoral.ir_queue");
    const due = await site.sql(
      "update littoral.ir_cron set next_call = '2000-01-01' where active returning id",
    );
    assert(due.length);
    same(await worker.tick(), "ok");
    same(await site.sql("select state from littoral.ir_queue"), due.map(() => ({ state: "done" })));
  });

  await t.step("it has closed each connection itself", async () => {
    const here = "datname = current_database()";
    const open = `select from pg_stat_activity where ${here} and application_name = 'littoral'`;
    await until(async () => !(await site.sql(open)).length, 15);
    // The host would cut off those that were left, which PostgreSQL counts.
    same(
      await site.sql(
        `select sessions_abandoned::integer as cut from pg_stat_database where ${here}`,
      ),
      [{ cut: 0 }],
    );
    assert.doesNotMatch(worker.output, /Nothing handles|different request|uncaught/i);
  });
});
