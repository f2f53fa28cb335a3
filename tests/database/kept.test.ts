import assert from "node:assert/strict";
import { access, defineModel, defineModule, fields, sql } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { ALL, inFrench, owned } from "../support/firms.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const kept = (field) => fields.computed(field, { kept: true });

const Ware = defineModel("kept.ware", {
  string: "Ware",
  fields: { name: fields.char("Name", { translate: true }), price: fields.integer("Price") },
});
const Order = defineModel("kept.order", {
  string: "Order",
  fields: {
    state: fields.selection([["open", "Open"], ["sent", "Sent"], ["done", "Done"]], "State", {
      default: "open",
    }),
    lines: fields.one2many("kept.line", "order", "Lines"),
    total: kept(fields.integer("Total")),
  },
  workflow: {
    field: "state",
    transitions: [["open", "sent"], ["sent", "open"], ["sent", "done"]],
    frozen: ["sent", "done"],
  },
});
const Line = defineModel("kept.line", {
  string: "Line",
  accessFrom: "order",
  fields: {
    order: owned("kept.order"),
    ware: fields.many2one("kept.ware", "Ware"),
    label: kept(fields.char("Label")),
    price: kept(fields.integer("Price")),
  },
});
Order.compute("total", { sql: ({ lines }) => lines.sum(({ price }) => price) });
Line.compute("label", { sql: ({ ware }) => ware.name });
Line.compute("price", { sql: ({ ware }) => sql`${ware.price}` });
for (const transition of ["open", "sent", "done"]) {
  Order.button(`to_${transition}`, { string: transition, transition });
}

const keeping = defineModule({
  name: "keeping",
  depends: [res],
  models: [Ware, Order, Line],
  data: [access("kept.ware", ALL), access("kept.order", ALL)],
});

suite("kept formulas", [keeping], async (test, site) => {
  const user = await site.admin.newUser();
  const [wares, orders, lines] = ["ware", "order", "line"].map((each) =>
    user.model(`kept.${each}`)
  );
  async function order(price, values = {}) {
    const ware = await wares.make({ name: "Rope", price });
    const id = await orders.make({ lines: [["create", [{ ware }]]], ...values });
    const [line] = await orders.one(id, "lines");
    return { id, line, change: (values, by = wares) => by.write([ware], values) };
  }

  test("they hold from freezing to thawing, in reads and searches", async () => {
    const { id, change } = await order(5);
    await orders.to_sent([id]);
    await change({ price: 7 });
    same([await orders.one(id, "total"), await orders.search([["total", "=", 5]])], [5, [id]]);
    await orders.to_open([id]);
    same(await orders.one(id, "total"), 7);
    await orders.to_sent([id]);
    await change({ price: 9 });
    await orders.to_done([id]);
    same(await orders.one(id, "total"), 7);
    const [copy] = await orders.copy([id], { state: "open" });
    same(await orders.one(copy, "total"), 9);
  });

  test("an empty value is kept, and so is that of a record which is made frozen", async () => {
    const ware = await wares.make({});
    const id = await site.run(async (env) =>
      (await env.model("kept.order").create([{ state: "sent", lines: [["create", [{ ware }]]] }]))[
        0
      ]
        .id
    );
    await wares.write([ware], { price: 3 });
    same(await lines.one((await orders.one(id, "lines"))[0], "price"), null);
  });

  test("a text is kept in each language", async () => {
    const french = await inFrench(site, user);
    const { id, line, change } = await order(1);
    await change({ name: "Corde" }, french.model("kept.ware"));
    await french.model("kept.order").to_sent([id]);
    await change({ name: "Twine" });
    await change({ name: "Ficelle" }, french.model("kept.ware"));
    same(await lines.one(line, "label"), "Rope");
    same(await french.model("kept.line").one(line, "label"), "Corde");
  });

  test("no client stores a value of its own", async () => {
    const { id } = await order(2);
    const kept_values = '{"total": "1"}';
    await assert.rejects(orders.write([id], { kept_values }), { kind: "UserError" });
    await assert.rejects(orders.make({ kept_values }), { kind: "UserError" });
  });

  test("only a formula in SQL can be kept", async () => {
    const Wrong = defineModel("kept.wrong", {
      string: "Wrong",
      fields: { size: kept(fields.integer("Size")) },
    });
    Wrong.compute("size", { get: () => 1 });
    const wrong = defineModule({ name: "wrong", depends: [keeping], models: [Wrong] });
    await using other = new Site(site.url, [wrong]);
    await assert.rejects(other.migrate(), /can be kept/);
  });
});
