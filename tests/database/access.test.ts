import assert from "node:assert/strict";
import {
  Decimal,
  defineWizard,
  Eval,
  extendModel,
  fields,
  group,
  menu,
  PYSONEncoder,
  StateTransition,
  view,
  windowAction,
  wizardAction,
} from "littoral";
import { PASSWORD, refused } from "../support/client.ts";
import { same } from "../support/same.ts";
import { onShop } from "../support/shop.ts";
import { suite } from "../support/site.ts";

const Order = extendModel("shop.order", { fields: { echo: fields.char("Echo") } });
Order.button(
  "approve",
  { string: "Approve", groups: ["group_boss"] },
  (orders, env) => env.model("shop.order").write(orders, { name: "Approved" }),
);
Order.onChange(
  "echo",
  ["name", "discount"],
  ({ name, discount }) => ({ echo: `${name} ${discount}` }),
);

const Category = extendModel("shop.category", {
  fields: {
    products: fields.many2many("shop.product", "Products", {
      through: ["shop.product-shop.category", "category", "product"],
    }),
  },
});

const wizard = (name) => {
  const declared = defineWizard(name, { start: "run", states: { run: StateTransition() } });
  declared.transition("run", () => "end");
  return declared;
};
const wizards = ["shop.for_writers", "shop.for_bosses", "shop.for_nobody"].map(wizard);

const annex = onShop({
  models: [Order, Category],
  wizards,
  data: [
    group("group_boss", "Bosses"),
    wizardAction(wizards[0], "act_writers", { name: "Writers", on: ["shop.order"] }),
    wizardAction(wizards[1], "act_bosses", {
      name: "Bosses",
      on: ["shop.order"],
      groups: ["group_boss"],
    }),
    view(
      "shop.order",
      "order_form",
    )`<form><label name="discount"/><field name="discount"/><field name="lines"/><button name="approve"/></form>`,
    windowAction("shop.order", "act_order", { name: "Orders" }),
    menu("menu_shop", { name: "Shop" }),
    menu("menu_order", { parent: "menu_shop", action: "act_order" }),
    menu("menu_boss", { name: "Boss", groups: ["group_boss"] }),
    menu("menu_boss_order", { parent: "menu_boss", action: "act_order" }),
  ],
});

