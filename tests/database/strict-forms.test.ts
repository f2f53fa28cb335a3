// The web client saves each field that is not `readonly`, whatever its states say, and also a
// `readonly` one2many. Of a new record it sends them all, and of a saved one those that changed.
import assert from "node:assert/strict";
import { access, Bool, Decimal, defineModel, Eval, extendModel, fields } from "littoral";
import { logIn } from "littoral/client";
import { PASSWORD, refused } from "../support/client.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";
import { desk, onTrade } from "../support/trade.ts";

const BY_HANDLERS = { states: { readonly: true } };
const readOnly = (call, label: string) =>
  refused(call, new RegExp(`"${label}" of .* is read-only`));

const Ticket = defineModel("annex.ticket", {
  string: "Ticket",
  fields: {
    closed: fields.boolean("Closed", { readonly: true }),
    product: fields.many2one("trade.product", "Product", { states: { readonly: Eval("closed") } }),
    price: fields.numeric("Price", BY_HANDLERS),
    tax: fields.integer("Tax", BY_HANDLERS),
    is_free: fields.boolean("Free", BY_HANDLERS),
    reason: fields.char("Reason", { states: { readonly: Bool(Eval("tax", 1)) } }),
    seat: fields.integer("Seat"),
    row: fields.integer("Row", BY_HANDLERS),
    diet: fields.multiselection([["nuts", "No nuts"]], "Diet", BY_HANDLERS),
    tags: fields.many2many("trade.tag", "Tags", {
      through: ["annex.ticket-trade.tag", "ticket", "tag"],
      ...BY_HANDLERS,
    }),
    stubs: fields.one2many("annex.stub", "ticket", "Stubs", { default: () => [{ worth: 3 }] }),
  },
});
Ticket.default("tax", () => 1);
Ticket.onChange("product", ["product"], async (ticket, env) => {
  const product = await ticket.product;
  await env.model("trade.ledger").create([{ name: "Left by a handler" }]);
  const tags = await env.model("trade.tag").search([["name", "=", product?.name ?? ""]]);
  return { price: product?.price ?? null, tags };
});
Ticket.onChangeWith("tax", ["product"], async (ticket) => (await ticket.product)?.tax ?? 1);
// It looks at what is stored, where a value that is being written must not show yet.
Ticket.onChange("seat", ["seat"], async (_ticket, env) => ({
  row: (await env.model("annex.ticket").find([["row", "!=", null]], [["row", "DESC"]]))?.row ?? 1,
}));

const owned = (model) => fields.many2one(model, "Owner", { required: true, ondelete: "CASCADE" });
const Tagging = defineModel("annex.ticket-trade.tag", {
  string: "Tagging",
  fields: { ticket: owned("annex.ticket"), tag: owned("trade.tag") },
});
const Stub = defineModel("annex.stub", {
  string: "Stub",
  accessFrom: "ticket",
  fields: { ticket: owned("annex.ticket"), worth: fields.integer("Worth", BY_HANDLERS) },
});

// A follower of `unit` that also reads a field which users may not.
const Secretive = extendModel("trade.line", {
  fields: {
    margin: fields.integer("Margin"),
    hint: fields.computed(fields.integer("Hint")),
    remark: fields.char("Remark", { states: { invisible: Bool(Eval("hint")) } }),
  },
});
Secretive.compute("hint", { get: () => null });
Secretive.onChangeWith("hint", ["unit", "margin"], ({ margin }) => margin);

const Vendor = defineModel("annex.vendor", {
  string: "Vendor",
  publicName: true,
  fields: { name: fields.char("Name"), terms: fields.char("Terms") },
});
const Supplied = ["annex.ticket", "trade.quote.ask"].map((model) =>
  extendModel(model, {
    fields: { vendor: fields.many2one("annex.vendor", "Vendor"), memo: fields.char("Memo") },
  })
);
Supplied[0].onChange("vendor", ["vendor"], async (form) => ({ memo: (await form.vendor)?.terms }));

