import assert from "node:assert/strict";
import { Decimal, defineModule, Eval, expect, extendModel, fields } from "littoral";
import { refused } from "../support/client.ts";
import { problem, restOf } from "../support/rest.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";
import { annex } from "../support/specimen.ts";

const Product = extendModel("shop.product", {
  fields: {
    cost: fields.numeric("Cost", { digits: [18, 2] }),
    permit: fields.char("Permit", { states: { required: Eval("category.parent.name") } }),
    motto: fields.char("Motto", { domain: [["motto", "!=", Eval("category.name", "")]] }),
  },
});
Product.expose("halve", { params: [expect.number], access: "read" }, (_, number) => number / 2);
const extra = defineModule({ name: "extra", depends: [annex], models: [Product] });

suite("ordinary input", [extra], async (test, site) => {
  const user = await site.admin.newUser();
  const rest = restOf(user);
  const [products, orders] = [user.model("shop.product"), user.model("shop.order")];
  const product = await products.make({ name: "Twine" });
  const address = `model/shop.product/${product}`;
  const post = async (body) => (await user.request("/main/rpc/", { method: "POST", body })).json();
  const rpc = (method, params) =>
    post(`{"id": 1, "method": "model.${method}", "params": [${params}, {}]}`);

  test("a JSON number keeps all of its digits", async () => {
    same(
      (await rest.put(address, '{"cost": 9007199254740993.01}')).body.cost,
      "9007199254740993.01",
    );
    await rpc("shop.product.write", `[${product}], {"cost": -123456789012345678}`);
    same(await products.one(product, "cost"), new Decimal("-123456789012345678"));
    const search = (cost) => rpc("shop.product.search", `[["cost", "=", ${cost}]]`);
    same((await search("-123456789012345678")).result, [product]);
    same((await search("-123456789012345679")).result, []);
    await problem(rest.put(address, '{"cost": 1.0000000000000000001}'), 422, /2 decimal places/);
  });

  test("a long number is still a plain one where that is wanted", async () => {
    const tenth = "0.10000000000000001";
    const span = `{"__class__": "timedelta", "seconds": ${tenth}}`;
    const { result } = await rpc(
      "annex.specimen.create",
      `[{"name": "A", "ratio": ${tenth}, "span": ${span}}]`,
    );
    const stored = await user.model("annex.specimen").one(result[0], "ratio", "span");
    same([stored.ratio, stored.span.total("milliseconds")], [0.1, 100]);
    same((await rpc("shop.product.halve", tenth)).result, 0.05);
    same(await post('{"id": 8674665223082153551, "method": "common.server.version"}'), {
      id: Number("8674665223082153551"),
      result: "8.0",
    });
    const stamps = `{"_timestamp": {"shop.product,${product}": 99999999999.0000019}}`;
    const params = `[[${product}], {"stock": 1}, ${stamps}]`;
    same(await post(`{"id": 1, "method": "model.shop.product.write", "params": ${params}}`), {
      id: 1,
      result: null,
    });
  });

  test("zeros beyond a field's digits are dropped, and no others", async () => {
    for (const [given, kept] of [["7.2000000", "7.20"], ["7.2", "7.2"], ["7.000", "7.00"]]) {
      same((await rest.put(address, { cost: given })).body.cost, kept);
    }
    const id = await products.make({ name: "Wire", decimals: 3, price: new Decimal("1.50000") });
    same(await products.one(id, "price"), new Decimal("1.500"));
    await products.write([id], { decimals: 1 });
    same(await products.one(id, "price"), new Decimal("1.5"));
  });

  test("what REST answers can be put back, with or without a change", async () => {
    const { body: { id } } = await rest.post("model/annex.specimen", {
      ...{ name: "Moth", count: 2, ratio: 0.1, amount: "1.50", taste: "sour", tastes: ["sweet"] },
      ...{ day: "2020-02-29", moment: "2020-02-29T10:00:00Z", clock: "10:30:00", span: "P1DT2H" },
      origin: `shop.product,${product}`,
      tags: [["create", [{ name: "Winged" }]]],
    });
    const own = `model/annex.specimen/${id}`;
    await using restrict = new Restrictions(site.admin);
    await restrict.field("annex.specimen", "count", "r");
    for (const query of ["", "?f=name&f=tags&f=rec_name&f=create_uid"]) {
      const { body: read } = await rest.get(own + query);
      const { status, body } = await rest.put(own + query, { ...read, name: `${read.name}s` });
      same(status, 200, body.detail);
      const unsigned = { write_date: 0, write_uid: 0, name: 0, rec_name: 0 };
      same({ ...body, ...unsigned }, { ...read, ...unsigned });
      same(body.name, `${read.name}s`);
    }
    const { body: read } = await rest.get(own);
    await problem(rest.put(own, { ...read, id: id + 1 }), 400, /"ID" .* cannot be written/);
    await problem(rest.put(own, { ...read, count: 3 }), 403, /"Count"/);
  });

  test("a copy takes values for its lines, at any depth", async () => {
    const line = (label) => ({ label, quantity: 5, parts: [["create", [{ name: "Pin" }]]] });
    const order = await orders.make({ lines: [["create", [line("A"), line("B")]]] });
    const [copy] = await orders.copy([order], { "lines.quantity": 0, "lines.parts.name": "Peg" });
    const rowsOf = (id) =>
      orders.export_data([id], ["lines/label", "lines/quantity", "lines/parts/name"]);
    same(await rowsOf(copy), [["A", 0, "Peg"], ["B", 0, "Peg"]]);
    same(await rowsOf(order), [["A", 5, "Pin"], ["B", 5, "Pin"]]);
    await refused(orders.copy([order], { "lines.lable": "C" }), /no field "lable"/);
    await refused(orders.copy([order], { "category.name": "C" }), /has no lines to copy/);
  });

  test("a dotted name in PYSON is followed on the server", async () => {
    const categories = user.model("shop.category");
    const parent = await categories.make({ name: "Poisons" });
    const category = await categories.make({ name: "Baits", parent });
    await products.make({ name: "Free", category: parent, motto: "Baits" });
    await refused(products.make({ name: "Bound", category }), /"Permit" .* needs a value/);
    await refused(products.write([product], { category }), /"Permit"/);
    const bait = await products.make({ name: "Bound", category, permit: "P1" });
    const { message } = await refused(products.write([bait], { motto: "Baits" }));
    assert.match(message, /"Motto" .* does not allow "Baits"/);
  });
});