suite("access", [annex], async (define, site) => {
  const { admin } = site;
  const [bosses] = await admin.model("res.group").search([["name", "=", "Bosses"]]);
  const [clerk, boss] = [await admin.newUser(), await admin.newUser([bosses])];
  const [orders, lines, products] = ["order", "line", "product"].map((name) =>
    clerk.model(`shop.${name}`)
  );
  const product = await admin.model("shop.product").make({ name: "Tea", stock: 3 });
  const [open, secret] = await admin.model("shop.order").create(["Open", "Secret"].map((name) => ({
    name,
    discount: 7,
    lines: [["create", [{ label: name, product, price: new Decimal(1) }]]],
  })));
  const [[openLine], [secretLine]] = (await orders.read([open, secret], ["lines"])).map((order) =>
    order.lines
  );

  let added = [];
  const add = async (model, values) => added.push([model, await admin.model(model).make(values)]);
  const grant = (model, values = {}) => add("ir.model.access", { model, ...values });
  const hide = (model, field, values = {}) =>
    add("ir.model.field.access", { model, field, perm_read: false, perm_write: false, ...values });
  const limit = (model, domain, values = {}) =>
    add("ir.rule.group", {
      name: "Rule",
      model,
      global_p: false,
      default_p: true,
      rules: [["create", domain ? [{ domain: new PYSONEncoder().encode(domain) }] : []]],
      ...values,
    });
  const hideSecret = () =>
    limit("shop.order", [["name", "!=", "Secret"]], { global_p: false, default_p: true });
  const test = (title, run) =>
    define(title, async () => {
      try {
        await run();
      } finally {
        for (const [model, id] of added) await admin.model(model).delete([id]);
        added = [];
      }
    });

  test("once a model has a row, a right needs one; administrators pass", async () => {
    await grant("shop.product", { group: bosses, perm_read: true });
    await refused(products.search([]), /may not read records of "Product"/);
    same(await boss.model("shop.product").one(product, "name", "_write"), {
      name: "Tea",
      _write: false,
    });
    for (
      const call of [
        (each) => each.write([product], { stock: 1 }),
        (each) => each.delete([product]),
        (each) => each.copy([product]),
        (each) => each.restock([product], 1),
      ]
    ) {
      await refused(call(boss.model("shop.product")), /may not/);
    }
    await admin.model("shop.product").write([product], { stock: 3 });
    same(await boss.model("ir.model.access").get_access(["shop.product"]), {
      "shop.product": { read: true, write: false, create: false, delete: false },
    });
  });

  test("a shut model cannot be reached through a relation", async () => {
    await grant("shop.product");
    await refused(lines.read([openLine], ["product.name"]), /may not read/);
    for (
      const clause of [["product.stock", ">", 1], ["product", "=", "Tea"], ["product", "where", []]]
    ) await refused(lines.search([clause]), /may not read/);
    await refused(lines.search([], 0, null, [["product", "ASC"]]), /may not read/);
    same(
      await clerk.withContext({ default_product: product }).model("shop.line").default_get([
        "product",
      ]),
      {},
    );
  });

  test("a hidden field cannot be read, searched or sorted on, at any depth", async () => {
    await hide("shop.order", "discount");
    await refused(lines.read([openLine], ["order.discount"]), /"Discount"/);
    for (
      const clause of [["order.discount", ">", 1], ["order", "where", [["OR", [
        "discount",
        ">",
        1,
      ]]]]]
    ) await refused(lines.search([clause]), /"Discount"/);
    await refused(lines.search([], 0, null, [["order.discount", "ASC"]]), /"Discount"/);
    same(await orders.on_change_echo({ id: open }), { echo: "Open null" });
    const { arch, fields } = await orders.fields_view_get(null, "form");
    same(
      [/discount/.test(arch), "discount" in fields, "discount" in await orders.fields_get(null)],
      [false, false, false],
    );
    assert("discount" in (await admin.model("shop.order").fields_view_get(null, "form")).fields);
  });

  test("a refusal does not quote a hidden field", async () => {
    const [tea, aisle] = [
      await admin.model("shop.product").make({ name: "Tea", price: new Decimal("12.34") }),
      await admin.model("shop.category").make({ name: "Aisle" }),
    ];
    await hide("shop.product", "price");
    await refused(products.write([tea], { decimals: 0 }), /^[^1]*"Price"[^1]*decimal places/);
    const order = await admin.model("shop.order").make({ lines: [["create", [{ product: tea }]]] });
    const other = await admin.model("shop.order").make({ category: aisle });
    await hide("shop.line", "product");
    await refused(
      lines.write(await orders.one(order, "lines"), { order: other }),
      /"Product" of "Line" does not allow its value/,
    );
  });

  test("a link to a hidden record cannot be removed", async () => {
    const shelf = await admin.model("shop.category").make({ name: "Hidden" });
    const id = await admin.model("shop.product").make({ name: "Tea", shelves: [["add", [shelf]]] });
    await limit("shop.category", [["name", "!=", "Hidden"]]);
    await refused(products.write([id], { shelves: [["remove", [shelf]]] }), /record rule/);
    await products.write([id], { shelves: [["unlink_all"]] });
    same(await admin.model("shop.product-shop.category").search_count([["product", "=", id]]), 1);
  });

  test("links that belong to a record take the right to write it, from either side", async () => {
    const shelves = clerk.model("shop.category");
    const [first, second] = await shelves.create([{ products: [["add", [product]]] }, {}]);
    const refusesBoth = async (pattern) => {
      await refused(shelves.write([first], { products: [["remove", [product]]] }), pattern);
      await refused(shelves.write([second], { products: [["add", [product]]] }), pattern);
    };
    await limit("shop.product", [["id", "=", 0]], { perm_read: false });
    await refusesBoth(/rule does not let you write/);
    await grant("shop.product", { perm_read: true });
    await refusesBoth(/may not write records of "Product"/);
  });

  test("a hidden name does not show through rec_name", async () => {
    await hide("shop.order", "name");
    same(await orders.one(open, "rec_name"), `(${open})`);
    await refused(orders.autocomplete("Op"), /"Name"/);
    await refused(lines.search([["order", "ilike", "Op%"]]), /"Name"/);
  });

  test("a field that may not be written slips into no pair, line, copy or default", async () => {
    await hide("shop.line", "price", { perm_read: true });
    const price = new Decimal(9);
    await refused(
      lines.write([openLine], { quantity: 2 }, [secretLine], { price }),
      /may not write the field "Price"/,
    );
    await refused(orders.write([open], { lines: [["write", [openLine], { price }]] }), /"Price"/);
    await refused(orders.make({ lines: [["create", [{ price }]]] }), /"Price"/);
    await refused(lines.copy([openLine], { price }), /"Price"/);
    const id = await clerk.withContext({ default_price: price }).model("shop.line").make({
      order: open,
    });
    same([
      await lines.one(id, "price"),
      await lines.one(openLine, "quantity"),
      (await lines.fields_get(["price"])).price.readonly,
    ], [null, 1, true]);
    await lines.delete([id]);
  });

  test("a rule filters searches and lines, and refuses all else", async () => {
    await hideSecret();
    same(await orders.search([["id", "in", [open, secret]]]), [open]);
    same(await lines.search([["order.name", "like", "S%"]]), []);
    const calls = [
      () => orders.read([secret], ["total"]),
      () => orders.read([secret], []),
      () => lines.read([secretLine], ["order.name"]),
      () => orders.write([secret], { discount: 1 }),
      () => orders.write([open], { name: "Secret" }),
      () => orders.make({ name: "Secret" }),
      () => orders.delete([secret]),
      () => orders.copy([secret], { name: "Mine" }),
      () => orders.send([secret]),
      () => orders.resources(secret),
      () => orders.on_change_echo({ id: secret }),
      () => lines.on_change_with_price({ id: -1, order: { id: secret } }),
    ];
    for (const call of calls) await refused(call(), /record rule/);
    await limit("shop.line", [["label", "=", "Nothing"]]);
    same(await orders.one(open, "lines", "lines.label"), { lines: [], "lines.": [] });
    await refused(orders.write([open], { lines: [["delete", [openLine]]] }), /record rule/);
    await orders.write([open], { lines: [["delete_all"]] });
    same((await site.sql("select from littoral.shop_line where id = $1", openLine)).length, 1);
  });

  test("all global rules must hold, and one of the others", async () => {
    const seen = (client) => client.model("shop.order").search([["id", "in", [open, secret]]]);
    await hideSecret();
    await limit("shop.order", [["name", "=", "Secret"]], {
      default_p: false,
      groups: [["add", [bosses]]],
    });
    same([await seen(clerk), await seen(boss)], [[open], [open, secret]]);
    await limit("shop.order", [["name", "!=", "Open"]], { default_p: false, global_p: true });
    same([await seen(clerk), await seen(boss)], [[], [secret]]);
  });

  test("a rule reads the user's id and groups, never the client's word for them", async () => {
    const mine = await orders.make({ name: "Mine" });
    await limit("shop.order", ["OR", ["create_uid", "=", Eval("user_id")], [
      "create_uid.groups",
      "in",
      Eval("groups"),
    ]]);
    const liar = clerk.withContext({
      user_id: admin.id,
      groups: [1],
      user: { id: admin.id },
      _check_access: false,
      _user: admin.id,
    });
    same(await liar.model("shop.order").search([]), [mine]);
    await refused(limit("shop.order", [["nope", "=", 1]]), /no field "nope"/);
  });

  test("a rule that reads an unknown name is refused", () =>
    refused(
      limit("shop.order", [["create_uid", "!=", Eval("userid", 0)]]),
      /cannot read "userid"/,
    ));

  test("attachments and notes follow their record, and go with it", async () => {
    const resource = `shop.order,${secret}`;
    for (
      const [model, values] of [["ir.attachment", { name: "a.txt" }], ["ir.note", {
        message: "Hush",
      }]]
    ) {
      const own = clerk.model(model);
      const id = await own.make({ resource, ...values });
      await hideSecret();
      same(await own.search([]), []);
      for (
        const call of [
          () => own.read([id], ["rec_name"]),
          () => own.delete([id]),
          () => own.make({ resource, ...values }),
          () => own.write([id], { resource: `shop.order,${open}` }),
        ]
      ) {
        await refused(call(), /record rule/);
      }
      await admin.model("ir.rule.group").delete([added.pop()[1]]);
      await refused(own.make({ resource: `res.user,${admin.id}`, ...values }), /record rule/);
    }
    await grant("shop.order", { perm_read: true });
    const [note] = await clerk.model("ir.note").search([]);
    await refused(clerk.model("ir.note").write([note], { message: "Edited" }), /record rule/);
    await clerk.model("ir.note").write([note], { unread: false });
    same([
      (await orders.resources(secret)).note_unread,
      (await admin.model("shop.order").resources(secret)).note_unread,
    ], [0, 1]);

    const doomed = await admin.model("shop.order").make({ lines: [["create", [{}]]] });
    await admin.model("ir.note").make({
      resource: ["shop.line", (await orders.one(doomed, "lines"))[0]],
    });
    await admin.model("shop.order").delete([doomed]);
    same(await admin.model("ir.note").search([]), [note]);
    await refused(
      clerk.model("ir.attachment").make({
        resource: `shop.product,${product}`,
        name: "x",
        type: "link",
        link: "javascript:alert(1)",
      }),
      /must start with/,
    );
  });

  test("a button needs one of its groups or, with none, the right to write", async () => {
    const order = await orders.make();
    await grant("shop.order", { perm_read: true });
    await refused(orders.approve([order]), /may not press "Approve"/);
    await refused(boss.model("shop.order").send([order]), /may not press "Send"/);
    await boss.model("shop.order").approve([order]);
    same(await orders.one(order, "name"), "Approved");
    assert.match((await orders.fields_view_get(null, "form")).arch, /readonly&quot;:true/);
    same(
      await clerk.model("ir.model.log").search_count([["resource", "=", `shop.order,${order}`], [
        "create_uid",
        "=",
        boss.id,
      ]]),
      1,
    );
  });

  test("a wizard needs its groups, or the right to write its model, or an administrator", async () => {
    const run = async (client, name, ids = [open]) =>
      (await client.wizard(name, "shop.order", ids)).step();
    const offered = async (client) =>
      (await client.model("shop.order").view_toolbar_get()).action.map(({ name }) => name);
    await run(clerk, "shop.for_writers");
    await run(admin, "shop.for_nobody");
    for (const name of ["shop.for_bosses", "shop.for_nobody"]) {
      await refused(run(clerk, name), /may not run/);
    }
    await hideSecret();
    await refused(run(clerk, "shop.for_writers", [open, secret]), /record rule/);
    await grant("shop.order", { perm_read: true });
    await refused(run(clerk, "shop.for_writers"), /may not run/);
    await run(boss, "shop.for_bosses");
    same([await offered(clerk), await offered(boss)], [[], ["Bosses"]]);
    const [action] = await admin.model("ir.action.wizard").search([["name", "=", "Bosses"]]);
    await refused(clerk.model("ir.action").get_action_value(action), /may not use/);
  });

  test("the menu shows what the user can open", async () => {
    const entries = async (client) =>
      (await client.model("ir.ui.menu").search_read([], 0, null, [["rec_name", "ASC"]], [
        "rec_name",
      ])).map(({ rec_name }) => rec_name);
    const account = ["My Account", "My Account / My API Keys", "My Account / New API Key"];
    same([await entries(clerk), await entries(boss)], [[...account, "Shop", "Shop / Orders"], [
      "Boss",
      "Boss / Orders",
      ...account,
      "Shop",
      "Shop / Orders",
    ]]);
    const [hidden] = await admin.model("ir.ui.menu").search([["rec_name", "=", "Boss / Orders"]]);
    same(
      await clerk.model("ir.action.keyword").get_keyword("tree_open", ["ir.ui.menu", hidden]),
      [],
    );
    await grant("shop.order");
    same([
      await entries(clerk),
      await clerk.model("ir.model").global_search("Orders", 10, "ir.ui.menu"),
    ], [account, []]);
  });

  test("passwords cannot be read, searched, sorted on or copied, even by administrators", async () => {
    const users = admin.model("res.user");
    same(await users.one(clerk.id, "password"), "xxxxxxxxxx");
    await refused(users.search([["password", "like", "scrypt%"]]), /cannot be searched/);
    await refused(
      admin.model("shop.order").search([["create_uid.password", "like", "s%"]]),
      /cannot be searched/,
    );
    await refused(users.search([], 0, null, [["password", "ASC"]]), /cannot be sorted/);
    same(await users.one((await users.copy([clerk.id]))[0], "password"), null);
    await refused(admin.model("ir.session").search([]), /not offered/, 403);
  });

  test("users see who wrote a record, and no more of them", async () => {
    same((await orders.one(open, "create_uid.rec_name"))["create_uid."].rec_name, "Administrator");
    await refused(orders.read([open], ["create_uid.login"]), /may not read records of "User"/);
    await refused(
      clerk.model("res.user").set_preferences({ groups: [["add", [1]]] }),
      /nothing else/,
    );
  });

  test("what users keep for themselves is theirs alone", async () => {
    const id = await clerk.model("ir.ui.view_search").set("Mine", "shop.order", "[]");
    await refused(boss.model("ir.ui.view_search").unset(id), /record rule/);
    await refused(
      boss.model("res.user.warning").make({ user: clerk.id, name: "key", always: true }),
      /record rule/,
    );
  });

  test("a new password ends the user's other logins, and the placeholder changes nothing", async () => {
    const first = await admin.newUser();
    const second = await site.visitor.login(
      await admin.model("res.user").one(first.id, "login"),
      PASSWORD,
    );
    await admin.model("res.user").write([first.id], { password: "xxxxxxxxxx" });
    await refused(second.model("res.user").set_preferences({ password: "short" }), /at least 8/);
    await second.model("res.user").set_preferences({ password: "brand-new-password" });
    await refused(first.model("shop.order").search([]), /./, 401);
    await second.model("shop.order").search([]);
  });

  test("the last administrator stays one", async () => {
    await refused(
      admin.model("res.user").write([admin.id], { active: false }),
      /must remain an administrator/,
    );
    await refused(
      admin.model("res.user").write([admin.id], { groups: [["unlink_all"]] }),
      /must remain an administrator/,
    );
    await refused(admin.model("res.user").delete([clerk.id]), /cannot be deleted/);
  });
});
