// A strict module. The screen locks an order that is sent or held, and one that is posted is frozen.
import {
  access,
  Bool,
  Button,
  defineModel,
  defineModule,
  defineWizard,
  Equal,
  Eval,
  expect,
  fields,
  Less,
  menu,
  Not,
  Or,
  rule,
  sql,
  StateTransition,
  StateView,
  UserError,
  view,
  windowAction,
  wizardAction,
} from "littoral";
import { res } from "../../modules/res/mod.ts";

const owned = (model) => fields.many2one(model, "Owner", { required: true, ondelete: "CASCADE" });
const lockedIf = (readonly) => ({ states: { readonly } });
const isClosed = (prefix = "") =>
  Or(Equal(Eval(`${prefix}state`), "sent"), Bool(Eval(`${prefix}held`)));

const CLOSED = lockedIf(isClosed());
/** Clients show such a field read-only, and yet save what a handler puts in it. */
const BY_HANDLERS = lockedIf(true);

const Customer = defineModel("trade.customer", {
  string: "Customer",
  fields: {
    name: fields.char("Name"),
    blocked: fields.boolean("Blocked"),
    rebate: fields.integer("Rebate", { default: 0 }),
  },
});

const Unit = defineModel("trade.unit", {
  string: "Unit",
  fields: { name: fields.char("Name"), digits: fields.integer("Digits") },
});

const Product = defineModel("trade.product", {
  string: "Product",
  fields: {
    name: fields.char("Name"),
    price: fields.numeric("Price"),
    tax: fields.integer("Tax"),
    unit: fields.many2one("trade.unit", "Unit"),
    lines: fields.one2many("trade.line", "product", "Sales", { copy: false }),
  },
});

const Tag = defineModel("trade.tag", {
  string: "Tag",
  fields: {
    name: fields.char("Name"),
    orders: fields.many2many("trade.order", "Orders", {
      through: ["trade.order-trade.tag", "tag", "order"],
    }),
  },
});

const Tagging = defineModel("trade.order-trade.tag", {
  string: "Tagging",
  fields: { order: owned("trade.order"), tag: owned("trade.tag") },
});

export const Order = defineModel("trade.order", {
  string: "Order",
  workflow: {
    field: "state",
    transitions: [["draft", "sent"], ["draft", "posted"], ["posted", "void"], ["void", "draft"]],
    frozen: ["posted", "void"],
    unfrozen: ["note", "lines.delivered"],
  },
  fields: {
    name: fields.char("Name", CLOSED),
    note: fields.char("Note"),
    held: fields.boolean("Held"),
    state: fields.selection(
      [["draft", "Draft"], ["sent", "Sent"], ["posted", "Posted"], ["void", "Void"]],
      "State",
      { required: true, default: "draft" },
    ),
    number: fields.char("Number", { readonly: true }),
    origin: fields.char("Origin", { readonly: true, copy: true, default: "desk" }),
    customer: fields.many2one("trade.customer", "Customer", { ondelete: "CASCADE", ...CLOSED }),
    rebate: fields.integer("Rebate", { default: 0, ...BY_HANDLERS }),
    credit: fields.integer("Credit", lockedIf(Bool(Eval("customer.blocked")))),
    gift: fields.char("Gift", lockedIf(Less(Eval("total", 0), 100))),
    currency: fields.char("Currency", lockedIf(Bool(Eval("lines")))),
    offer: fields.many2one("trade.product", "Offer"),
    express: fields.boolean("Express"),
    fees: fields.one2many("trade.fee", "order", "Fees", { readonly: true }),
    lines: fields.one2many("trade.line", "order", "Lines", CLOSED),
    tags: fields.many2many("trade.tag", "Tags", {
      through: ["trade.order-trade.tag", "order", "tag"],
      ...CLOSED,
    }),
    total: fields.computed(fields.numeric("Total")),
    quoted: fields.numeric("Quoted", BY_HANDLERS),
  },
});

Order.compute("total", { sql: (order) => order.lines.sum((line) => line.amount) });
Order.onChangeWith("total", ["lines", "total"], (order) => order.total);
Order.onChangeWith("quoted", ["lines"], async (order) => {
  const amounts = await Promise.all((await order.lines).map((line) => line.amount));
  return amounts.filter(Boolean).reduce((sum, amount) => amount.plus(sum), 0);
});

