import {
  access,
  Decimal,
  defineModel,
  defineModule,
  Eval,
  extendModel,
  fields,
  Greater,
} from "littoral";
import { refused } from "../support/client.ts";
import { problem, restOf } from "../support/rest.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { shop } from "../support/shop.ts";
import { suite } from "../support/site.ts";
import { desk, onTrade, Order, trade } from "../support/trade.ts";

const ALL = ["read", "write", "create", "delete"];
const readOnly = (call, label: string) =>
  refused(call, new RegExp(`"${label}" of .* is read-only`));
const byButtons = (call) => refused(call, /Only buttons change the field "State"/);

suite("a strict module", [trade], async (test, site) => {
  const { clerk, orders, lines, parts, products, customers, tags, saw, drill, sale } = await desk(
    site,
  );
  const rest = restOf(clerk);

  test("a model with no access row is shut, but lines and links follow their owner", async () => {
    await refused(clerk.model("trade.ledger").search([]), /may not read/);
    await refused(clerk.model("trade.ledger").make(), /may not create/);
    await site.admin.model("trade.ledger").make();

    const tag = await tags.make();
    const { order, line, part } = await sale(undefined, { tags: [["add", [tag]]] });
    same(await orders.one(order, "tags"), [tag]);
    await refused(clerk.model("trade.order-trade.tag").make({ order, tag }), /may not create/);
    const stranger = await site.admin.newUser();
    await refused(stranger.model("trade.line").write([line], { label: "x" }), /record rule/);
    await refused(stranger.model("trade.part").read([part], ["name"]), /record rule/);
    await orders.delete([order]);
    same(await parts.search([["id", "=", part]]), []);
  });

  test("only buttons move a workflow, whoever asks and by whatever route", async () => {
    const { order } = await sale();
    await byButtons(orders.write([order], { state: "sent" }));
    await byButtons(orders.make({ state: "sent" }));
    await byButtons(site.admin.model("trade.order").make({ state: "sent" }));
    await byButtons(orders.copy([order], { state: "sent" }));
    await byButtons(orders.relay([order], { state: "sent" }));
    await byButtons(tags.make({ orders: [["create", [{ state: "sent" }]]] }));
    await byButtons(orders.import_data(["name", "state"], [["Imported", "sent"]]));
    await byButtons(orders.import_data(["id", "state"], [[String(order), "sent"]]));
    await problem(rest.post("model/trade.order", { state: "sent" }), 403, /Only buttons/);
    await orders.send([order]);
    await problem(rest.put(`model/trade.order/${order}`, { state: "draft" }), 403, /Only buttons/);
    same(await orders.one(order, "state"), "sent");
    same((await orders.fields_get(["state"])).state.readonly, true);
  });

  test("a readonly field takes no value from a client, at any depth", async () => {
    const { order, line, part } = await sale();
    await readOnly(orders.write([order], { number: "1" }), "Number");
    await readOnly(orders.write([order], { note: "a" }, [order], { origin: null }), "Origin");
    await readOnly(orders.make({ origin: "web" }), "Origin");
    await readOnly(orders.relay([order], { number: "1" }), "Number");
    await readOnly(orders.copy([order], { number: "1" }), "Number");
    await readOnly(orders.copy([order], { "lines.parts.serial": "1" }), "Serial");
    await readOnly(orders.write([order], { lines: [["copy", [line], { cost: "1" }]] }), "Cost");
    await readOnly(orders.write([order], { fees: [["create", [{ amount: "1" }]]] }), "Fees");
    for (const change of [["create", [{ serial: "1" }]], ["write", [part], { serial: "1" }]]) {
      const values = { lines: [["write", [line], { parts: [change] }]] };
      await readOnly(orders.write([order], values), "Serial");
    }
    await readOnly(orders.import_data(["name", "lines/cost"], [["Imported", "1"]]), "Cost");
    await problem(rest.put(`model/trade.line/${line}`, { cost: "1" }), 403, /read-only/);
    same(await orders.one(order, "number", "note"), { number: null, note: null });
  });

  test("the context's defaults reach no read-only field", async () => {
    const wishing = (context) => clerk.withContext(context).model("trade.order");
    const bold = wishing({ default_state: "sent", default_number: "1", default_price: "1" });
    const order = await bold.make({ lines: [["create", [{}]]] });
    const [line] = await orders.one(order, "lines");
    same(await orders.one(order, "state", "number"), { state: "draft", number: null });
    same(await lines.one(line, "price"), null);
    // As the web client asks when a view brings new fields.
    same(await bold.default_get(["state", "number"], {}), { state: "draft" });
    await readOnly(wishing({ default_rebate: 9 }).make(), "Rebate");
    same(await orders.one(await wishing({ default_name: "Wish" }).make(), "name"), "Wish");
  });

  test("a value that does not change is passed over", async () => {
    const tag = await tags.make();
    const { order, line } = await sale("send", { tags: [["add", [tag]]] });
    await orders.write([order], {
      ...{ note: "Kept", name: "First", state: "sent", number: "", customer: null, fees: [] },
      lines: [["add", [line]], ["write", [line], { price: "20.00", quantity: "1" }]],
      tags: [["set", [tag]]],
    });
    await orders.import_data(["id", "name", "state", "number"], [
      [String(order), "First", "sent", ""],
    ]);
    const { body } = await rest.get(`model/trade.order/${order}`);
    same((await rest.put(`model/trade.order/${order}`, body)).status, 200);
    await orders.make({ state: "draft", origin: "desk", rebate: 0, quoted: null });
    same(await orders.one(order, "note"), "Kept");
  });

  test("a copy starts afresh, but for the read-only fields that say `copy`", async () => {
    const { order, line } = await sale();
    await site.run(async (env) => {
      await env.model("trade.line").write([line], { cost: "3" });
      await env.model("trade.order").write([order], { origin: "web", fees: [["create", [{}]]] });
    });
    await orders.post([order]);
    const [copy] = await orders.copy([order]);
    const { lines: [copied], ...values } = await orders.one(
      copy,
      ...["state", "number", "origin", "name", "fees", "lines"],
    );
    same(values, { state: "draft", number: null, origin: "web", name: "First", fees: [] });
    same(await lines.one(copied, "cost", "price"), { cost: null, price: new Decimal("20") });
  });

  test("states.readonly holds for the record as it is", async () => {
    const [sent, draft] = [await sale("send"), await sale()];
    await readOnly(orders.write([draft.order, sent.order], { name: "Other" }), "Name");
    await readOnly(orders.relay([sent.order], { name: "Other" }), "Name");
    await readOnly(orders.import_data(["id", "name"], [[String(sent.order), "Other"]]), "Name");
    await problem(rest.put(`model/trade.order/${sent.order}`, { name: "Other" }), 403);
    same(await orders.one(draft.order, "name"), "First");
    await site.run((env) => env.model("trade.order").write([sent.order], { name: "By code" }));
    same(await orders.one(sent.order, "name"), "By code");
  });

  test("a read-only list takes no operation", async () => {
    const [tag, other] = await tags.create([{}, {}]);
    const [{ order, line }, draft] = [await sale("send", { tags: [["add", [tag]]] }), await sale()];
    for (
      const operation of [
        ["create", [{}]],
        ["write", [line], { label: "x" }],
        ["write", [line], { order: draft.order }],
        ["write", [line], { parts: [["create", [{}]]] }],
        ["delete", [line]],
        ["delete_all"],
        ["copy", [line]],
        ["add", [draft.line]],
      ]
    ) await readOnly(orders.write([order], { lines: [operation] }), "Lines");
    for (const operation of [["add", [other]], ["remove", [tag]], ["set", []]]) {
      await readOnly(orders.write([order], { tags: [operation] }), "Tags");
    }
  });

  test("its lines are held when they are changed directly, at any depth", async () => {
    const { order, line, part } = await sale("send");
    await readOnly(lines.write([line], { label: "x" }), "Lines");
    await readOnly(lines.make({ order }), "Lines");
    await readOnly(clerk.withContext({ default_order: order }).model("trade.line").make(), "Lines");
    await readOnly(lines.copy([line]), "Lines");
    await readOnly(lines.delete([line]), "Lines");
    await readOnly(parts.write([part], { name: "x" }), "Lines");
    await readOnly(parts.make({ line }), "Lines");
    await readOnly(parts.delete([part]), "Lines");
    await orders.delete([order]);
  });

  test("and when they are changed through another list", async () => {
    const [tag, other] = await tags.create([{}, {}]);
    const { order, line } = await sale("send", { tags: [["add", [tag]]] });
    for (
      const operation of [
        ["write", [line], { label: "x" }],
        ["delete", [line]],
        ["remove", [line]],
        ["create", [{ order }]],
        ["copy", [line]],
      ]
    ) await readOnly(products.write([saw], { lines: [operation] }), "Lines");
    await readOnly(tags.write([other], { orders: [["add", [order]]] }), "Tags");
    await readOnly(tags.write([tag], { orders: [["remove", [order]]] }), "Tags");
  });

  test("a line moves only between lists that are open", async () => {
    const [sent, from, to] = [await sale("send"), await sale(), await sale()];
    await readOnly(lines.write([sent.line], { order: to.order }), "Lines");
    await readOnly(lines.write([from.line], { order: sent.order }), "Lines");
    await readOnly(parts.write([from.part], { line: sent.line }), "Lines");
    await readOnly(orders.write([to.order], { lines: [["add", [sent.line]]] }), "Lines");
    const away = { lines: [["write", [from.line], { order: sent.order }]] };
    await readOnly(orders.write([from.order], away), "Lines");
    await orders.write([to.order], { held: true, lines: [["add", [from.line]]] });
    same(await lines.one(from.line, "order"), to.order);
  });

  test("one record's list does not reach the lines of another in the same write", async () => {
    const [sent, draft] = [await sale("send"), await sale()];
    const harmless = { lines: [["write", [sent.line], {}]] };
    for (const operation of [["write", [sent.line], { quantity: "9" }], ["delete", [sent.line]]]) {
      const writing = orders.write([draft.order], { lines: [operation] }, [sent.order], harmless);
      await refused(writing, /a line of another record/);
    }
    const other = await sale();
    const both = { lines: [["delete", [draft.line, other.line]]] };
    await orders.write([draft.order, other.order], both);
    same(await orders.one(other.order, "lines"), []);
  });

  test("values may be entered in any order", async () => {
    const { order, line } = await sale();
    const change = (quantity) => [["write", [line], { quantity }], ["create", [{ quantity }]]];
    await orders.write([order], { held: true, name: "Before", lines: change("2") });
    await readOnly(orders.write([order], { held: true, name: "During" }), "Name");
    await orders.write([order], { name: "After", lines: change("3"), held: false });
    same(await orders.one(order, "name", "total"), { name: "After", total: new Decimal("60") });
    await orders.make({ held: true, name: "New", lines: [["create", [{ quantity: "2" }]]] });
  });

  test("a state reads the form that holds a line", async () => {
    const { order, line, part } = await sale();
    await readOnly(parts.write([part], { rush: true }), "Rush");
    const promising = [["write", [line], { promise: "Monday" }], ["create", [{ promise: "Soon" }]]];
    await readOnly(lines.write([line], { promise: "Monday" }), "Promise");
    await readOnly(lines.make({ order, promise: "Monday" }), "Promise");
    await readOnly(orders.write([order], { lines: promising }), "Promise");
    await orders.write([order], { lines: promising, express: true });
    await lines.write([line], { promise: "Friday" });
    await lines.make({ order, promise: "Friday" });
    same(await lines.one(line, "promise"), "Friday");
  });

  test("a state follows a dotted name", async () => {
    const [good, bad] = await customers.create([{}, { blocked: true }]);
    const order = await orders.make({ customer: bad });
    await readOnly(orders.write([order], { credit: 5 }), "Credit");
    await orders.write([order], { credit: 5, customer: good });
    same(await orders.one(order, "credit"), 5);
  });

  test("a state reads a formula, which counts the lines that come with the write", async () => {
    const { order, line } = await sale();
    const bought = (product, price) => [["create", [{ product, price }]]];
    await readOnly(orders.write([order], { gift: "Pen" }), "Gift");
    await readOnly(orders.make({ gift: "Pen", lines: bought(saw, "20") }), "Gift");
    await readOnly(orders.make({ gift: "Pen", lines: bought(saw, "200") }), "(Gift|Price)");
    await orders.make({ gift: "Pen", lines: bought(drill, "200") });
    await orders.write([order], { gift: "Pen", lines: [["write", [line], { quantity: "5" }]] });
    await orders.write([order], { gift: "Cap" });
    same(await orders.one(order, "gift"), "Cap");
  });

  test("a state reads a list, which may be emptied and filled again", async () => {
    const { order, line } = await sale(undefined, { currency: "EUR" });
    await readOnly(orders.write([order], { currency: "CHF" }), "Currency");
    await orders.write([order], { currency: "CHF", lines: [["create", [{}]], ["delete", [line]]] });
    same(await orders.one(order, "currency"), "CHF");
  });

  test("a button's states are checked", async () => {
    const customer = await customers.make();
    const [draft, sent] = [await sale(), await sale("send", { customer })];
    await refused(orders.remind([sent.order, draft.order]), /"Remind" cannot be pressed now/);
    await refused(orders.send([sent.order]), /"Send" cannot be pressed now/);
    await problem(rest.post(`model/trade.order/${draft.order}/remind`), 422, /cannot be pressed/);
    same(await orders.remind([sent.order]), "reminded");
    await customers.write([customer], { blocked: true });
    await refused(orders.remind([sent.order]), /cannot be pressed now/);
  });

  test("under a rule, a read takes one round trip and a write two", async () => {
    const { order, part } = await sale(undefined, { customer: await customers.make() });
    await orders.write([order], { express: true });
    const trips = async (call) => (await call, site.log.at(-1).round_trips);
    same({
      read: await trips(orders.read([order], ["name", "total", "_write", "lines._delete"])),
      free: await trips(orders.write([order], { note: "a" })),
      lockable: await trips(orders.write([order], { name: "b", state: "draft" })),
      dotted: await trips(orders.write([order], { credit: 1 })),
      line: await trips(parts.write([part], { rush: true })),
    }, { read: 1, free: 2, lockable: 2, dotted: 2, line: 2 });
  });
});

