// A small business module that uses what the bundled modules do not.
import {
  check,
  Decimal,
  defineModel,
  defineModule,
  Equal,
  Eval,
  expect,
  fields,
  Get,
  If,
  sql,
  unique,
  UserError,
} from "littoral";
import { res } from "../../modules/res/mod.ts";

const owned = (model) => fields.many2one(model, "Owner", { required: true, ondelete: "CASCADE" });

export const Category = defineModel("shop.category", {
  string: "Category",
  tree: "parent",
  fields: {
    name: fields.char("Name"),
    parent: fields.many2one("shop.category", "Parent"),
    children: fields.one2many("shop.category", "parent", "Children"),
  },
});

export const Product = defineModel("shop.product", {
  string: "Product",
  fields: {
    name: fields.char("Name", { required: true }),
    code: fields.char("Code", { size: 4 }),
    notes: fields.text("Notes"),
    active: fields.boolean("Active", { default: true }),
    fragile: fields.boolean("Fragile"),
    stock: fields.integer("Stock"),
    weight: fields.float("Weight", { digits: [3, 1] }),
    decimals: fields.integer("Decimals", { default: 2 }),
    price: fields.numeric("Price", { digits: [6, Eval("decimals", 2)] }),
    launched: fields.date("Launched"),
    checked: fields.datetime("Checked"),
    picture: fields.binary("Picture"),
    size: fields.selection([["s", "Small"], ["l", "Large"]], "Size"),
    category: fields.many2one("shop.category", "Category"),
    shelves: fields.many2many("shop.category", "Shelves", {
      through: ["shop.product-shop.category", "product", "category"],
    }),
    shout: fields.computed(fields.char("Shout"), { settable: true }),
    twice: fields.computed(fields.integer("Twice")),
    least: fields.computed(fields.integer("Least")),
    most: fields.computed(fields.integer("Most")),
    aisle: fields.computed(fields.many2one("shop.category", "Aisle")),
  },
  constraints: {
    code_once: unique(["code"], "This code is taken."),
    stock_known: check(sql`stock >= -100`, "The stock is too far below zero."),
  },
});

export const getterRuns = { twice: 0, range: 0 };

Product.compute("shout", {
  get: (product) => product.name.toUpperCase(),
  set: (products, shout, env) =>
    env.model("shop.product").write(products, { name: shout.toLowerCase() }),
  search: (operator, shout) => [["name", operator, shout.toLowerCase()]],
  order: (product) => sql`length(${product.name})`,
});
Product.compute("twice", {
  getAll: (products) => (getterRuns.twice++, products.map(({ stock }) => stock * 2)),
});
Product.computeSeveral(
  ["least", "most"],
  (
    products,
  ) => (getterRuns.range++, products.map(({ stock }) => ({ least: stock - 1, most: stock + 1 }))),
);
Product.compute("aisle", {
  get: async (product) => (await product.category)?.parent ?? null,
  search: (operator, operand) => [["category.parent", operator, operand]],
});
Product.autocomplete("code", ["name"], ({ name }) => [name.slice(0, 2), name.slice(0, 3)]);
Product.notify(["stock"], ({ stock }) => stock < 0 ? [["warning", "Sold out."]] : []);

export const restock = Product.method("restock", async (products, env, amount) => {
  await env.model("shop.product").writeEach(
    products.map((product) => ({ rows: [product], values: { stock: product.stock + amount } })),
  );
  return products.map(({ stock }) => stock);
}, { params: [expect.integer], access: "write" });

Product.method("give_away", (products, env) => env.model("shop.product").delete(products));

const Shelving = defineModel("shop.product-shop.category", {
  string: "Shelving",
  accessFrom: "product",
  fields: { product: owned("shop.product"), category: owned("shop.category") },
});

export const Order = defineModel("shop.order", {
  string: "Order",
  workflow: { field: "state", transitions: [["draft", "sent"], ["sent", "done"]] },
  fields: {
    name: fields.char("Name"),
    state: fields.selection([["draft", "Draft"], ["sent", "Sent"], ["done", "Done"]], "State", {
      required: true,
      default: "draft",
    }),
    address: fields.char("Address", { states: { required: Equal(Eval("state"), "done") } }),
    discount: fields.integer("Discount"),
    category: fields.many2one("shop.category", "Only from"),
    lines: fields.one2many("shop.line", "order", "Lines", { size: 500 }),
    total: fields.computed(fields.numeric("Total")),
  },
});

Order.compute("total", {
  sql: (order) => order.lines.sum((line) => sql`${line.price} * ${line.quantity}`),
});

export const send = Order.button(
  "send",
  { string: "Send", transition: "sent" },
  async (orders, env) => {
    for (const order of orders) {
      if (order.discount > 50) await env.warn(order, "That is a large discount.");
    }
  },
);
Order.button("finish", { string: "Finish", transition: "done" }, () => "reload");

export const Line = defineModel("shop.line", {
  string: "Line",
  fields: {
    order: owned("shop.order"),
    label: fields.char("Label"),
    product: fields.many2one("shop.product", "Product", {
      domain: [
        If(Eval("_parent_order.category"), [["category", "child_of", [
          Get(Eval("_parent_order", {}), "category"),
        ]]], []),
      ],
    }),
    quantity: fields.integer("Quantity", { default: 1 }),
    price: fields.numeric("Price"),
    parts: fields.one2many("shop.part", "line", "Parts"),
  },
  constraints: { label_once: unique(["order", "label"], "The order has this label.") },
});

Line.onChangeWith(
  "price",
  ["product", "_parent_order.discount"],
  async (line) =>
    (await line.product)?.price.times(100 - (await line.order).discount).dividedBy(100, 2),
);

Line.preValidate(({ quantity }) => {
  if (quantity === 13) throw new UserError("Not thirteen.");
});

export const Part = defineModel("shop.part", {
  string: "Part",
  fields: {
    line: owned("shop.line"),
    name: fields.char("Name"),
    count: fields.integer("Count", { default: 1 }),
  },
});

export const Settings = defineModel("shop.settings", {
  string: "Shop Settings",
  kind: "singleton",
  fields: {
    motto: fields.char("Motto", { default: "Open" }),
    fee: fields.numeric("Fee", { default: new Decimal("1.50") }),
  },
});

export const shop = defineModule({
  name: "shop",
  depends: [res],
  models: [Category, Product, Shelving, Order, Line, Part, Settings],
});

/** A module on top of the shop. */
export function onShop(parts) {
  return defineModule({ name: "annex", depends: [shop], ...parts });
}
