import assert from "node:assert/strict";
import { Eval } from "littoral";
import { refused } from "../support/client.ts";
import { tablesHolding } from "../support/database.ts";
import { MailServer } from "../support/mail-server.ts";
import { encoded, hurry, modelId, post, runCron } from "../support/post-office.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const [ANN, BOB, CY] = ["ann", "bob", "cy"].map((name) => `${name}@example.org`);

Deno.test("mail", async (t) => {
  await using smtp = await MailServer.start();
  // Only drains send, so that each step knows when mail has left.
  const variables = { QUEUE_WORKER: "1" };
  await using site = await Site.open([post], { ...variables, ...smtp.variables });
  const { admin } = site;
  const clerk = await admin.newUser();
  await admin.model("res.user").write([clerk.id], {
    email: "clerk@example.org",
    signature: "<Me>",
  });
  const [parcels, outbox] = [clerk.model("post.parcel"), admin.model("ir.email")];
  const parcel = await parcels.make({ name: "Tea" });
  const left = async () => (await hurry(site), smtp.take());
  const last = async (...names) => outbox.one((await outbox.search([], 0, 1))[0], ...names);
  const send = (
    to,
    {
      cc = "",
      bcc = "",
      subject = "Hello",
      files = [],
      about = ["post.parcel", parcel],
      attachments = [],
    } = {},
  ) =>
    clerk.model("ir.email").send(to, cc, bcc, subject, "<b>Hi</b>", files, about, [], attachments);
  const template = async (values) =>
    admin.model("ir.email.template").make({
      name: "Notice",
      model: await modelId(admin, "post.parcel"),
      ...values,
    });
  const addressed = (name, value) =>
    admin.model("party.party").make({
      name,
      contact_mechanisms: [["create", [{ type: "email", value }]]],
    });

  await t.step("a user's mail has their name, signature and files, and hides Bcc", async () => {
    const bytes = new Uint8Array([0, 255, 10, 13]);
    const kept = await clerk.model("ir.attachment").make({
      name: "kept.bin",
      data: bytes,
      resource: `post.parcel,${parcel}`,
    });
    const id = await send(`Ann <${ANN}>`, {
      cc: BOB,
      bcc: CY,
      files: [["é.bin", bytes]],
      attachments: [kept],
    });
    same(await outbox.one(id, "state", "sent_at"), { state: "waiting", sent_at: null });
    const [mail, ...more] = await left();
    same([mail.envelope, more], [[ANN, BOB, CY], []]);
    same(mail.from.value, [{ name: "Clerk", address: "clerk@example.org" }]);
    assert.match(mail.raw, /^Sender: Desk <desk@example.org>/m);
    assert(!mail.raw.includes(CY));
    assert.match(mail.html, /^<b>Hi<\/b>.*&#60;Me&#62;/s);
    assert.match(mail.text, /^Hi\s+--\s+<Me>/);
    same(mail.attachments.map(({ filename, content }) => [filename, [...content]]), [["é.bin", [
      ...bytes,
    ]], ["kept.bin", [...bytes]]]);
    same(await clerk.model("ir.email").one(id, "state", "message_id", "user"), {
      state: "sent",
      message_id: mail.messageId,
      user: "Clerk",
    });
  });

  await t.step("a call that is rolled back sends nothing", async () => {
    const before = await outbox.search_count([]);
    await refused(parcels.announce([parcel], { to: ANN }, true), /Called off/);
    same([await left(), await outbox.search_count([])], [[], before]);
  });

  await t.step("what is no address is refused", async () => {
    for (const to of ["ann", `${ANN} ${BOB}`, "a@b@c"]) {
      await refused(send(to), /not an e-mail address/);
    }
    await refused(send(""), /needs a recipient/);
    await refused(
      parcels.announce([parcel], { to: { address: `${ANN}, ${BOB}` } }, false),
      /not an e-mail address/,
    );
  });

  await t.step(
    "a server that is down loses nothing, even if the record goes meanwhile",
    async () => {
      await smtp.stop();
      const passing = await parcels.make();
      await parcels.announce([passing], { to: ANN }, false);
      await site.app.drain();
      const { state, error, next_attempt } = await last("state", "error", "next_attempt");
      same([state, /ECONNREFUSED/.test(error), next_attempt !== null], ["waiting", true, true]);
      await parcels.delete([passing]);
      await smtp.listen();
      same((await left()).map(({ envelope }) => envelope), [[ANN]]);
      same(await last("state", "error"), { state: "sent", error: null });
    },
  );

  await t.step("a recipient who is put off gets it later, and the others only once", async () => {
    smtp.refusals.set(BOB, 451);
    await send(`${ANN}, ${BOB}`);
    const [first] = await left();
    same([first.envelope, await last("state", "pending")], [[ANN], {
      state: "waiting",
      pending: BOB,
    }]);
    same(await left(), []);
    smtp.refusals.clear();
    same((await left()).map(({ envelope, messageId }) => [envelope, messageId]), [[
      [BOB],
      first.messageId,
    ]]);
    same([await last("state"), await left()], ["sent", []]);
  });

  await t.step(
    "one who is refused for good fails it, until an administrator sends it again",
    async () => {
      smtp.refusals.set(BOB, 550);
      const id = await send(`${ANN}, ${BOB}`);
      same((await left()).map(({ envelope }) => envelope), [[ANN]]);
      smtp.refusals.clear();
      same([await last("state"), await left()], ["failed", []]);
      assert.match(await last("error"), /^bob@example.org: .*550 Not here/);
      await refused(clerk.model("ir.email").retry([id]));
      await outbox.retry([id]);
      await outbox.retry([id]);
      same((await left()).map(({ envelope }) => envelope), [[BOB]]);
    },
  );

  await t.step("a mail that is stopped does not leave", async () => {
    await outbox.give_up([await send(ANN)]);
    same([await left(), await last("state")], [[], "failed"]);
  });

  await t.step("a change of rights in mid-send does not repeat it", async () => {
    smtp.beforeAnswer = () => admin.model("res.group").make({ name: crypto.randomUUID() });
    await send(ANN);
    same([(await left()).length, await left()], [1, []]);
    smtp.beforeAnswer = () => {};
  });

  await t.step("with no server it waits, and leaves once there is one", async () => {
    await using bare = new Site(site.url, [post]);
    await bare.serving(clerk).model("post.parcel").announce([parcel], { to: ANN }, false);
    await runCron(bare, "ir.cron|clean_up");
    same(await last("state", "sent_at"), { state: "waiting", sent_at: null });
    assert.match(await last("error"), /No mail server/);
    await runCron(site, "ir.cron|clean_up");
    same([smtp.take().length, await last("state")], [1, "sent"]);
  });

  await t.step("an app's own transport gets it, and again if it throws", async () => {
    const given = [];
    const mailTransport = (mail) =>
      given.push(mail) > 1 ? Promise.resolve() : Promise.reject(new Error("Busy"));
    await using own = new Site(site.url, [post], { ...variables, ...smtp.variables }, {
      mailTransport,
    });
    await parcels.announce([parcel], { to: ANN, bcc: BOB }, false);
    await hurry(own);
    assert.match(await last("error"), /Busy/);
    await hurry(own);
    same([given[1], await last("state"), smtp.take()], [given[0], "sent", []]);
    const { from, to, recipients, text } = given[0];
    same([from.address, to, recipients, text], ["desk@example.org", [{ name: "", address: ANN }], [
      ANN,
      BOB,
    ], "It is here."]);
  });

  await t.step("values stay text in bodies, subjects and names", async () => {
    const odd = `"Eve" <${CY}>, <i>\${1 + 1}</i> \\`;
    const id = await parcels.make({ name: odd, party: await addressed(odd, ANN) });
    const notice = await template({
      recipients: "party",
      subject: "On ${record.name}",
      body:
        '#if record.weight == 0\n<p title="${record.name}">${record.name}</p>\n#end\n#for n in [1, 2]\n${n}\n#end',
    });
    const { to, subject, body } = await clerk.model("ir.email.template").get(notice, id);
    assert.doesNotMatch(body, /<i>|"Eve|<cy/);
    assert.match(body, /\$\{1 \+ 1\}.*<\/p>\s+1\s+2\s*$/s);
    await send(to.join(", "), { subject });
    const [mail] = await left();
    same([mail.envelope, mail.to.value, mail.subject], [
      [ANN],
      [{ name: odd, address: ANN }],
      `On ${odd}`,
    ]);

    const broken = `A\r\nBcc: ${CY}`;
    await parcels.announce([id], {
      to: { name: broken, address: ANN },
      subject: broken,
      text: odd,
      files: [{ name: broken, content: new Uint8Array(1) }],
    }, false);
    const [other] = await left();
    same([other.envelope, other.text.trim(), other.subject], [[ANN], odd, `A Bcc: ${CY}`]);
    assert.doesNotMatch(other.raw, /^Bcc:/m);
  });

  await t.step(
    "a template is checked as it is saved, and only administrators write one",
    async () => {
      for (
        const values of [
          { body: "#if record.name\nx" },
          { body: "#end" },
          { subject: "${record.}" },
          { recipients_pyson: "[" },
          { recipients_pyson: encoded([Eval("self.gone")]) },
        ]
      ) {
        await refused(template(values));
      }
      await refused(
        clerk.model("ir.email.template").make({
          name: "Mine",
          model: await modelId(admin, "post.parcel"),
        }),
      );
      same((await parcels.view_toolbar_get()).emails.map(({ name }) => name), ["Notice"]);
    },
  );

  await t.step("rules hold for mails, their files, templates and addresses", async () => {
    const party = await addressed("Hidden", "hidden@example.org");
    const id = await parcels.make({ name: "Secret", party, contact: BOB });
    const about = ["post.parcel", id];
    const mail = await send(ANN, { about, files: [["secret.txt", new Uint8Array(1)]] });
    await left();
    const [mails, templates] = [clerk.model("ir.email"), clerk.model("ir.email.template")];
    const [byLink, byPyson, byText] = [
      await template({ recipients: "party" }),
      await template({ recipients_pyson: encoded([Eval("self.contact")]) }),
      await template({ body: "${record.contact}" }),
    ];
    const seen = async () => [
      await mails.search_count([["id", "=", mail]]),
      await clerk.model("ir.attachment").search_count([["name", "=", "secret.txt"]]),
    ];
    const told = async () =>
      [
        (await templates.get(byLink, id)).to,
        (await templates.get_default(...about)).to,
        (await mails.complete("hidden@", 5)).map(([, address]) => address)[0],
      ].flat();
    same([await seen(), await told()], [[1, 1], Array(3).fill("Hidden <hidden@example.org>")]);
    same((await templates.get(byPyson, id)).to, [BOB]);
    await refused(mails.write([mail], { subject: "Other" }));
    await refused(mails.delete([mail]));
    await refused(mails.make({ subject: "Forged" }));

    await using restrictions = new Restrictions(admin);
    await restrictions.rule("party.contact_mechanism", [["type", "!=", "email"]]);
    same(await told(), Array(3).fill(undefined));
    await restrictions.field("post.parcel", "contact", "");
    for (const each of [byPyson, byText]) await refused(templates.get(each, id), /Contact/);
    await restrictions.rule("post.parcel", [["name", "!=", "Secret"]]);
    same(await seen(), [0, 0]);
    await refused(templates.get(byLink, id));
    await refused(templates.get_default(...about));
    await refused(send(ANN, { about }));
  });

  await t.step("a mail about no record is for administrators alone", async () => {
    await parcels.announce([parcel], {
      to: ANN,
      subject: "Loose",
      about: null,
      files: [{ name: "loose", content: new Uint8Array(1) }],
    }, false);
    await left();
    const seen = async (client) => [
      await client.model("ir.email").search_count([["subject", "=", "Loose"]]),
      await client.model("ir.attachment").search_count([["name", "=", "loose"]]),
    ];
    same([await seen(admin), await seen(clerk)], [[1, 1], [0, 0]]);
  });

  await t.step("erasing a party erases its chat, mails and notifications", async () => {
    const party = await addressed("Zebedee", "Zebedee@example.org");
    const [chat, channel] = [clerk.model("ir.chat.channel"), `party.party,${party}`];
    await chat.subscribe(channel, "admin");
    await chat.subscribe_email(channel, "zebedee@example.org");
    await chat.post(channel, "Zebedee rang", "public");
    await left();
    await send("Zebedee@example.org", {
      about: ["party.party", party],
      files: [["Zebedee.txt", new Uint8Array(1)]],
    });
    const holding = await tablesHolding(site.url, "ebedee");
    for (
      const table of [
        "ir_email",
        "ir_attachment",
        "ir_chat_message",
        "ir_chat_follower",
        "res_notification",
      ]
    ) {
      assert(holding.includes(table), table);
    }
    await admin.model("party.party").write([party], { active: false });
    const wizard = await admin.wizard("party.erase", "party.party", [party]);
    await wizard.step();
    await wizard.step("erase", { ask: { party } });
    same([await tablesHolding(site.url, "ebedee"), await left()], [[], []]);
  });
});