const Crate = defineModel("annex.crate", {
  string: "Crate",
  fields: {
    weight: fields.computed(fields.integer("Weight")),
    items: fields.one2many("annex.item", "crate", "Items", {
      states: { readonly: Greater(Eval("weight", 0), 10) },
    }),
  },
});
Crate.compute("weight", { sql: (crate) => crate.items.sum((item) => item.weight) });

const Item = defineModel("annex.item", {
  string: "Item",
  accessFrom: "crate",
  fields: {
    crate: fields.many2one("annex.crate", "Crate"),
    weight: fields.integer("Weight"),
  },
});

const Stamped = extendModel("shop.order", {
  fields: { stamp: fields.char("Stamp", { readonly: true }) },
});
Stamped.button("stamp_it", { string: "Stamp", states: { invisible: true } }, () => {});

const owned = (model) => fields.many2one(model, "Owner", { required: true, ondelete: "CASCADE" });
const Loan = defineModel("annex.loan", {
  string: "Loan",
  fields: {
    customer: owned("trade.customer"),
    unit: owned("trade.unit"),
    due: fields.integer("Due"),
  },
});
const Borrower = extendModel("trade.customer", {
  fields: {
    borrowed: fields.many2many("trade.unit", "Borrowed", {
      through: ["annex.loan", "customer", "unit"],
    }),
  },
});
const Delivery = extendModel("trade.order", {
  fields: {
    delivered: fields.one2many("trade.line", "order", "Delivered", {
      filter: [["delivered", "=", true]],
      copy: false,
    }),
    pending: fields.one2many("trade.line", "order", "Pending", {
      states: Order.fields.lines.states,
      copy: false,
    }),
  },
});
const Settings = defineModel("annex.settings", {
  string: "Settings",
  kind: "singleton",
  fields: {
    closed: fields.integer("Closed until", { readonly: true }),
    rate: fields.integer("Rate", { states: { readonly: Greater(Eval("closed", 0), 0) } }),
    cap: fields.integer("Cap"),
    note: fields.char("Note"),
  },
});
const Sign = defineModel("annex.sign", {
  string: "Sign",
  fields: {
    name: fields.char("Name", { translate: true, final: true }),
    seal: fields.char("Seal", { translate: true, readonly: true, default: "none" }),
  },
});

