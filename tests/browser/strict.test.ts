import { createApp } from "littoral/server";
import { webClient } from "littoral/web-client";
import { same } from "../support/same.ts";
import { Screen } from "../support/screen.ts";
import { Site } from "../support/site.ts";
import { trade } from "../support/trade.ts";

Deno.test("a strict module, on the screen", async (t) => {
  await using site = await Site.open([trade]);
  const variables = { DATABASE_URL: site.url };
  const app = createApp({ modules: [trade], routes: [webClient], variables, log() {} });
  await using _ = { [Symbol.asyncDispose]: () => app.close() };
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, app.fetch);
  await using screen = await Screen.open(`http://127.0.0.1:${server.addr.port}`);
  const model = (name) => site.admin.model(`trade.${name}`);
  const unit = await model("unit").make({ name: "Hour", digits: 1 });
  await model("product").create([
    { name: "Repair", price: "60", tax: 5, unit },
    { name: "Grease", price: "8" },
  ]);
  await model("customer").make({ name: "Ada", rebate: 4 });
  await screen.logIn();

  await screen.steps(t)("what its handlers enter is saved, and then frozen", async () => {
    await screen.menu("Orders");
    await screen.tool("new_");
    await screen.pick("customer", "Ada");
    await screen.pick("offer", "Grease");
    await screen.click(screen.field("express"));
    await screen.click(screen.here.locator(".form-one2many button[title=New]"));
    await screen.pick("product", "Repair");
    // The product's unit allows one digit, which the form knows only from that same on_change.
    await screen.fill({ quantity: "1.54" });
    await screen.press("Add");
    await screen.tool("save");
    const [order] = await model("order").search([]);
    const { total, quoted, rebate, fees } = await model("order")
      .one(order, "total", "quoted", "rebate", "fees");
    same([total.toNumber(), quoted.toNumber(), rebate, fees.length], [88, 88, 4, 1]);

    await screen.press("Post");
    same(await model("order").one(order, "state"), "posted");
    same(await screen.field("name").isEditable(), false);
  });
});
