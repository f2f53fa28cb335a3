import assert from "node:assert/strict";
import { product } from "../../modules/product/mod.ts";
import { cli } from "../support/process.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

suite("the base modules' data", [product], (test, site) => {
  const { admin } = site;
  const nameOf = async (model, code, language) => {
    const records = admin.withContext({ language }).model(model);
    return await records.one((await records.search([["code", "=", code]]))[0], "name");
  };

  test("the demo has a company, whose products have prices and French names", async () => {
    const { company } = await admin.model("res.user").get_preferences(true);
    const [rope] = await admin.withContext({ company, language: "fr" }).model("product.product")
      .search_read([["code", "=", "ROPE"]], 0, null, null, ["name", "list_price_used"]);
    same([rope.name, String(rope.list_price_used)], ["Corde de chanvre", "3.40"]);
  });

  test("commands and the console have their user's company, but not the language", async () => {
    await admin.model("res.user").set_preferences({ language: "fr" });
    const variables = { DATABASE_URL: site.url };
    const input =
      `const [rope] = await env.model("product.template").search([["code", "=", "ROPE"]])
      console.log([rope.name, await rope.list_price].join())`;
    for (
      const { out, err } of await Promise.all([
        cli(["export", "product.template", "--fields", "name,list_price"], variables),
        cli(["cli", "console"], variables, { input }),
      ])
    ) assert.match(out + err, /^Hemp rope,3\.40?\r?$/m);
    await admin.model("res.user").set_preferences({ language: "en" });
  });

  test("load-iso adds what is missing, and leaves what users have changed", async () => {
    const countries = admin.model("country.country");
    await countries.write(await countries.search([["code", "=", "BE"]]), { name: "Home" });
    await countries.write(await countries.search([["code", "=", "US"]]), { active: false });
    const load = async () => {
      const { out, err } = await cli(["cli", "load-iso"], { DATABASE_URL: site.url });
      same(err, "");
      return out;
    };
    assert.match(await load(), /243 countries and 5\d{3} subdivisions.*176 currencies/s);
    assert.match(await load(), / 0 countries and 0 subdivisions.* 0 currencies/s);
    same(await nameOf("country.country", "BE", "en"), "Home");
    same(await nameOf("country.country", "ES", "de"), "Spanien");
    same(await nameOf("currency.currency", "CHF", "fr"), "Franc suisse");
    const paris = [["code", "=", "FR-75C"], ["parent.code", "=", "FR-IDF"]];
    same(await admin.model("country.subdivision").search_count(paris), 1);
    const yen = [["code", "=", "JPY"], ["digits", "=", 0], ["rounding", "=", 1]];
    same(await admin.model("currency.currency").search_count(yen), 1);
  });
}, { DEMO: "1" });
