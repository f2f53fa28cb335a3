import assert from "node:assert/strict";
import {
  Date,
  defineModel,
  Eval,
  extendModel,
  fields,
  Id,
  keyword,
  menu,
  sql,
  view,
  windowAction,
} from "littoral";
import { refused } from "../support/client.ts";
import { newDatabase } from "../support/database.ts";
import { same } from "../support/same.ts";
import { onShop } from "../support/shop.ts";
import { Site, suite } from "../support/site.ts";

const data = [
  view("shop.order", "order_form")`
    <form>
      <group id="one"><field name="name"/></group>
      <group id="two"><field name="name"/><field name="discount"/></group>
      <field name="lines"/>
    </form>`,
  view("shop.order", "order_more", { inherit: "order_form" })`
    <data>
      <xpath expr="//group" position="inside"><newline/></xpath>
      <xpath expr="//field[@name='name']" position="before"><label name="name"/></xpath>
      <xpath expr="//field[@name='discount']" position="replace"><field name="address"/></xpath>
      <xpath expr="/form/group[@id='one']" position="replace_attributes"><group col="2" string="A &amp; B"/></xpath>
    </data>`,
  view("shop.order", "order_still_more", { inherit: "order_more" })`
    <data><xpath expr="//field[@name='address']" position="after"><button name="send"/></xpath></data>`,
  view("shop.order", "order_list")`<tree><field name="name"/></tree>`,
  windowAction("shop.order", "act_order", {
    name: "Orders",
    views: ["order_list", "order_form"],
    domain: [["create_uid", "=", Id("res", "user_admin")], ["create_date", "<", Date()]],
    tabs: [{ name: "Draft", domain: [["state", "=", "draft"]], count: true }, { name: "All" }],
  }),
  keyword("act_order", "form_relate", "shop.product"),
  menu("menu_shop", { name: "Shop" }),
  menu("menu_order", { parent: "menu_shop", action: "act_order" }),
];

suite("views, actions and menus", [onShop({ data })], (test, { admin }) => {
  const orders = admin.model("shop.order");

  test("inheriting views apply at every match, in order", async () => {
    const { arch, fields } = await orders.fields_view_get(null, "form");
    same(
      arch.replace(/<button[^>]*>/, "<button/>"),
      [
        '<form><group id="one" col="2" string="A &amp; B"><label name="name"/><field name="name"/><newline/></group>',
        '<group id="two"><label name="name"/><field name="name"/><field name="address"/><button/><newline/></group>',
        '<field name="lines"/></form>',
      ].join(""),
    );
    assert.match(
      arch,
      /<button name="send" string="Send" states=".*invisible.*draft.*" type="class"\/>/,
    );
    same(Object.keys(fields).sort(), ["address", "id", "lines", "name", "state"]);
    same(fields.lines.views.tree.model, "shop.line");
  });

  test("a model without views gets plain ones", async () => {
    same(
      (await admin.model("shop.part").fields_view_get(false, "tree")).arch,
      '<tree><field name="name" expand="1"/></tree>',
    );
    assert.match((await admin.model("shop.part").fields_view_get()).arch, /<field name="count"\/>/);
    await refused(orders.fields_view_get(987654), /no view 987654/);
  });

  test("a menu entry opens its action, with views, domain and tabs", async () => {
    const [entry] = await admin.model("ir.ui.menu").search([["rec_name", "=", "Shop / Orders"]]);
    const [action] = await admin.model("ir.action.keyword").get_keyword("tree_open", [
      "ir.ui.menu",
      entry,
    ]);
    same([action.res_model, action.views.map(([, type]) => type)], ["shop.order", [
      "tree",
      "form",
    ]]);
    same(action.domains, [["Draft", '[["state","=","draft"]]', true], ["All", "[]", false]]);
    same(JSON.parse(action.pyson_domain)[0], ["create_uid", "=", admin.id]);
    same((await admin.model("shop.product").view_toolbar_get()).relate.map(({ id }) => id), [
      await admin.model("ir.model.data").get_id("ir", "act_email_form_relate"),
      action.id,
    ]);
  });

  test("an administrator's change to a view shows at once, and a broken one is refused", async () => {
    const { view_id } = await orders.fields_view_get(null, "tree");
    const views = admin.model("ir.ui.view");
    await views.write([view_id], { data: '<tree><field name="total"/></tree>' });
    same((await orders.fields_view_get(null, "tree")).arch, '<tree><field name="total"/></tree>');
    await refused(views.write([view_id], { data: "<tree>" }), /Malformed XML/);
    await refused(
      views.write([view_id], { data: '<!DOCTYPE tree [<!ENTITY a "b">]><tree/>' }),
      /DTD/,
    );
  });
});

Deno.test("a wrong declaration stops the migration, and says where it is", async () => {
  const url = await newDatabase();
  const base = view("shop.order", "base")`<form><field name="name"/></form>`;
  const thing = (declared, attach = () => {}) => {
    const model = defineModel("shop.thing", { string: "Thing", fields: declared });
    return attach(model), { models: [model] };
  };
  const Order = extendModel("shop.order");
  Order.button("go", { string: "Go", action: "act_none" });
  const cases = [
    [{
      data: [
        base,
        view("shop.order", "more", { inherit: "base" })`<data><xpath expr="//page"/></data>`,
      ],
    }, /view more: The xpath \/\/page matches nothing/],
    [
      { data: view("shop.order", "bad")`<form><field name="nmae"/></form>` },
      /view bad: .* no field "nmae"/,
    ],
    [
      { data: view("shop.order", "bad")`<form><button name="fly"/></form>` },
      /view bad: .* no button "fly"/,
    ],
    [
      { data: menu("entry", { name: "Entry", parent: "nowhere" }) },
      /record entry: Nothing is declared as "annex.nowhere"/,
    ],
    [{ data: [base, base] }, /record base: it is declared twice/],
    [{ models: [Order] }, /button shop.order.go: No record is declared as "annex.act_none"/],
    [
      thing({ a: fields.char("A", { states: { invisible: Eval("b") } }) }),
      /field shop.thing.a: its PYSON reads "b"/,
    ],
    [
      thing({ a: fields.many2one("shop.order", "A", { domain: [["nope", "=", 1]] }) }),
      /field shop.thing.a: .* no field "nope"/,
    ],
    [
      thing({ a: fields.computed(fields.char("A")) }, (model) =>
        model.compute("a", {
          sql: () => sql`no_column`,
        })),
      /field shop.thing.a: .*no_column/,
    ],
  ];
  for (const [parts, message] of cases) {
    await using site = new Site(url, [onShop(parts)]);
    await assert.rejects(
      site.migrate(),
      (
        error,
      ) => (assert.match(error.message, /^Module annex, /),
        assert.match(error.message, message),
        true),
    );
    same(await site.sql("select from pg_namespace where nspname = 'littoral'"), []);
  }
});
