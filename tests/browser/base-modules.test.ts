import { newDatabase } from "../support/database.ts";
import { d, newCompany } from "../support/business.ts";
import { PASSWORD } from "../support/client.ts";
import { Server } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";

Deno.test("a new business", async (t) => {
  await using server = await Server.start(["start"], {
    DATABASE_URL: await newDatabase(),
    MODULES: "product",
  });
  await using screen = await Screen.open(server.visitor.base);
  const admin = await server.visitor.login();
  await admin.model("country.country").make({ name: "Ireland", code: "IE" });
  const step = screen.steps(t);

  async function switchTo(company: string): Promise<void> {
    await screen.userMenu("Preferences");
    await screen.field("company").selectOption({ label: company });
    await screen.idle();
    await screen.shoot("preferences");
    await screen.press("OK");
  }

  async function prices(): Promise<string[]> {
    await screen.menu("Products", "Variants");
    return (await screen.rows()).map((row) => /[\d.]{4,}/.exec(row)?.[0] ?? "none");
  }

  await step("log in", () => screen.logIn());

  await step("add a currency", async () => {
    await screen.menu("Currencies");
    await screen.tool("new_");
    await screen.fill({ name: "Euro", code: "EUR", symbol: "€" });
    await screen.tool("save");
    await screen.shoot("currency");
  });

  await step("set up a company, and its party on the way", async () => {
    await screen.menu("Companies", "Set Up a Company");
    await screen.shoot("company wizard start");
    await screen.press("Next");
    await screen.field("party").pressSequentially("Chandlery");
    await screen.click(screen.here.locator(".dropdown-menu a", { hasText: "Create" }));
    same(await screen.field("name").inputValue(), "Chandlery");
    await screen.click(screen.here.locator(".modal-footer .btn-primary"));
    await screen.pick("currency", "Euro");
    await screen.fill({ timezone: "Europe/Dublin" });
    await screen.shoot("company wizard");
    await screen.press("Add");
    same((await admin.model("res.user").get_preferences(true))["company.rec_name"], "Chandlery");
    await screen.menu("Companies", "Companies");
    await screen.openRow("Chandlery");
    await screen.shoot("company");
  });

  await step("add a customer with an address and a local phone number", async () => {
    await screen.menu("Parties", "Parties");
    await screen.tool("new_");
    await screen.fill({ name: "Hettie Varga", street: "4 Capstan Lane", city: "Dunmere" });
    await screen.pick("country", "Ireland");
    const contacts = screen.here.locator(".form-one2many", { hasText: "Contacts" });
    await screen.click(contacts.getByRole("button", { name: "New" }));
    await screen.fill({ value: "01 234 5678" });
    await screen.tool("save");
    await screen.shoot("party");
    const [found] = await admin.model("party.party").search_read(
      [["name", "=", "Hettie Varga"]],
      ...[0, 1, null, ["contact_mechanisms.value", "addresses.full_address"]],
    );
    same(found["contact_mechanisms."].map(({ value }) => value), ["+353 1 234 5678"]);
    same(found["addresses."].map((each) => each.full_address), [
      "4 Capstan Lane\nDunmere\nIRELAND",
    ]);
  });

  await step("add a product with a price", async () => {
    await screen.menu("Products", "Products");
    await screen.tool("new_");
    await screen.fill({ name: "Hemp rope", code: "ROPE", list_price: "3.40", cost_price: "1.90" });
    await screen.pick("default_uom", "Kilogram");
    await screen.tool("save");
    await screen.shoot("product");
    same(await prices(), ["3.4000"]);
    await screen.openRow("Hemp rope");
    await screen.shoot("variant");
  });

  await step("another company has prices of its own", async () => {
    const [first] = await admin.model("company.company").search([]);
    const second = await newCompany(admin, "Boatyard");
    const companies = [["add", [first, second]]];
    await admin.model("res.user").write([admin.id], { companies });
    await admin.model("res.user")
      .make({ name: "Clerk", login: "clerk", password: PASSWORD, companies, company: second });
    await switchTo("Boatyard");
    same(await prices(), ["none"]);
    const templates = admin.withContext({ company: second }).model("product.template");
    await templates.write(await templates.search([]), { list_price: d("5") });
  });

  await step("an ordinary user switches company too", async () => {
    await screen.userMenu("Logout");
    await screen.logIn("clerk");
    same(await prices(), ["5.0000"]);
    await screen.click(screen.page.locator("#tablist .close"));
    await switchTo("Chandlery");
    same(await prices(), ["3.4000"]);
  });
});
