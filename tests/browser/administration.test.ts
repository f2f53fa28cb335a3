import assert from "node:assert/strict";
import { Client } from "../support/client.ts";
import { newDatabase } from "../support/database.ts";
import { Server } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";

Deno.test("the administration", async (t) => {
  await using server = await Server.start(["start"], {
    DATABASE_URL: await newDatabase(),
    MODULES: "company",
  });
  await using screen = await Screen.open(server.visitor.base);
  const admin = await server.visitor.login();
  const step = screen.steps(t);
  await screen.logIn();

  await step("a rule is read in words, and edited as code", async () => {
    await screen.menu("Administration", "Access", "Record Rules");
    await screen.shoot("rules");
    await screen.openRow("Sequence: The user's companies");
    await screen.openRow("Company in companies or Company is empty");
    await screen.fill({ domain: '[["create_uid", "=", Eval("user_id")]]' });
    await screen.shoot("rule domain");
    same(await screen.field("condition").inputValue(), "Created by = user_id");
    await screen.press("Discard changes");
  });

  await step("the menu's entries unfold", async () => {
    await screen.menu("Administration", "User Interface", "Menu Entries");
    assert(!await screen.row("Users").count());
    await screen.click(screen.row("Administration").locator(".expander"));
    await screen.shoot("menu entries");
    assert(await screen.row("Users").count());
  });

  await step("a model lists its fields, and there is no New", async () => {
    await screen.menu("Administration", "Models", "Models");
    assert(await screen.here.locator(".toolbar button#new_").isDisabled());
    await screen.openRow("company.company");
    await screen.shoot("model");
    assert.match(await screen.row("many2one").innerText(), /party\.party/);
  });

  await step("an ordinary user makes a key, and sees its secret", async () => {
    const clerk = await admin.newUser();
    await screen.userMenu("Logout");
    await screen.logIn(await admin.model("res.user").one(clerk.id, "login"));
    await screen.menu("My Account", "New API Key");
    await screen.fill({ name: "Till" });
    await screen.press("Create");
    await screen.shoot("new key");
    const bearer = `Bearer ${await screen.field("secret").inputValue()}`;
    await screen.press("Close");
    await screen.menu("My Account", "My API Keys");
    assert.match((await screen.rows()).join(), /^Till /);
    const till = new Client(server.visitor.base, undefined, bearer);
    same((await till.model("res.user").get_preferences(false)).name, "Clerk");
  });
});
