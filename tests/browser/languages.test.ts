import assert from "node:assert/strict";
import { PASSWORD } from "../support/client.ts";
import { newDatabase } from "../support/database.ts";
import { Server } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";

Deno.test("a clerk who reads French", async (t) => {
  await using server = await Server.start(["start"], {
    DATABASE_URL: await newDatabase(),
    DEMO: "1",
  });
  await using screen = await Screen.open(server.visitor.base);
  const admin = await server.visitor.login();
  await admin.model("res.user").create([{ name: "Maud", login: "maud", password: PASSWORD }]);
  const step = screen.steps(t);

  await step("switch to French", async () => {
    await screen.logIn("maud");
    await screen.userMenu("Preferences");
    await screen.shoot("preferences");
    same(await screen.field("company_filter").inputValue(), '"one"');
    await screen.field("language").selectOption({ label: "Français" });
    await screen.press("OK");
    await screen.page.locator("#menu").getByText("Bibliothèque").waitFor();
  });

  await step("labels and dates are French", async () => {
    const [author] = await admin.model("library.author").search([]);
    await admin.model("library.author").write([author], {
      name: "Wren Halloway",
      birth_date: "1901-02-23",
    });
    await screen.menu("Bibliothèque", "Auteurs");
    await screen.openRow("Wren Halloway");
    await screen.shoot("author in french");
    same(await screen.here.getByLabel("Date de naissance").first().inputValue(), "23/02/1901");
  });

  await step("translate a category's name", async () => {
    await screen.menu("Tiers", "Catégories");
    await screen.openRow("Friends");
    await screen.click(screen.here.locator(".form-char button"));
    const french = screen.here.locator(".form-group", { hasText: "Français" });
    await screen.click(french.getByRole("button"));
    await french.locator("input").fill("Amis");
    await screen.shoot("translate dialog");
    await screen.press("Valider");
    same(await screen.field("name").inputValue(), "Amis");
    await screen.shoot("category translated");
    same(await admin.model("party.category").search_count([["name", "=", "Friends"]]), 1);
  });

  await step("open an earlier revision of a party", async () => {
    const parties = admin.model("party.party");
    await parties.write(await parties.search([["name", "=", "Hettie Varga"]]), {
      name: "Hettie Marlow",
    });
    await screen.menu("Tiers", "Tiers");
    await screen.openRow("Hettie Marlow");
    await screen.shoot("party");
    await screen.choose("tab", "révisions");
    const revisions = screen.here.locator("select#revision");
    await revisions.selectOption({ index: await revisions.locator("option").count() - 1 });
    assert.match(await revisions.innerText(), /\d\d\/\d\d\/\d{4}/);
    await screen.shoot("revisions");
    await screen.press("Valider");
    await screen.shoot("earlier party");
    same(await screen.field("name").inputValue(), "Hettie Varga");
  });
});
