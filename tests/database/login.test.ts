import assert from "node:assert/strict";
import { res } from "../../modules/res/mod.ts";
import { Client, PASSWORD, refused } from "../support/client.ts";
import { newDatabase } from "../support/database.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

// With a password of its own a site starts empty, so every hash here is the product's.
suite("logins", [res], (test, site) => {
  const { admin, visitor } = site;
  const works = (client) => client.model("res.user").get_preferences(true);
  const basic = (login, password) =>
    new Client(visitor.base, visitor.fetch, `Basic ${btoa(`${login}:${password}`)}`);
  const account = async (
    login,
  ) => (await admin.model("res.user").make({ login, password: PASSWORD }), login);

  test("the server says what it is without a login", async () => {
    const ask = async (
      method,
    ) => (await (await visitor.request("/rpc/", {
      method: "POST",
      body: JSON.stringify({ id: 7, method, params: [] }),
    })).json());
    same([await ask("common.server.version"), await ask("common.db.list")], [{
      id: 7,
      result: "8.0",
    }, { id: 7, result: ["main"] }]);
  });

  test("it asks for the password, and says no more of a wrong one than of an unknown user", async () => {
    same(
      (await refused(visitor.send("common.db.login", "admin", {}, "en"), /./, "LoginException"))
        .args,
      ["password", "Password for admin", "password"],
    );
    const [wrong, unknown] = [
      await refused(visitor.login("admin", "wrong"), /./, 401),
      await refused(visitor.login("nobody"), /./, 401),
    ];
    same(wrong.message, unknown.message);
  });

  test("neither a password nor a token is stored as it is", async () => {
    const token = atob(admin.authorization.slice(8)).split(":")[2];
    const stored = JSON.stringify(
      await site.sql("select * from littoral.ir_session, littoral.res_user"),
    );
    assert(!stored.includes(token) && !stored.includes(PASSWORD) && stored.includes("scrypt$"));
  });

  test("a token works only for its user, until it expires or logs out", async () => {
    const [first, second] = [await admin.newUser(), await admin.newUser()];
    const [login, , token] = atob(first.authorization.slice(8)).split(":");
    await refused(
      works(
        new Client(visitor.base, visitor.fetch, `Session ${btoa(`${login}:${admin.id}:${token}`)}`),
      ),
      /./,
      401,
    );
    await Promise.all([works(first), works(second)]);
    await site.sql(
      `update littoral.ir_session set expires_at = '2000-01-01' where "user" = $1`,
      first.id,
    );
    await second.send("common.db.logout");
    for (const client of [first, second]) {
      await refused(works(client), /Log in again/, 401);
      await refused(client.call("model.no.such.method"), /Log in again/, 401);
    }
  });

  test("guesses are limited across servers, even when they come together", async () => {
    const login = await account("guessed");
    await using other = new Site(site.url, [res]);
    const guesses = await Promise.allSettled(
      Array.from(
        { length: 12 },
        (_, at) => (at % 2 ? visitor : other.visitor).login(login, `guess ${at}`),
      ),
    );
    same(guesses.map(({ reason }) => reason.kind).sort(), [
      ...Array(5).fill(401),
      ...Array(7).fill(429),
    ]);
    await refused(visitor.login(login), /Too many/, 429);
    await refused(works(basic(login, PASSWORD)), /Too many/, 429);
    await site.sql("update littoral.ir_session_attempt set expires_at = '2000-01-01'");
    await visitor.login(login);
  });

  test("a known device cannot be locked out", async () => {
    const login = await account("targeted");
    const device_cookie = await (await visitor.login(login)).model("res.user.device").renew(null);
    for (let guess = 0; guess < 5; guess++) await refused(visitor.login(login, "guess"), /./, 401);
    await refused(
      visitor.send("common.db.login", login, { password: PASSWORD, device_cookie: "forged" }),
      /./,
      429,
    );
    await visitor.send("common.db.login", login, { password: PASSWORD, device_cookie });
  });

  test("Basic checks a password once, and not after it has changed", async () => {
    const login = await account("scripted");
    await works(basic(login, PASSWORD));
    // With the table of attempts out of reach, any further check of the password would fail.
    await site.sql("alter table littoral.ir_session_attempt rename to hidden");
    await admin.model("res.group").make({ name: "Raises the epoch" });
    await works(basic(login, PASSWORD));
    await site.sql("alter table littoral.hidden rename to ir_session_attempt");
    await basic(login, PASSWORD).model("res.user").set_preferences({
      password: "another-password",
    });
    await refused(works(basic(login, PASSWORD)), /./, 401);
    await works(basic(login, "another-password"));
  });
}, { ADMIN_PASSWORD: PASSWORD });

Deno.test("/health gives the cause until the database is reachable and migrated", async () => {
  const health = async (site) => {
    const response = await site.visitor.request("/health");
    return [response.status, (await response.json()).cause];
  };
  await using site = new Site(await newDatabase(), [res]);
  await using lost = new Site(site.url.replace(/\w+$/, "no_such_database"), [res]);
  same(await health(lost), [503, "The database cannot be reached. Try again."]);
  same(await health(site), [503, "The database is not set up: run migrate."]);
  await site.migrate();
  same(await health(site), [200, undefined]);
});