Order.onChange("customer", ["customer"], async (order) => ({
  rebate: (await order.customer)?.rebate ?? 0,
}));

Order.onChange("express", ["express", "fees"], ({ express }) => ({
  fees: express ? [{ amount: "7" }] : [],
}));

// The product on offer is added once, at half of its price.
Order.onChange("offer", ["offer", "lines"], async (order) => {
  const [offer, lines] = await Promise.all([order.offer, order.lines]);
  if (!offer || lines.some(({ product }) => product.id === offer.id)) return {};
  return { lines: { add: [{ product: offer, price: offer.price.dividedBy(2, 2) }] } };
});

Order.button("send", { string: "Send", transition: "sent" }, () => {});
Order.button("remind", {
  string: "Remind",
  states: { invisible: Equal(Eval("state"), "draft"), readonly: Bool(Eval("customer.blocked")) },
}, () => "reminded");

export const post = Order.button(
  "post",
  { string: "Post", transition: "posted" },
  async (orders, env) => {
    for (const order of orders) {
      if (!(await order.lines).length) throw new UserError("An order needs a line.");
      await env.model("trade.order").write([order], { number: `Total ${await order.total}` });
    }
  },
);

Order.button("void", { string: "Void", transition: "void" }, async (orders, env) => {
  for (const order of orders) {
    await env.model("trade.line").write(await order.lines, { quantity: "0" });
  }
});

Order.method(
  "relay",
  (orders, env, values) => env.asCaller().model("trade.order").write(orders, values),
  { params: [expect.dictionary], access: "write" },
);

const Line = defineModel("trade.line", {
  string: "Line",
  accessFrom: "order",
  fields: {
    order: owned("trade.order"),
    label: fields.char("Label"),
    product: fields.many2one("trade.product", "Product"),
    unit: fields.many2one("trade.unit", "Unit"),
    unit_digits: fields.computed(fields.integer("Unit digits")),
    quantity: fields.numeric("Quantity", {
      default: "1",
      digits: [16, Eval("unit_digits", 2)],
      ...lockedIf(isClosed("_parent_order.")),
    }),
    price: fields.numeric("Price", BY_HANDLERS),
    tax: fields.integer("Tax", BY_HANDLERS),
    cost: fields.numeric("Cost", { readonly: true }),
    promise: fields.char("Promise", lockedIf(Not(Bool(Eval("_parent_order.express"))))),
    delivered: fields.boolean("Delivered"),
    amount: fields.computed(fields.numeric("Amount")),
    parts: fields.one2many("trade.part", "line", "Parts"),
  },
});

Line.compute("amount", { sql: (line) => sql`${line.quantity} * ${line.price}` });
Line.compute("unit_digits", { sql: (line) => sql`coalesce(${line.unit.digits}, 2)` });
Line.onChangeWith("unit_digits", ["unit"], async (line) => (await line.unit)?.digits ?? 2);
Line.onChangeWith("tax", ["product"], async (line) => (await line.product)?.tax ?? null);

Line.onChange("product", ["product", "_parent_order.rebate"], async (line) => {
  const [product, order] = await Promise.all([line.product, line.order]);
  return { price: product?.price.minus(order?.rebate ?? 0) ?? null, unit: product?.unit ?? null };
});

const Part = defineModel("trade.part", {
  string: "Part",
  accessFrom: "line",
  fields: {
    line: owned("trade.line"),
    name: fields.char("Name"),
    rush: fields.boolean("Rush", lockedIf(Not(Bool(Eval("_parent_line._parent_order.express"))))),
    serial: fields.char("Serial", { readonly: true }),
  },
});

const Fee = defineModel("trade.fee", {
  string: "Fee",
  accessFrom: "order",
  fields: { order: owned("trade.order"), amount: fields.numeric("Amount") },
});

/** No access row names it. */
const Ledger = defineModel("trade.ledger", {
  string: "Ledger",
  fields: { name: fields.char("Name") },
});

