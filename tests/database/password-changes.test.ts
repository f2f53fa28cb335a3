import { res } from "../../modules/res/mod.ts";
import { Client, PASSWORD, refused } from "../support/client.ts";
import { suite } from "../support/site.ts";

const NEW = "a-second-password";

suite("changing a password", [res], (test, site) => {
  const { admin, visitor } = site;
  const using = (authorization) => new Client(visitor.base, visitor.fetch, authorization);
  const prefer = (client, values) => client.model("res.user").set_preferences(values);
  const newUser = async (groups = []) => {
    const user = await admin.newUser(groups);
    return { user, login: await admin.model("res.user").one(user.id, "login") };
  };
  const logInFrom = (device_cookie, login, password) =>
    visitor.send("common.db.login", login, { password, device_cookie });
  const guessUntilLocked = async (login) => {
    const script = using(`Basic ${btoa(`${login}:an-old-password`)}`);
    for (let guess = 0; guess < 5; guess++) await refused(prefer(script, {}), /./, 401);
    await refused(prefer(script, {}), /Too many/, 429);
  };

  test("an API key cannot change how its user logs in, even an administrator's", async () => {
    const { user, login } = await newUser([await site.run((env) => env.ref("res.group_admin"))]);
    const script = using(`Bearer ${(await user.model("res.user.api_key").issue("Script")).key}`);
    await refused(prefer(script, { password: NEW }), /Log in with your password/);
    for (const values of [{ password: NEW }, { password: null }, { supabase_id: "someone" }]) {
      await refused(script.model("res.user").write([user.id], values), /with your password/);
    }
    await prefer(script, { signature: "By script" });
    await prefer(user, {});
    await visitor.login(login);
  });

  test("an old session must log in again first", async () => {
    const { user, login } = await newUser();
    await site.sql(
      `update littoral.ir_session set expires_at = expires_at - interval '16 minutes'
      where "user" = $1`,
      user.id,
    );
    await refused(prefer(user, { password: NEW }), /Log in again/, 401);
    await prefer(user, { name: "Still here", password: "xxxxxxxxxx" });
    await prefer(await visitor.login(login), { password: NEW });
    await visitor.login(login, NEW);
  });

  test("a new password from an administrator lifts a lock-out", async () => {
    const { user, login } = await newUser();
    await guessUntilLocked(login);
    await admin.model("res.user").write([user.id], { name: "No new password" });
    await refused(visitor.login(login), /Too many/, 429);
    await admin.model("res.user").write([user.id], { password: NEW });
    await visitor.login(login, NEW);
  });

  test("the device that made the change stays known, and no other", async () => {
    const { user, login } = await newUser();
    const elsewhere = await (await visitor.login(login)).model("res.user.device").renew(null);
    const here = await user.model("res.user.device").renew(null);
    await prefer(user, { password: NEW });
    await guessUntilLocked(login);
    await refused(logInFrom(elsewhere, login, NEW), /Too many/, 429);
    await logInFrom(here, login, NEW);
  });

  test("an emptied password in the preferences changes nothing", async () => {
    const { user, login } = await newUser();
    for (const password of ["", null]) await prefer(user, { password });
    await visitor.login(login, PASSWORD);
  });
});
