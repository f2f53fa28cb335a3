import assert from "node:assert/strict";
import { convertPrice, convertQuantity, product } from "../../modules/product/mod.ts";
import { answer, d, idOf, named, newCompany, workerOf } from "../support/business.ts";
import { refused } from "../support/client.ts";
import { Proxy } from "../support/proxy.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

suite("product", [product], async (test, site) => {
  const { admin } = site;
  const [north, south] = [await newCompany(admin, "North"), await newCompany(admin, "South")];
  const keeper = await workerOf(site, [north, south], "product.group_product_admin");
  const clerk = await workerOf(site, [south]);
  const [templates, variants, uoms] = ["template", "product", "uom"]
    .map((name) => keeper.model(`product.${name}`));
  const [unit, kilogram, gram] = await Promise.all(
    ["unit", "kilogram", "gram"].map((name) => idOf(site, `product.uom_${name}`)),
  );
  const inSouth = keeper.withContext({ company: south });
  async function make(values = {}, ...lines) {
    const template = await templates.make({
      name: "Rope",
      default_uom: kilogram,
      products: [["create", lines]],
      ...values,
    });
    return [template, ...await templates.one(template, "products")];
  }
  const codes = async (ids) => (await variants.read(ids, ["code"])).map(({ code }) => code);

  test("units are declared, and then the users'", async () => {
    same(await uoms.search_count([]), 35);
    same(await uoms.one(unit, "rounding", "digits"), { rounding: 1, digits: 0 });
    await uoms.write([gram], { symbol: "gr", digits: 3 });
    await site.migrate();
    same([await uoms.get_symbol(gram, 1), await uoms.get_digits(gram)], [["gr", 1], [null, 3]]);
  });

  test("a unit's size is final, and its factor and rate agree", async () => {
    const dozen = { name: "Dozen", symbol: "dz", category: await uoms.one(unit, "category") };
    same(await uoms.on_change({ id: -1, rate: 12 }, ["rate"]), { factor: 0.083333333333 });
    for (const [factor, rate] of [[12, 0.08], [0, 0], [-1, -1]]) {
      await refused(uoms.make({ ...dozen, factor, rate }), /inverse/);
    }
    const id = await uoms.make({ ...dozen, factor: 12, rate: 0.083333333333 });
    const category = await uoms.one(gram, "category");
    for (const values of [{ factor: 2, rate: 0.5 }, { category }, { digits: 1, rounding: 0.1 }]) {
      await refused(uoms.write([id], values));
    }
    await refused(uoms.write([id], { rounding: 0.001 }), /Rounding/);
    await site.run(async (env) => {
      const [from, to, other] = await env.model("product.uom").browse([id, unit, gram]);
      same([convertQuantity(0.375, from, to), convertPrice(d("6.00"), from, to)], [
        d("4"),
        d("0.5"),
      ]);
      assert.throws(() => convertQuantity(1, from, other), /converted/);
    });
  });

  test("a variant's code follows both of its parts, and is unique while active", async () => {
    const [template, ...ids] = await make({ code: "R " }, {}, { suffix_code: "1 " });
    same((await codes(ids)).sort(), ["R", "R 1"]);
    await refused(variants.make({ template, suffix_code: "1" }), /this code/);
    const old = await variants.make({ template, suffix_code: "1", active: false });
    await templates.write([template], { code: "S" });
    same(await codes([...ids, old]), ["S", "S1", "S1"]);
    same(await variants.one(ids[1], "rec_name"), "[S1] Rope");
    await refused(variants.write([old], { code: "X" }));
    await refused(variants.write([old], { template: (await make())[0] }));
    await templates.write([template], { code: null });
    same(await codes(ids), [null, "1"]);
    await templates.delete([template]);
  });

  test("a variant shows its template's fields, and is hidden with it", async () => {
    const identifiers = [["create", [{ type: "ean", code: "4006381333931" }]]];
    const [template, id] = await make({ name: "Tar", code: "T", consumable: true }, {
      identifiers,
    });
    same(await variants.search([["consumable", "=", true], ["name", "=", "Tar"]]), [id]);
    for (const text of ["T", "Tar", "4006381333931"]) {
      same([await named(variants, text), await named(templates, text)], [[id], [template]]);
    }
    same((await variants.on_change({ id: -1, template }, ["template"])).default_uom, kilogram);
    await refused(variants.write([id], { name: "Pitch" }));
    await templates.write([template], { active: false, code: "U" });
    same([await named(variants, "Tar"), await variants.search_count([["id", "=", id]])], [[], 0]);
    same(await named(keeper.withContext({ active_test: false }).model("product.product"), "U"), [
      id,
    ]);
  });

  test("only goods are consumable, and a service's cost is fixed", async () => {
    await refused(make({ type: "service", consumable: true }), /Consumable/);
    await refused(make({ type: "service", cost_price_method: "average" }), /Cost method/);
    const settings = keeper.model("product.configuration");
    await settings.write([1], { default_cost_price_method: "average" });
    same(await templates.one((await make())[0], "cost_price_method"), "average");
    const form = { id: -1, type: "service" };
    same((await templates.on_change(form, ["type"])).cost_price_method, "fixed");
    await settings.write([1], { default_cost_price_method: "fixed" });
  });

  test("prices are by company, keep their scale, and convert", async () => {
    const [template, id] = await make({ list_price: d("2.50") }, { cost_price: d("1.2000") });
    const prices = (context) =>
      keeper.withContext(context).model("product.product")
        .one(id, "list_price", "list_price_uom", "cost_price_uom").then(Object.values);
    same(await prices({ uom: unit }), [null, d("2.50"), d("1.2000")]);
    same(await prices({ uom: gram }), [null, d("0.0025"), d("0.0012")]);
    same(await prices({ company: south }), [null, null, d("0")]);
    same(await prices({ company: null }), [null, null, null]);
    same(await templates.one(template, "cost_price"), d("1.2000"));
    const nowhere = keeper.withContext({ company: null }).model("product.product");
    await refused(nowhere.write([id], { list_price: d("1") }));
    await nowhere.write([id], { list_price: null });
    await refused(variants.write([id], { list_price: d("1.00001") }));
    await variants.make({ template });
    same(await templates.one(template, "cost_price"), null);
  });

  test("a copy of a template has its variants and every company's prices, but no codes", async () => {
    const [template, first] = await make(
      { code: "C", list_price: d("3") },
      { suffix_code: "1", cost_price: d("1"), identifiers: [["create", [{ code: "X" }]]] },
      { suffix_code: "2" },
    );
    await inSouth.model("product.product").write([first], { list_price: d("9") });
    const [copy] = await templates.copy([template]);
    const ids = await templates.one(copy, "products");
    same(await codes(ids), [null, null]);
    const prices = (user) =>
      user.model("product.product").one(ids[0], "list_price_used", "cost_price").then(
        Object.values,
      );
    same([await prices(keeper), await prices(inSouth)], [[d("3"), d("1")], [d("9"), d("0")]]);
  });

  test("no route or context shows a user another company's prices", async () => {
    const secret = d("7654.321");
    const [template, id] = await make({ list_price: secret }, { cost_price: secret });
    const names = ["list_price_used", "cost_price", "cost_price_uom", "template.list_price"];
    async function answers(user, context) {
      const there = user.withContext(context);
      const records = there.model("product.product");
      const rest = `/main/rest/model/product.product/${id}?f=cost_price`;
      const calls = [
        records.read([id], names),
        records.search_read([["id", "=", id]], 0, null, null, names),
        records.export_data([id], ["cost_price"]),
        records.on_change_with({ id: -1, template, list_price: null }, ["list_price_used"]),
        records.search([["cost_price", "=", secret]]).then((ids) => ids.length && secret),
        there.model("product.template").read([template], ["cost_price", "products.cost_price"]),
        there.request(rest, { headers: { "x-tryton-context": JSON.stringify(context) } })
          .then((response) => response.text()),
      ];
      const all = await Promise.all(calls.map((call) => call.catch(String)));
      return all.map((each) => JSON.stringify(each).includes("7654.321"));
    }
    same(await answers(keeper, { company: north }), Array(7).fill(true));
    for (const company of [north, String(north), [north], null]) {
      const context = { company, companies: [north], _check_access: false };
      same(await answers(clerk, context), Array(7).fill(false));
    }
    await refused(clerk.model("ir.property").search_read([]), /may not/);
    await refused(clerk.model("product.product").write([id], { cost_price: secret }), /may not/);
    const outsider = await workerOf(site, [south], "product.group_product_admin");
    await refused(
      outsider.withContext({ company: north }).model("product.template")
        .write([template], { list_price: d("1") }),
    );
  });

  test("identifiers are compacted on forms, and checked", async () => {
    const [, product] = await make({}, {});
    const identifiers = keeper.model("product.identifier");
    const typed = (type) => identifiers.on_change_with({ id: -1, type, code: "1-2 3" }, ["code"]);
    same(await typed("isbn"), { code: "123" });
    same((await typed("mpn")).code ?? "1-2 3", "1-2 3");
    for (const [type, code] of [["ean", "73513537"], ["isbn", "080442957X"], ["brand", "?"]]) {
      await identifiers.make({ product, type, code });
    }
    for (const [type, code] of [["ean", "73513538"], ["ean", "0"], ["isbn", "4006381333931"]]) {
      await refused(identifiers.make({ product, type, code }), /not a valid/);
    }
  });

  test("a replaced variant is deactivated, by the wizard or each day", async () => {
    const [, source, destination] = await make({}, {}, {});
    const replace = (user, destination) =>
      answer(user, "product.product.replace", "product.product", source, { destination });
    await refused(replace(clerk, destination), /may not/);
    for (const values of [{ type: "service" }, { default_uom: unit }]) {
      await refused(replace(keeper, (await make(values, {}))[1]));
    }
    await replace(keeper, destination);
    const state = () => variants.one(source, "active", "replaced_by");
    same(await state(), { active: false, replaced_by: destination });
    await variants.write([source], { active: true });
    await site.sql(
      "update littoral.ir_cron set next_call = '2020-01-01' where method = $1",
      "product.product|deactivate_replaced",
    );
    await site.app.drain();
    same(await state(), { active: false, replaced_by: destination });
  });

  test("configured sequences fill empty codes", async () => {
    for (const name of ["template", "product", "category"]) {
      const sequence_type = await idOf(site, `product.sequence_type_${name}`);
      const id = await admin.model("ir.sequence").make({ name, prefix: name[0], sequence_type });
      await keeper.model("product.configuration").write([1], { [`${name}_sequence`]: id });
    }
    same(await codes((await make({}, {}, { suffix_code: "x" })).slice(1)), ["t1p1", "t1x"]);
    const categories = keeper.model("product.category");
    const id = await categories.make({ name: "B", parent: await categories.make({ name: "A" }) });
    same(await categories.one(id, "rec_name", "code"), { rec_name: "A / B", code: "c2" });
    await refused(categories.write([id], { code: "c1" }), /this code/);
  });

  test("a list of 80 in French, with units and prices, is one round trip", async () => {
    const ids = await inSouth.model("product.template").create(Array.from({ length: 80 }, () => ({
      name: "Sail",
      default_uom: kilogram,
      list_price: d("5.50"),
      products: [["create", [{ cost_price: d("2") }]]],
    })));
    const french = keeper.withContext({ language: "fr" });
    await french.model("product.template").write(ids, { name: "Voile" });
    await french.model("product.uom").write([kilogram], { name: "Kilo" });
    await using proxy = await Proxy.open(site.url);
    await using far = new Site(proxy.url, [product], { DATABASE_POOL: "1" });
    for (const [model, price] of [["product", "list_price_used"], ["template", "list_price"]]) {
      const names = ["rec_name", "name", "default_uom.rec_name", price, "cost_price", "_timestamp"];
      const list = () =>
        far.serving(clerk).withContext({ language: "fr" }).model(`product.${model}`)
          .search_read([["name", "=", "Voile"]], 0, 80, null, names);
      const rows = await list();
      same([rows.length, rows[0]["default_uom."].rec_name, rows[0][price]], [
        80,
        "Kilo",
        d("5.50"),
      ]);
      same(await proxy.count(list), 1);
    }
  });
});