const Ask = defineModel("trade.quote.ask", {
  string: "Quote",
  kind: "form",
  fields: {
    fixed: fields.boolean("Fixed"),
    days: fields.integer("Days", { default: 30, ...lockedIf(Bool(Eval("fixed"))) }),
    author: fields.char("Author", { readonly: true, default: "desk" }),
    product: fields.many2one("trade.product", "Product"),
    price: fields.numeric("Price", BY_HANDLERS),
    terms: fields.one2many("trade.quote.term", "quote", "Terms", lockedIf(Bool(Eval("fixed")))),
  },
});

Ask.onChangeWith("price", ["product"], async (ask) => (await ask.product)?.price ?? null);

const Term = defineModel("trade.quote.term", {
  string: "Term",
  kind: "form",
  fields: {
    quote: fields.many2one("trade.quote.ask", "Quote"),
    text: fields.char("Text"),
    weight: fields.integer("Weight", {
      default: 1,
      ...lockedIf(Not(Bool(Eval("_parent_quote.product")))),
    }),
  },
});

const Quote = defineWizard("trade.quote", {
  start: "ask",
  states: {
    ask: StateView("trade.quote.ask", null, [Button("Quote", "quote")]),
    quote: StateTransition(),
  },
});

Quote.defaults("ask", async (wizard) => {
  const [{ held }] = await wizard.records("trade.order");
  return { fixed: held, terms: [{ text: "net", weight: 5 }] };
});

Quote.transition("quote", async (wizard, env) => {
  const { days, author, price, terms } = wizard.form("ask");
  const note = [days, author, price, ...(await terms).map(({ text, weight }) => text + weight)];
  await env.model("trade.order").write(await wizard.records("trade.order"), { note: note.join() });
  return "end";
});

const shown = (...names) => names.map((name) => `<field name="${name}"/>`).join("");

export const trade = defineModule({
  name: "trade",
  strict: true,
  depends: [res],
  models: [Customer, Unit, Product, Tag, Tagging, Order, Line, Part, Fee, Ledger, Ask, Term],
  wizards: [Quote],
  data: [
    ["customer", "unit", "product", "tag", "order"].map((name) =>
      access(`trade.${name}`, ["read", "write", "create", "delete"])
    ),
    rule("trade.order", "rule_own", {
      name: "Own orders",
      for: "global",
      domain: [["create_uid", "=", Eval("user_id")]],
    }),
    view("trade.order", "order_form")`<form>${
      shown("name", "state", "held", "customer", "rebate", "offer", "express", "total", "quoted")
    }<field name="lines" colspan="4"/><field name="fees" colspan="4"/><button name="post"/></form>`,
    view("trade.line", "line_list")`<tree>${shown("product", "quantity", "price", "tax")}</tree>`,
    view("trade.line", "line_form")`<form>${
      shown("product", "unit", "quantity", "price", "tax", "promise")
    }</form>`,
    windowAction("trade.order", "act_order", { name: "Orders" }),
    menu("menu_order", { action: "act_order" }),
    wizardAction(Quote, "act_quote", { name: "Quote", on: ["trade.order"] }),
  ],
});

/** A strict module on top of it. */
export function onTrade(parts) {
  return defineModule({ name: "annex", strict: true, depends: [trade], ...parts });
}

/** An ordinary user at work, with a saw for 20 and a drill for 200 to sell. */
export async function desk(site) {
  const clerk = await site.admin.newUser();
  const [orders, lines, parts, products, customers, tags] = [
    ...["order", "line", "part", "product", "customer", "tag"],
  ].map((name) => clerk.model(`trade.${name}`));
  const [saw, drill] = await products.create([
    { name: "Saw", price: "20", tax: 5 },
    { name: "Drill", price: "200", tax: 9 },
  ]);
  /** An order for one saw, which has one part. It may go on through a button. */
  const sale = async (button?: string, values = {}) => {
    const first = { product: saw, price: "20", parts: [["create", [{ name: "Blade" }]]] };
    const order = await orders.make({ name: "First", lines: [["create", [first]]], ...values });
    if (button) await orders[button]([order]);
    const [line] = await orders.one(order, "lines");
    const [part] = await lines.one(line, "parts");
    return { order, line, part };
  };
  return { clerk, orders, lines, parts, products, customers, tags, saw, drill, sale };
}
