import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createApp } from "littoral/server";
import { webClient } from "littoral/web-client";
import { modules } from "../../modules/mod.ts";
import { workerOf } from "../support/business.ts";
import { pagesOf } from "../support/pdf.ts";
import { until } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";
import { Site } from "../support/site.ts";

Deno.test("from a new invoice to its payment", async (t) => {
  await using site = await Site.open(modules, { DEMO: "1" });
  const mails = [];
  const app = createApp({
    modules,
    routes: [webClient],
    variables: { DATABASE_URL: site.url, EMAIL_FROM: "office@chandlery.example" },
    mailTransport: (mail) => Promise.resolve(void mails.push(mail)),
    log: () => {},
  });
  await using _app = { [Symbol.asyncDispose]: () => app.close() };
  await using server = Deno.serve(
    { port: 0, hostname: "127.0.0.1", onListen() {} },
    (request) => app.fetch(request),
  );
  await using screen = await Screen.open(`http://127.0.0.1:${server.addr.port}/`);
  const step = screen.steps(t);
  const [company] = await site.admin.model("company.company").search([]);
  const clerk = await workerOf(site, [company], "invoice.group_invoice");
  const [{ name: product }] = await clerk.model("product.product")
    .search_read([], 0, 1, null, ["name"]);
  const shown = async (name) => await screen.field(name).inputValue();
  let total;

  async function addLine(fill): Promise<void> {
    await screen.click(screen.here.locator(".form-one2many button[title=New]"));
    await fill();
  }

  await step("log in", async () => {
    await screen.logIn(await site.admin.model("res.user").one(clerk.id, "login"));
  });

  await step("write, post, print and mail an invoice", async () => {
    await screen.menu("Invoicing", "Invoices");
    await screen.tool("new_");
    await screen.pick("party", "Kittiwake");
    await addLine(async () => {
      await screen.shoot("invoice new line");
      await screen.pick("product", product);
      await screen.fill({ quantity: "12" });
    });
    await screen.shoot("invoice first line");
    await addLine(() => screen.fill({ description: "Delivery", unit_price: "15" }));
    await screen.click(screen.field("due_date"));
    await screen.shoot("invoice draft");
    total = await shown("total_amount");
    assert(Number(await shown("tax_amount")) > 0);
    await screen.press("Post");
    same([await shown("number"), await shown("total_amount")], ["INV-0024", total]);
    await screen.shoot("invoice posted");

    const [file] = await Promise.all([
      screen.page.waitForEvent("download"),
      screen.choose("print", "Invoice"),
    ]);
    const [page] = await pagesOf(readFileSync(await file.path()), "short");
    assert.match(page, new RegExp(`INV-0024.*Kittiwake.*Delivery.*Total €${total}`));
    if (await screen.page.locator(".modal.in").count()) await screen.press("Close");

    await screen.press("Send");
    assert(await shown("sent_on"));
    await screen.shoot("invoice sent");
    same((await until(() => mails[0])).subject, "Invoice INV-0024");
  });

  await step("enter its payment", async () => {
    await screen.menu("Invoicing", "Invoices");
    await screen.click(screen.here.locator(".nav-tabs a", { hasText: "Posted" }));
    await screen.shoot("invoice list");
    await screen.openRow("INV-0024");
    await screen.press("Pay");
    same(await shown("amount"), total);
    await screen.shoot("invoice pay");
    await screen.press("Pay");
    same(Number(await shown("amount_to_pay")), 0);
    await screen.click(screen.here.locator(".nav-tabs a", { hasText: "Payments" }));
    await screen.shoot("invoice paid");
  });

  await step("see it in the sales, and the overdue ones on the board", async () => {
    await screen.menu("Invoicing", "Sales");
    await screen.shoot("invoice sales");
    assert((await screen.rows()).slice(0, 3).some((row) => row.includes("Kittiwake")));
    await screen.menu("Invoicing", "Overview");
    await screen.here.locator(".bb-bar").first().waitFor({ state: "attached" });
    same((await screen.rows()).length, 2);
    await screen.shoot("invoice board");
  });

  await step("credit an invoice", async () => {
    await screen.menu("Invoicing", "Invoices");
    await screen.click(screen.here.locator(".nav-tabs a", { hasText: "Overdue" }));
    await screen.openRow("INV-0021");
    await screen.shoot("invoice");
    const owed = await shown("total_amount");
    await screen.choose("action", "Make a Credit Note");
    await screen.openRow("Credit note");
    await screen.shoot("invoice credit note");
    await screen.press("Post");
    same([await shown("number"), await shown("total_amount")], ["CN-0001", owed]);
  });
});
