import assert from "node:assert/strict";
import {
  alias,
  defineModule,
  extendModel,
  fields,
  group,
  menu,
  record,
  ref,
  view,
  windowAction,
} from "littoral";
import { res } from "../../modules/res/mod.ts";
import { same } from "../support/same.ts";
import { Site, suite } from "../support/site.ts";

const club = (data) => defineModule({ name: "club", depends: [res], data });

/** The same database under other modules, migrated. */
async function upgraded(site, modules) {
  const next = await Site.open(modules, {}, site.url);
  same((await next.migrate()).changes, []);
  return next;
}

Deno.test("a record keeps its row as its ids come, change places and go", async () => {
  await using site = await Site.open([club(group("old", "Members"))]);
  const id = await site.run((env) => env.ref("club.old"));
  const stages = [
    ["old", "new"],
    ["new", "old"],
    ["newer", "old", "new"],
    ["newer"],
  ];
  for (const [first, ...others] of stages) {
    const data = [group(first, "Members"), others.map((other) => alias(other, first))];
    await using next = await upgraded(site, [club(data)]);
    const { admin } = next;
    same(
      await admin.model("res.group").search_read([["name", "=", "Members"]], 0, null, null, [
        "xml_id",
      ]),
      [
        { id, xml_id: `club.${first}` },
      ],
    );
    for (const name of [first, ...others]) {
      same(await admin.model("ir.model.data").get_id("club", name), id);
    }
    same(
      await admin.model("ir.model.data").search_count([["module", "=", "club"]]),
      others.length + 1,
    );
  }
});

Deno.test("another module names, and changes, a record by its second id", async () => {
  const base = (name) =>
    club([windowAction("res.group", "act", { name, limit: 5 }), alias("act_second", "act")]);
  const fan = (name, data) => defineModule({ name: "fan", depends: [base(name)], data });
  const uses = [
    record("ir.action.act_window", "club.act_second", { limit: 9 }),
    menu("entry", { action: "club.act_second" }),
  ];
  const found = (site) =>
    site.run(async (env) => [
      (await env.model("ir.action.act_window").get(env.ref("club.act_second"))).limit,
      (await env.model("ir.ui.menu").get(env.ref("fan.entry"))).name,
    ]);
  await using site = await Site.open([fan("Clubs", uses)]);
  same(await found(site), [9, "Clubs"]);
  await using renamed = await upgraded(site, [fan("Circles", uses)]);
  same(await found(renamed), [9, "Circles"]);
  await using released = await upgraded(site, [fan("Circles", uses.slice(1))]);
  same(await found(released), [5, "Circles"]);

  const slips = [
    [alias("a", "none"), /record a: Nothing is declared as "fan.none"/],
    [alias("a", "a"), /alias a: give it an id of its own/],
    [alias("club.a", "club.act"), /alias club.a: give it an id of its own/],
    [[group("a", "A"), group("b", "B"), alias("a", "b")], /record a: it is declared twice/],
  ];
  for (const [data, message] of slips) {
    await using wrong = new Site(site.url, [fan("Circles", data)]);
    await assert.rejects(wrong.migrate(), { message });
  }
});

const AIMS = [
  ["res.user", "res.user_view_form", "/form/notebook/page/separator[@name='signature']", "before"],
  [
    "res.user",
    "res.user_view_form_preferences",
    "/form/notebook/page/separator[@name='signature']",
    "before",
  ],
  ["ir.sequence", "ir.sequence_view_form", "/form/field[@name='active']", "after"],
  ["ir.sequence", "ir.sequence_view_tree", "//field[@name='name']", "after"],
  ["ir.cron", "ir.cron_view_form", "/form", "inside"],
];

const badges = defineModule({
  name: "badges",
  depends: [res],
  models: ["res.user", "ir.sequence", "ir.cron"].map((name) =>
    extendModel(name, { fields: { badge: fields.char("Badge") } })
  ),
  data: [
    AIMS.map(([model, inherit, expr, position], at) =>
      view(model, `view_${at}`, { inherit })`
        <data><xpath expr="${expr}" position="${position}"><field name="badge"/></xpath></data>`
    ),
    ["res.menu_res", "ir.menu_administration", "ir.menu_models"].map((parent, at) =>
      record("ir.ui.menu", `menu_${at}`, { name: "Badges", parent: ref(parent) })
    ),
  ],
});

suite("the ids that Tryton's modules extend", [badges], (test, site) => {
  test("their xpaths find a place, once", async () => {
    for (const [model, name] of AIMS) {
      const id = await site.run((env) => env.ref(name));
      const { arch } = await site.admin.model(model).fields_view_get(id);
      same(arch.match(/name="badge"/g).length, 1, name);
    }
    const { arch } = await site.admin.model("res.user").get_preferences_fields_view();
    assert.match(arch, /<field name="badge"\/><separator name="signature"/);
  });

  test("their menu entries find a parent", async () => {
    const menus = site.admin.model("ir.ui.menu");
    const found = await menus.read(await menus.search([["name", "=", "Badges"]]), ["rec_name"]);
    same(found.map(({ rec_name }) => rec_name), [
      "Administration / Users / Badges",
      "Administration / Badges",
      "Administration / Models / Badges",
    ]);
  });
});
