import assert from "node:assert/strict";
import { Client, PASSWORD, refused } from "../support/client.ts";
import { tablesHolding } from "../support/database.ts";
import { MailServer } from "../support/mail-server.ts";
import { hurry } from "../support/post-office.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";
import { res } from "../../modules/res/mod.ts";

const passwordIn = ({ text }) => /password is: (\S+)/.exec(text)[1];

Deno.test("a forgotten password", async (t) => {
  await using smtp = await MailServer.start();
  await using site = await Site.open([res], {
    ...smtp.variables,
    QUEUE_WORKER: "1",
    CLIENT_ADDRESS_HEADER: "x-real-ip",
  });
  const { admin, visitor } = site;
  const users = admin.model("res.user");
  const ask = (login, client = visitor) => client.send("common.db.reset_password", login, "en");
  const left = async () => (await hurry(site), smtp.take());
  const newUser = async (values = {}) => {
    const client = await admin.newUser();
    await users.write([client.id], { email: "ann@example.org", ...values });
    return { client, id: client.id, login: await users.one(client.id, "login") };
  };
  const mailed = async (login) => (await ask(login), passwordIn((await left())[0]));

  await t.step("every login gets the same answer, for the same work", async () => {
    const all = [await newUser(), await newUser({ email: null }), await newUser({ active: false })];
    await ask("first");
    const answers = [];
    for (const login of ["nobody", ...all.map(({ login }) => login)]) {
      answers.push([await ask(login), site.log.at(-1).round_trips]);
    }
    same(answers, Array(4).fill([null, answers[0][1]]));
    same((await left()).length, 1);
  });

  await t.step("the answer does not wait for the task", async () => {
    await using inline = new Site(site.url, [res], smtp.variables);
    const { login } = await newUser();
    await ask(login, inline.visitor);
    same(inline.log.filter(({ task }) => task), []);
    assert(passwordIn(await smtp.next()));
  });

  await t.step("it works beside the old one, is stored nowhere, and comes once a day", async () => {
    const { id, login, client } = await newUser();
    const password = await mailed(login);
    same([(await visitor.login(login, password)).id, (await visitor.login(login)).id], [id, id]);
    await refused(visitor.login("admin", password), /wrong/, 401);
    same(await tablesHolding(site.url, password), []);
    assert(!JSON.stringify(site.log).includes(password));
    same(await client.model("ir.email").search([]), []);
    await ask(login);
    same(await left(), []);

    await site.sql(
      "update littoral.ir_session_reset set expires_at = expires_at - interval '24 hours'",
    );
    await refused(visitor.login(login, password), /wrong/, 401);
    assert.notEqual(await mailed(login), password);
  });

  await t.step(
    "a new password ends it, for a program that sends it with each call too",
    async () => {
      const { login } = await newUser();
      const password = await mailed(login);
      const program = new Client(
        visitor.base,
        site.app.fetch,
        `Basic ${btoa(`${login}:${password}`)}`,
      );
      await program.model("res.user").get_preferences(true);
      await (await visitor.login(login, password)).model("res.user").set_preferences({
        password: "a new password",
      });
      await refused(visitor.login(login, password), /wrong/, 401);
      await refused(program.model("res.user").get_preferences(true), /wrong/, 401);
    },
  );

  await t.step("a mail that has waited takes no password to a former address", async () => {
    const { id, login } = await newUser({ email: "old@example.org" });
    smtp.refusals.set("old@example.org", 451);
    await ask(login);
    await left();
    await users.write([id], { email: "new@example.org" });
    const password = await mailed(login);
    smtp.refusals.clear();
    const [late] = await left();
    await refused(visitor.login(login, passwordIn(late)), /wrong/, 401);
    await visitor.login(login, password);
  });

  await t.step("only administrators have the button, which sends at any time", async () => {
    const { id, login, client } = await newUser();
    const first = await mailed(login);
    await refused(client.model("res.user").reset_password([id]));
    await users.reset_password([id]);
    await visitor.login(login, passwordIn((await left())[0]));
    await refused(visitor.login(login, first), /wrong/, 401);
  });

  await t.step("with no mail server, the request is refused", async () => {
    await using bare = new Site(site.url, [res]);
    await refused(ask("admin", bare.visitor), /Ask an administrator/, 501);
  });

  await t.step("an address has 100 requests and failed logins in 5 minutes", async () => {
    const from = (header, peer = "192.0.2.200", app = site.app) =>
      new Client(visitor.base, (request) => {
        request.headers.set("x-real-ip", header);
        return app.fetch(request, { remoteAddr: { hostname: peer } });
      });
    const busy = from("2001:db8::1");
    for (let count = 0; count < 99; count++) await ask("nobody", busy);
    await busy.login();
    await refused(busy.login("nobody", PASSWORD), /wrong/, 401);
    for (const client of [busy, from("2001:db8::2"), from("192.0.2.1, 2001:db8::1")]) {
      await refused(ask("nobody", client), /this address/, 429);
      await refused(client.login(), /this address/, 429);
    }
    await from("2001:db8:1::1").login();

    // Unless the setting names it, the header is the caller's own word.
    await using direct = new Site(site.url, [res]);
    await refused(from("192.0.2.1", "2001:db8::1", direct.app).login(), /this address/, 429);
    await from("2001:db8::1", "192.0.2.1", direct.app).login();

    await site.sql(
      "update littoral.ir_session_attempt set expires_at = expires_at - interval '5 minutes'",
    );
    await busy.login();
  });
});