const Extras = extendModel("trade.quote.ask", {
  fields: { extras: fields.one2many("trade.quote.term", "quote", "Extras") },
});

const annex = onTrade({
  models: [Ticket, Tagging, Stub, Secretive, Vendor, ...Supplied, Extras],
  data: [
    access("annex.ticket", ["read", "write", "create"]),
    access("trade.line", [], { field: "margin" }),
  ],
});

suite("the forms of a strict module", [annex], async (test, site) => {
  const { clerk, orders, lines, products, customers, tags, saw, drill, sale } = await desk(site);
  const tickets = clerk.model("annex.ticket");
  const friend = await customers.make({ rebate: 4 });
  const EMPTY = { label: "", unit: null, quantity: "1", tax: null, promise: "", delivered: false };
  const sold = (...each) => [["create", each.map((values) => ({ ...EMPTY, ...values }))]];

  test("what handlers put in read-only fields is saved, and nothing else", async () => {
    const { order, line } = await sale();
    await lines.write([line], { product: drill, price: "200.0", tax: 9 });
    same(await lines.one(line, "price", "tax"), { price: new Decimal("200.0"), tax: 9 });
    await readOnly(lines.write([line], { product: saw, price: "1", tax: 5 }), "Price");
    await readOnly(lines.write([line], { product: saw, price: "20", tax: 0 }), "Tax");
    await readOnly(lines.write([line], { price: "20" }), "Price");
    await readOnly(lines.make({ order, product: drill, price: "20" }), "Price");
    await readOnly(orders.write([order], { customer: friend, rebate: 5 }), "Rebate");
    await orders.relay([order], { customer: friend, rebate: 4 });
    await lines.make({ order, product: drill, price: "196" });
  });

  test("a whole new form is saved, with lines that follow it and a sum that follows them", async () => {
    const form = (price, quoted) => ({
      ...{ name: "", held: false, offer: null, express: false, gift: "", credit: null },
      ...{ customer: friend, rebate: 4, quoted },
      lines: sold({ product: saw, price, tax: 5, quantity: "2" }),
    });
    same(await orders.one(await orders.make(form("16", "32")), "total"), new Decimal("32"));
    await readOnly(orders.make(form("16", "0")), "Quoted");
    await readOnly(orders.make(form("15", "30")), "(Price|Quoted)");
  });

  test("a line may have been entered before the rest of the form", async () => {
    const { order } = await sale();
    const values = { customer: friend, rebate: 4, lines: sold({ product: saw, price: "20" }) };
    await orders.write([order], { ...values, quoted: "40" });
    same(await orders.one(order, "total"), new Decimal("40"));
  });

  test("a line that a handler proposes keeps its price, which no other product gets", async () => {
    const offered = (product) => ({
      offer: saw,
      lines: sold({ product, price: "10", quantity: "3" }),
    });
    const order = await orders.make({ ...offered(saw), quoted: "30" });
    same(await orders.one(order, "total"), new Decimal("30"));
    await readOnly(orders.make(offered(drill)), "Price");
    await readOnly(orders.make({ ...offered(saw), offer: null }), "Price");
  });

  test("a read-only list is saved as a handler or its default left it", async () => {
    const fees = (...amounts) => [["create", amounts.map((amount) => ({ amount }))]];
    await readOnly(orders.make({ express: true, fees: fees("1") }), "Fees");
    await readOnly(orders.make({ express: true, fees: fees("7", "7") }), "Fees");
    const order = await orders.make({ express: true, fees: fees("7") });
    const dropped = [["delete", await orders.one(order, "fees")]];
    await readOnly(orders.write([order], { fees: dropped }), "Fees");
    await orders.write([order], { express: false, fees: dropped });
    same(await orders.one(order, "fees"), []);

    const [right, wrong] = await tags.create([{ name: "Saw" }, { name: "Drill" }]);
    await readOnly(tickets.make({ product: saw, tags: [["add", [wrong]]] }), "Tags");
    const ticket = await tickets.make({ product: saw, tags: [["add", [right]]] });
    await tickets.write([ticket], {
      product: drill,
      tags: [["add", [wrong]], ["remove", [right]]],
    });
    await tickets.make({ stubs: [["create", [{ worth: 3 }, { worth: null }]]] });
    await readOnly(tickets.make({ stubs: [["create", [{ worth: 4 }]]] }), "Worth");
  });

  test("an empty value is no change, however the client spells it", async () => {
    const ticket = await tickets.make({ diet: [], is_free: false, reason: "", price: null });
    await tickets.write([ticket], { diet: null, is_free: null, reason: null });
    await readOnly(tickets.write([ticket], { diet: ["nuts"] }), "Diet");
  });

  test("what a handler gives may unlock another field", async () => {
    const exempt = await products.make({ price: "1", tax: 0 });
    await tickets.make({ product: exempt, tax: 0, reason: "Charity" });
    await readOnly(tickets.make({ product: saw, tax: 5, reason: "Charity" }), "Reason");
  });

  test("a field that no user can enter sets off no handler", async () => {
    const product = await products.make({ price: "5", tax: 5 });
    const [open, closed] = await tickets.create(Array(2).fill({ product, price: "5", tax: 5 }));
    await site.run((env) => env.model("annex.ticket").write([closed], { closed: true }));
    await products.write([product], { price: "2", tax: 2 });
    await readOnly(tickets.write([closed], { product, price: "2" }), "Price");
    await readOnly(tickets.write([closed], { tax: 2 }), "Tax");
    await tickets.write([open], { product, price: "2", tax: 2 });
  });

  test("handlers do not see the value in question, and leave nothing behind", async () => {
    const ticket = await tickets.make({ product: saw, price: "20" });
    await readOnly(tickets.write([ticket], { seat: 1, row: 99 }), "Row");
    await tickets.write([ticket], { seat: 1, row: 1 });
    same(await site.admin.model("trade.ledger").search([]), []);
  });

  test("a formula answers for unsaved lines, whatever the form showed before", async () => {
    const { order, line } = await sale();
    const total = async (form) => (await orders.on_change_with(form, ["total"])).total.toNumber();
    const added = { id: -2, quantity: "2", price: "3", amount: "999" };
    same(await total({ id: -1, lines: [added], total: "999" }), 6);
    same(await total({ id: order, lines: [{ id: line, quantity: "3" }, added], total: null }), 66);
    same(await total({ id: order, lines: [] }), 0);
    same(await total({ id: order }), 20);
  });

  test("on_change brings up to date what the form's digits and states read", async () => {
    const unit = await clerk.model("trade.unit").make({ name: "Hour", digits: 1 });
    const product = await products.make({ price: "60", unit });
    const { line } = await sale();
    await site.run((env) => env.model("trade.line").write([line], { margin: 42 }));
    const { unit_digits, hint } = await lines.on_change({ id: line, product }, ["product"]);
    same([unit_digits, hint], [1, null]);
  });

  test("the test form saves what the web client does", async () => {
    const address = { url: "http://littoral.test/main", fetch: site.app.fetch };
    const admin = await logIn(address, "admin", PASSWORD);
    const unit = await admin.model("trade.unit").create({ name: "Hour", digits: 1 });
    const product = await admin.model("trade.product").create({ price: "60", unit });
    const order = await admin.model("trade.order").form();
    await order.set({ customer: friend, express: true, offer: saw });
    const line = await order.add("lines", { product, quantity: "1.5" });
    same([line.values.unit_digits, order.values.total.toNumber()], [1, 94]);
    await order.save();
    same([order.values.fees.length, order.values.quoted.toNumber()], [1, 94]);
    await order.set({ express: false });
    await order.save();
    same(order.values.fees, []);
    await order.press("send");
    await order.set({ name: "Late" });
    await assert.rejects(order.save(), /read-only for this record/);
  });

  const quote = async (held: boolean, change) => {
    const order = await orders.make({ held });
    const wizard = await clerk.wizard("trade.quote", "trade.order", [order]);
    const { defaults } = (await wizard.step()).view;
    await wizard.step("quote", { ask: { ...defaults, ...change(defaults.terms[0]) } });
    return await orders.one(order, "note");
  };

  test("a wizard's form is held in the same way", async () => {
    same(await quote(true, () => ({ author: "me" })), "30,desk,,net5");
    same(await quote(false, () => ({ days: 9, fixed: true })), "9,desk,,net5");
    same(await quote(true, () => ({ product: saw, price: "20" })), "30,desk,20,net5");
    await readOnly(quote(true, () => ({ days: 9 })), "Days");
    await readOnly(quote(true, () => ({ product: saw, price: "2" })), "Price");
  });

  test("and so are its lines", async () => {
    const added = { id: -1, text: "new", weight: 1 };
    same(await quote(false, (term) => ({ terms: [term, added] })), "30,desk,,net5,new1");
    const weighed = (term) => [{ ...term, weight: 6 }, { ...added, weight: 2 }];
    await readOnly(quote(false, (term) => ({ terms: weighed(term) })), "Weight");
    same(
      await quote(false, (term) => ({ product: saw, terms: weighed(term) })),
      "30,desk,,net6,new2",
    );
    await readOnly(quote(true, (term) => ({ terms: [term, added] })), "Terms");
    await readOnly(quote(true, (term) => ({ terms: [{ ...term, text: "gross" }] })), "Terms");
    await readOnly(quote(true, () => ({ terms: [] })), "Terms");
  });

  const noteOf = async (held, context = {}, ask = {}) => {
    const order = await orders.make({ held });
    const on = { active_model: "trade.order", active_id: order, active_ids: [order] };
    const wizard = await clerk.withContext({ ...context, ...on }).wizard("trade.quote");
    await wizard.step();
    await wizard.step("quote", { ask });
    return await orders.one(order, "note");
  };

  test("the context's defaults reach only what the user could enter on a wizard's form", async () => {
    const wishes = { default_price: "1", default_days: 9 };
    same([await noteOf(true, wishes), await noteOf(false, wishes)], [
      "30,desk,,net5",
      "9,desk,,net5",
    ]);
    const extra = { default_extras: [{ text: "free", weight: 7 }] };
    const on = { active_model: "trade.order", active_ids: [await orders.make()] };
    const wizard = await clerk.withContext({ ...extra, ...on }).wizard("trade.quote");
    const [{ text, weight }] = (await wizard.step()).view.defaults.extras;
    same([text, weight], ["free", undefined]);
    await using limits = new Restrictions(site.admin);
    await limits.field("trade.quote.ask", "days", "r");
    same(await noteOf(false, wishes), "30,desk,,net5");
  });

  test("a record with a public name is picked without a right, but not against a rule", async () => {
    const vendor = await site.admin.model("annex.vendor").make({ name: "V", terms: "net" });
    const pick = () => clerk.model("annex.ticket").on_change({ vendor }, ["vendor"]);
    same((await pick()).memo, "net");
    await noteOf(false, {}, { vendor });
    await using limits = new Restrictions(site.admin);
    await limits.rule("annex.vendor", [["id", "!=", vendor]]);
    await refused(pick(), /record rule/);
    await refused(noteOf(false, {}, { vendor }), /record rule/);
    await refused(noteOf(false, { default_vendor: vendor }), /record rule/);
  });

  test("a parent's hidden field is empty for a handler, on the form and at the save", async () => {
    const customer = await clerk.model("trade.customer").make({ rebate: 7 });
    const order = await orders.make({ customer, rebate: 7 });
    const lines = clerk.model("trade.line");
    const id = await lines.make({ order });
    await using limits = new Restrictions(site.admin);
    await limits.field("trade.order", "rebate", "");
    for (const form of [{ order }, { id }, { order: { id: order } }]) {
      same(String((await lines.on_change({ ...form, product: saw }, ["product"])).price), "20");
    }
    const save = (price) =>
      orders.write([order], { lines: [["create", Array(2).fill({ product: saw, price })]] });
    await readOnly(save("13"), "Price");
    await save("20");
    await lines.write([id], { product: saw, price: "20" });
  });
});