const annex = onTrade({
  depends: [trade, shop],
  models: [Crate, Item, Stamped, Loan, Borrower, Delivery, Settings, Sign],
  data: ["crate", "settings", "sign"].map((name) => access(`annex.${name}`, ALL)),
});
const loose = defineModule({
  name: "loose",
  depends: [annex],
  models: [extendModel("trade.tag", { fields: { mark: fields.char("Mark", { readonly: true }) } })],
});

suite("strict modules among others", [loose], async (test, site) => {
  const { clerk, orders, customers, sale } = await desk(site);

  test("a closed list holds against another list of the same lines", async () => {
    const { order, line } = await sale("send");
    for (
      const change of [["delete", [line]], ["create", [{}]], ["write", [line], { label: "x" }]]
    ) {
      await readOnly(orders.write([order], { delivered: [change] }), "Lines");
    }
    const open = await sale();
    await readOnly(orders.write([order], { delivered: [["add", [open.line]]] }), "Lines");
    await orders.write([open.order], { delivered: [["create", [{}]]] });
    // Lists that close together are judged together.
    await orders.write([open.order], { held: true, pending: [["create", [{}]]] });
    same((await orders.one(open.order, "lines")).length, 3);
  });

  test("a cascade keeps to the rights and rules of a link that holds more than its ends", async () => {
    const units = clerk.model("trade.unit");
    const [customer, unit] = [await customers.make(), await units.make()];
    await site.admin.model("annex.loan").make({ customer, unit, due: 100 });
    await using limits = new Restrictions(site.admin);
    await limits.model("annex.loan", "r");
    await refused(units.delete([unit]), /may not delete/);
    await limits.lift();
    await limits.rule("annex.loan", [["due", "=", 0]], "d");
    await refused(customers.delete([customer]), /record rule/);
    await limits.lift();
    await units.delete([unit]);

    await limits.model("trade.order-trade.tag", "rc");
    const tag = await clerk.model("trade.tag").make();
    await orders.delete([await orders.make({ tags: [["add", [tag]]] })]);
  });

  test("a copy makes no lines in a list without the right to create", async () => {
    const { order } = await sale();
    await using limits = new Restrictions(site.admin);
    await limits.field("trade.order", "lines", "rw");
    await refused(orders.copy([order], { "lines.label": "mine" }), /may not/);
    same(await orders.one((await orders.copy([order]))[0], "lines"), []);
  });

  test("deleting a singleton resets only what the user could edit", async () => {
    const kept = { closed: 2026, rate: 5, cap: 9 };
    await site.run((env) => env.model("annex.settings").write([1], { ...kept, note: "x" }));
    await using limits = new Restrictions(site.admin);
    await limits.field("annex.settings", "cap", "r");
    const settings = clerk.model("annex.settings");
    await settings.delete([1]);
    same(await settings.one(1, "closed", "rate", "cap", "note"), { ...kept, note: null });
    await site.run((env) => env.model("annex.settings").delete([1]));
    same(await settings.one(1, "closed"), null);
  });

  test("an import's language columns are held as the creation is", async () => {
    const signs = clerk.model("annex.sign");
    await using limits = new Restrictions(site.admin);
    await limits.rule("annex.sign", [["name", "!=", "Barred"]], "c");
    for (const code of ["en", "fr"]) {
      await readOnly(signs.import_data(["name", `seal:lang=${code}`], [["A", "forged"]]), "Seal");
    }
    const french = clerk.withContext({ language: "fr" }).model("annex.sign");
    await refused(
      french.import_data(["name", "name:lang=en"], [["Bon", "Barred"]]),
      /règle d’accès/,
    );
    await signs.import_data(["name", "name:lang=fr"], [["Exit", "Sortie"]]);
    same(await french.export_data(await signs.search([]), ["name"]), [["Sortie"]]);
  });

  test("a list deletes a line that belongs to nobody, by that line's own rights", async () => {
    const products = clerk.model("trade.product");
    const { line } = await sale(undefined, { lines: [["create", [{}]]] });
    await products.write([await products.make()], { lines: [["delete", [line]]] });
    same(await clerk.model("trade.line").search([["id", "=", line]]), []);
  });

  test("a list is judged as it was before its line changed", async () => {
    const [crates, items] = [clerk.model("annex.crate"), clerk.model("annex.item")];
    const crate = await crates.make();
    const item = await items.make({ crate, weight: 11 });
    await readOnly(items.write([item], { weight: 1 }), "Items");
    await readOnly(items.delete([item]), "Items");
    const light = await items.make({ crate: await crates.make(), weight: 1 });
    await items.write([light], { weight: 12 });
    same(await items.one(light, "weight"), 12);
  });

  test("what a strict module adds or owns is held, and the rest is not", async () => {
    const orders = clerk.model("shop.order");
    const order = await orders.make({ state: "sent" });
    await readOnly(orders.write([order], { stamp: "x" }), "Stamp");
    await refused(orders.stamp_it([order]), /cannot be pressed now/);
    await readOnly(clerk.model("trade.tag").make({ mark: "x" }), "Mark");
    same(await orders.send([order]), null);
    same(await orders.one((await orders.copy([order]))[0], "state"), "draft");
    await orders.write([order], { state: "draft" });
    same(await orders.one(order, "state"), "draft");
  });
});
