import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { Eval, Greater, Not, Temporal } from "littoral";
import { refused } from "../support/client.ts";
import { MailServer } from "../support/mail-server.ts";
import { encoded, hurry, modelId, post, runCron } from "../support/post-office.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const HEAVY = encoded(Greater(Eval("self.weight", 0), 10));
const PASS = "ir.trigger|trigger_time";

Deno.test("triggers", async (t) => {
  await using smtp = await MailServer.start();
  await using site = await Site.open([post], { ...smtp.variables, QUEUE_WORKER: "1" });
  const { admin } = site;
  const clerk = await admin.newUser();
  const [parcels, triggers] = [clerk.model("post.parcel"), admin.model("ir.trigger")];
  const model = await modelId(admin, "post.parcel");
  const trigger = (values) =>
    triggers.make({
      name: "Heavy",
      model,
      condition: HEAVY,
      action: "post.parcel|note",
      ...values,
    });
  const fired = async () => {
    await site.app.drain();
    return (await site.sql("delete from littoral.post_firing returning name")).map(({ name }) =>
      name
    ).sort();
  };
  const undone = () =>
    site.sql("select method, error from littoral.ir_queue where state <> 'done'");
  const step = (title, run) =>
    t.step(title, async () => {
      await site.sql("delete from littoral.ir_trigger");
      await site.sql("delete from littoral.post_parcel");
      await site.sql("delete from littoral.ir_queue");
      await run();
    });

  await step("a create fires if the condition holds, and a write if it turns true", async () => {
    const id = await trigger({ on_create_: true, on_write_: true });
    const both = await parcels.create([{ name: "a", weight: 11 }, { name: "b" }]);
    same(await fired(), ["create a"]);
    await parcels.write(both, { weight: 12 });
    same(await fired(), ["write b"]);
    await parcels.delete(both);
    await triggers.write([id], { active: false });
    await parcels.make({ weight: 11 });
    same(await fired(), []);
  });

  await step("once for each record and transaction, and only if it still holds", async () => {
    await trigger({ on_write_: true });
    const [a, b, c] = await parcels.create([{ name: "a" }, { name: "b" }, { name: "c" }]);
    await parcels.weigh([a, b, c], [11, 0, 11]);
    await parcels.write([b], { weight: 0 });
    await parcels.delete([c]);
    same([await fired(), await undone()], [["write a"], []]);
  });

  await step("a delete fires at once, while the record is there", async () => {
    await trigger({ on_delete_: true });
    await parcels.delete(await parcels.create([{ name: "a", weight: 11 }, { name: "b" }]));
    same(await admin.model("post.firing").search_count([]), 1);
    same(await fired(), ["delete a"]);
  });

  await step("the limits count for each record", async () => {
    const id = await trigger({ on_write_: true, limit_number: 2 });
    const [a, b] = await parcels.create([{ name: "a" }, { name: "b" }]);
    const turn = async (...ids) => (await parcels.weigh(ids, [0, 11]), await fired());
    same([await turn(a), await turn(a), await turn(a, b)], [["write a"], ["write a"], ["write b"]]);
    await triggers.write([id], {
      limit_number: 0,
      minimum_time_delay: Temporal.Duration.from({ hours: 1 }),
    });
    same(await turn(a), []);
    await site.sql("update littoral.ir_trigger_log set last_at = last_at - interval '1 hour'");
    same([await turn(a), await turn(a)], [["write a"], []]);
  });

  await step("a slip is refused as it is saved, and so is an ordinary user", async () => {
    for (
      const values of [
        { condition: "{" },
        { condition: encoded(Eval("self.gone")) },
        { condition: encoded(Eval("self.party.gone")) },
        { on_time_: true, on_write_: true },
        { action: "post.parcel|weigh" },
        { action: "ir.trigger|send_mail" },
        { action: "ir.trigger|call_webhook", webhook_url: "file:///tmp/x" },
        {
          action: "ir.trigger|call_webhook",
          webhook_url: "http://127.0.0.1/",
          webhook_fields: "gone",
        },
      ]
    ) await refused(trigger(values));
    await refused(
      trigger({
        model: await modelId(admin, "party.erase.ask"),
        condition: "true",
        action: "ir.trigger|call_webhook",
        webhook_url: "http://127.0.0.1/",
      }),
      /no records/,
    );
    await refused(clerk.model("ir.trigger").search([]));
  });

  for (
    const [column, value, cause] of [
      ["condition", encoded(Not(Eval("self.gone", false))), /gone/],
      ["condition", "{", /PYSON|JSON/],
      ["action", "post.parcel|gone", /action/],
    ]
  ) {
    await step(`a broken ${column} stops no change, and one task tells of it`, async () => {
      await trigger({ on_create_: true, on_write_: true, on_delete_: true });
      await site.sql(`update littoral.ir_trigger set ${column} = $1`, value);
      const id = await parcels.make({ name: "a", weight: 11 });
      await parcels.write([id], { weight: 12 });
      await parcels.delete([id]);
      same(await fired(), []);
      const [{ error }, ...more] = await undone();
      assert.match(error, /"Heavy" did not fire/);
      assert.match(error, cause);
      same(more, []);
    });
  }

  await step("the scheduled pass goes by pages, and queues nothing for what is spent", async () => {
    await trigger({ on_time_: true, limit_number: 1 });
    await site.sql(`insert into littoral.post_parcel (create_date, name, weight)
      select now(), n, case when n % 500 = 0 then 11 else 0 end from generate_series(1, 2500) n`);
    const tasks = async () =>
      (await site.sql(
        "delete from littoral.ir_queue where method <> 'trigger_time' returning method",
      )).map(({ method }) => method).sort();
    // The second finds the first under way.
    for (const _ of [1, 2]) {
      await site.run((env) => env.call({ model: "ir.trigger", name: "trigger_time" }, []));
    }
    same(await fired(), [1000, 1500, 2000, 2500, 500].map((name) => `time ${name}`));
    same(await tasks(), ["fire", "fire", "fire", "sweep", "sweep", "sweep"]);
    await runCron(site, PASS);
    same([await fired(), await tasks()], [[], ["sweep", "sweep", "sweep"]]);
  });

  await step("a template is mailed, also for a record that is deleted", async () => {
    const email_template = await admin.model("ir.email.template").make({
      name: "Notice",
      model,
      recipients_pyson: encoded([Eval("self.contact")]),
      subject: "${record.name}",
    });
    await trigger({
      on_create_: true,
      on_delete_: true,
      action: "ir.trigger|send_mail",
      email_template,
    });
    const ids = await parcels.create([{ name: "Tea", weight: 11, contact: "ann@example.org" }, {
      name: "For nobody",
      weight: 11,
    }, { name: "Misspelt", weight: 11, contact: "ann" }]);
    await site.app.drain();
    await parcels.delete(ids);
    await site.app.drain();
    same(
      smtp.take().map(({ envelope, subject }) => [envelope, subject]),
      Array(2).fill([["ann@example.org"], "Tea"]),
    );
    same(await undone(), []);
  });

  await step(
    "a webhook is refused on this machine unless allowed, is signed, and is retried",
    async () => {
      const [calls, statuses] = [[], [500, 302, 204]];
      await using receiver = Deno.serve(
        { hostname: "127.0.0.1", port: 0, onListen() {} },
        async (request) => {
          calls.push({ headers: Object.fromEntries(request.headers), body: await request.text() });
          return new Response(null, { status: statuses.shift(), headers: { location: "/other" } });
        },
      );
      const webhook_url = `http://127.0.0.1:${receiver.addr.port}/hook`;
      const id = await trigger({
        on_create_: true,
        action: "ir.trigger|call_webhook",
        webhook_url,
        webhook_fields: "weight",
      });
      const parcel = await parcels.make({ name: "Thé", weight: 11 });
      await site.app.drain();
      assert.match((await undone())[0].error, /not a public address/);
      same(calls, []);

      await using allowed = new Site(site.url, [post], { WEBHOOK_ALLOW_PRIVATE: "1" });
      await parcels.write([parcel], { weight: 99 });
      for (const count of [1, 2, 3, 3]) same((await hurry(allowed), calls.length), count);
      const secret = await triggers.one(id, "webhook_secret");
      const delivery = calls[0].headers["x-littoral-delivery"];
      for (const { headers, body } of calls) {
        const signature = createHmac("sha256", secret).update(
          `${headers["x-littoral-timestamp"]}.${body}`,
        ).digest("hex");
        same([headers["x-littoral-signature"], headers["x-littoral-delivery"], body], [
          `sha256=${signature}`,
          delivery,
          calls[0].body,
        ]);
      }
      same(JSON.parse(calls[0].body), {
        id: delivery,
        trigger: "Heavy",
        event: "create",
        model: "post.parcel",
        records: [{ id: parcel, rec_name: "Thé", weight: 11 }],
      });
    },
  );

  await step("a write to a model with no trigger takes two round trips", async () => {
    await trigger({ on_write_: true });
    const firings = clerk.model("post.firing");
    const id = await firings.make();
    await firings.write([id], { name: "a" });
    same(site.log.at(-1).round_trips <= 2, true);
  });
});
