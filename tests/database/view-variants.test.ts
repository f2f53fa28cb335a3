import assert from "node:assert/strict";
import {
  access,
  board,
  boardAction,
  calendar,
  defineModel,
  defineModule,
  Equal,
  Eval,
  fields,
  graph,
  group,
  If,
  keyword,
  menu,
  record,
  view,
  windowAction,
} from "littoral";
import { viewOf } from "../../lib/view/views.ts";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { same } from "../support/same.ts";
import { migratedDatabase, Site, suite } from "../support/site.ts";

function zoo(data, attach = (_animal) => {}) {
  const Pen = defineModel("zoo.pen", {
    string: "Pen",
    fields: {
      name: fields.char("Name"),
      area: fields.integer("Area"),
      animals: fields.one2many("zoo.animal", "pen", "Animals"),
    },
  });
  const Animal = defineModel("zoo.animal", {
    string: "Animal",
    fields: {
      name: fields.char("Name"),
      pen: fields.many2one("zoo.pen", "Pen"),
      weight: fields.integer("Weight"),
      born: fields.date("Born"),
      seen: fields.computed(fields.date("Seen")),
      tame: fields.boolean("Tame"),
      hint: fields.char("Hint"),
      symbol: fields.char("Symbol"),
      tint: fields.char("Tint"),
      bought: fields.date("Bought"),
    },
  });
  Animal.compute("seen", { get: () => null });
  attach(Animal);
  const Safe = defineModel("zoo.safe", { string: "Safe", fields: { name: fields.char("Name") } });
  const rights = [
    group("keepers", "Keepers"),
    access("zoo.pen", ["read"]),
    access("zoo.animal", ["read"]),
    ["tint", "bought"].map((field) => access("zoo.animal", ["read"], { group: "keepers", field })),
  ];
  const models = [Pen, Animal, Safe];
  return defineModule({ name: "zoo", depends: [res], strict: true, models, data: [rights, data] });
}

const change = (expr, content, position = "inside") =>
  `<data><xpath expr="${expr}" position="${position}">${content}</xpath></data>`;
const field = (name) => `<field name="${name}"/>`;
const columns = ({ arch }) => [...arch.matchAll(/<field name="(.*?)"/g)].map(([, name]) => name);
const mode = (name) => Equal(Eval("context.mode", ""), name);

const penList = view("zoo.pen", "pen_list")`<tree>${field("name")}${field("area")}</tree>`;

const inheriting = [
  penList,
  view("zoo.pen", "pen_more", { inherit: "pen_list" })`${change("/tree", field("create_uid"))}`,
  view("zoo.pen", "pen_form")`<form>${field("animals")}</form>`,
  view("zoo.animal", "animal_list", { inherit: "pen_list" })`${change("/tree", field("weight"))}`,
  // Each takes away what the other aims at, so they could not apply together.
  ["born", "tame"].map((name) =>
    view("zoo.animal", `when_${name}`, { inherit: "animal_list", domain: mode(name) })`
      ${change("//field[@name='weight']", field(name), "replace")}`
  ),
  view("zoo.animal", "after_born", { inherit: "when_born" })`
    ${change("//field[@name='born']", field("hint"), "after")}`,
  view("zoo.animal", "tiny", { priority: 1, domain: mode("tiny") })`<tree>${field("name")}</tree>`,
  view("zoo.animal", "cards", { type: "list-form" })`<form col="2">${field("name")}</form>`,
  view("zoo.pen", "pen_cards")`<list-form col="1">${field("name")}</list-form>`,
  view("zoo.pen", "cards_more", { inherit: "pen_cards" })`${
    change("/list-form", field("animals"))
  }`,
  windowAction("zoo.animal", "act_animal", { name: "Animals", views: ["animal_list", "cards"] }),
];

suite("views that inherit, and views with a domain", [zoo(inheriting)], async (test, site) => {
  const clerk = await site.admin.newUser();
  const get = (model, type, context = {}) =>
    clerk.withContext(context).model(model).fields_view_get(null, type);
  const ref = (id) => site.run((env) => env.ref(`zoo.${id}`));
  const views = site.admin.model("ir.ui.view");

  test("a view starts from another model's, less what it lacks, and leaves that alone", async () => {
    const list = await get("zoo.animal", "tree");
    same([list.view_id, list.type], [await ref("animal_list"), "tree"]);
    same(columns(list), ["name", "create_uid", "weight"]);
    same(columns(await get("zoo.pen", "tree")), ["name", "area", "create_uid"]);
    const action = await clerk.model("ir.action").get_action_value(await ref("act_animal"));
    same(action.views.map(([, type]) => type), ["tree", "list-form"]);
  });

  test("a change that would break another model's view is refused", async () => {
    const heir = await views.make({
      model: "zoo.safe",
      inherit: await ref("pen_list"),
      data: change("//field[@name='create_uid']", "", "replace"),
    });
    await refused(
      views.write([await ref("pen_more")], { data: "<data/>" }),
      new RegExp(`View ${heir}: .*matches nothing`),
    );
    await refused(views.write([await ref("pen_list")], { inherit: heir }), /ancestor|parent/);
    await views.delete([heir]);
  });

  test("a domain decides for each call, also in the lines of a form", async () => {
    const expected = { born: ["born", "hint"], tame: ["tame"], other: ["weight"] };
    for (const [mode, last] of [...Object.entries(expected), ...Object.entries(expected)]) {
      same(columns(await get("zoo.animal", "tree", { mode })).slice(2), last);
      const { fields } = await get("zoo.pen", "form", { mode });
      same(columns(fields.animals.views.tree).slice(2), last);
    }
    same(columns(await get("zoo.animal", "tree", { mode: "tiny" })), ["name"]);
  });

  test("contexts that give the same view share what the server remembers", async () => {
    const remembered = (context) =>
      site.app.engine.run({ kind: "user", user: clerk.id }, () => ({
        mode: "read",
        context,
        run: async (call) => {
          return (await viewOf(call, call.registry.model("zoo.animal"), "tree")).fields.name;
        },
      }));
    const first = await remembered({ mode: "a" });
    assert.equal(await remembered({ mode: "b", more: 1 }), first);
    assert.notEqual(await remembered({ mode: "born" }), first);
  });

  test("a wrong domain is refused", async () => {
    const given = { model: "zoo.pen", inherit: await ref("pen_list"), data: "<data/>" };
    await refused(views.make({ ...given, domain: "{" }), /JSON/);
    const domain = JSON.stringify(Eval("audit"));
    await refused(views.make({ ...given, domain }), /Write "context.audit"/);
  });

  test("a list of forms is served as a form, whichever root it has", async () => {
    const cards = await get("zoo.animal", "list-form");
    same([cards.type, cards.arch], ["list-form", '<form col="2"><field name="name"/></form>']);
    const { type, arch, fields } = await get("zoo.pen", "list-form");
    same([type, arch], ["list-form", `<form col="1">${field("name")}${field("animals")}</form>`]);
    same(fields.animals.views.tree.model, "zoo.animal");
    same((await get("zoo.animal", "form")).view_id, null);
  });

  test("an attachment has a form of its own for the preview", async () => {
    const isPreview = async (context) =>
      (await get("ir.attachment", "form", context)).arch.includes('widget="document"');
    same([await isPreview({}), await isPreview({ preview: true })], [false, true]);
  });
});

const drawn = [
  graph("zoo.animal", "weights", {
    type: "pie",
    x: "pen",
    y: ["#", { field: "weight", string: 'Tame & "fat"', where: Eval("tame", false) }],
  }),
  calendar("zoo.animal", "births", { start: "born", fields: ["name"], background: "tint" }),
  calendar("zoo.animal", "purchases", { start: "bought", fields: ["name"], priority: 20 }),
  view("zoo.animal", "form")`
    <form><group id="care"><field name="name" help_field="hint"/></group><image name="symbol"/></form>`,
  view("zoo.animal", "list")`<tree>${field("name")}</tree>`,
  windowAction("zoo.animal", "act_animal", { name: "Animals", views: ["weights"] }),
  windowAction("zoo.pen", "act_pen", { name: "Pens", groups: ["keepers"] }),
  windowAction("zoo.safe", "act_safe", { name: "Safes" }),
  keyword("act_animal", "graph_open", "zoo.animal"),
  board(
    "desk",
  )`<board><action name="act_animal"/><group id="more"><action name="act_pen"/></group></board>`,
  board("desk_more", { inherit: "desk" })`${change("/board", '<action name="zoo.act_safe"/>')}`,
  boardAction("desk", "act_desk", { name: "Desk" }),
  menu("menu_desk", { action: "act_desk" }),
];

function attributes(Animal) {
  Animal.viewAttributes("/tree", { visual: If(Eval("tame", false), "success", "") }, ["weight"]);
  Animal.viewAttributes("//group[@id='care']", { states: { invisible: Eval("tame", false) } });
  Animal.viewAttributes("//page", { states: { invisible: true } }, ["born"]);
}

suite("boards, graphs, calendars and attributes", [zoo(drawn, attributes)], async (test, site) => {
  const { admin } = site;
  const ref = (id) => site.run((env) => env.ref(`zoo.${id}`));
  const [clerk, keeper] = [await admin.newUser(), await admin.newUser([await ref("keepers")])];
  const animals = clerk.model("zoo.animal");
  const named = ({ fields }) => Object.keys(fields).sort().join(" ");

  test("a menu entry opens a board, with the actions that the user may launch", async () => {
    const entry = ["ir.ui.menu", await ref("menu_desk")];
    const [action] = await clerk.model("ir.action.keyword").get_keyword("tree_open", entry);
    const id = await ref("desk");
    same([action.res_model, action.views], [null, [[id, "board"]]]);
    same(await clerk.model("ir.ui.view").view_get(id), {
      type: "board",
      view_id: id,
      arch: '<board><action name="zoo.act_animal"/><group id="more"/></board>',
      field_childs: null,
    });
    const actions = async (user) =>
      (await user.model("ir.ui.view").view_get(id)).arch.match(/(?<=act_)\w+/g);
    same([await actions(keeper), await actions(admin)], [["animal", "pen"], ["animal", "safe"]]);
  });

  test("a board gets its actions by name, under the user's rights", async () => {
    const windows = clerk.model("ir.action.act_window");
    same((await windows.get("zoo.act_animal")).res_model, "zoo.animal");
    same((await windows.get(String(await ref("act_animal")))).name, "Animals");
    for (const name of ["zoo.act_pen", "zoo.act_safe"]) await refused(windows.get(name), /may not/);
    for (const name of ["zoo.desk", "none", "9".repeat(30)]) {
      await refused(windows.get(name), /no window action/);
    }
  });

  test("view_get gives a model's view only to those who may read the model", async () => {
    same((await clerk.model("ir.ui.view").view_get(await ref("list"))).type, "tree");
    const form = await site.run((env) => env.ref("res.user_view_form"));
    await refused(clerk.model("ir.ui.view").view_get(form), /may not read/);
    await refused(clerk.model("ir.ui.view").view_get(987654), /exist/);
  });

  test("a wrong board is refused on screen", async () => {
    const cases = [
      [{ data: '<board><action name="zoo.act_desk"/></board>' }, /no window action on a model/],
      [{ data: '<board><field name="name"/></board>' }, /holds no "field"/],
      [{ data: "<board/>", model: "zoo.pen" }, /A board has no model/],
      [{ data: "<form/>", type: "form" }, /Only a board has no model/],
      [{ data: "<data/>", inherit: await ref("list") }, /Only a board has no model/],
      [{ data: "<data/>", inherit: await ref("desk"), model: "zoo.pen" }, /cannot inherit a board/],
    ];
    for (const [values, message] of cases) {
      await refused(admin.model("ir.ui.view").make({ type: "board", ...values }), message);
    }
  });

  test("a graph counts records, and has the fields of its conditions", async () => {
    const found = await animals.fields_view_get(null, "graph");
    same([columns(found), named(found)], [["pen", "#", "weight"], "id pen tame weight"]);
    assert.match(
      found.arch,
      /name="#" key="y0" string="Count".*string="Tame &amp; &quot;fat&quot;"/,
    );
    const opened = await clerk.model("ir.action.keyword").get_keyword("graph_open", [
      "zoo.animal",
      1,
    ]);
    same(opened.map(({ name }) => name), ["Animals"]);
  });

  test("a calendar does without a hidden colour, but not without its dates", async () => {
    same(
      named(await keeper.model("zoo.animal").fields_view_get(null, "calendar")),
      "born id name tint",
    );
    same(
      (await animals.fields_view_get(null, "calendar")).arch,
      '<calendar dtstart="born"><field name="name"/></calendar>',
    );
    await refused(animals.fields_view_get(await ref("purchases")), /needs the field "Bought"/);
  });

  test("attributes are set where they match, and bring their fields", async () => {
    const [list, form] = [
      await animals.fields_view_get(null, "tree"),
      await animals.fields_view_get(),
    ];
    assert.match(list.arch, /^<tree visual="\{&quot;__class__&quot;:&quot;If&quot;/);
    assert.match(form.arch, /<group id="care" states="\{&quot;invisible&quot;:.*tame/);
    same([named(list), named(form)], ["id name tame weight", "hint id name symbol tame"]);
  });
});

Deno.test("a wrong variant of a view stops the migration", async () => {
  const url = await migratedDatabase([res]);
  const raw = (xml) => zoo(view("zoo.animal", "bad")`${xml}`);
  const attributing = (...args) => zoo([], (Animal) => Animal.viewAttributes(...args));
  const cases = [
    [
      zoo([
        penList,
        view("zoo.animal", "bad", { inherit: "pen_list" })`${change("/tree", field("area"))}`,
      ]),
      /view bad: The model zoo.animal has no field "area"/,
    ],
    [
      zoo([
        penList,
        view("zoo.pen", "bad", { inherit: "pen_list", domain: mode("a") })`${change("//page", "")}`,
      ]),
      /view bad: The xpath \/\/page matches nothing/,
    ],
    [
      zoo([
        penList,
        view("zoo.pen", "bad", { inherit: "pen_list" })`${
          change("/tree/x/field[@name='area']", "")
        }`,
      ]),
      /view bad: The xpath .* matches nothing/,
    ],
    [
      zoo(view("zoo.pen", "bad", { type: "list-form" })`<tree/>`),
      /view bad: its root must be <form>/,
    ],
    [
      zoo(board("bad")`<board><action name="act_none"/></board>`),
      /view bad: "zoo.act_none" is no window/,
    ],
    [zoo(board("bad")`<board colum="2"/>`), /view bad: In <board>, there is no attribute "colum"/],
    [zoo(record("ir.action.act_window", "bad", { name: "Bad" })), /record bad: it has no model/],
    [
      zoo([
        board("desk")`<board/>`,
        windowAction("zoo.pen", "bad", { name: "Bad", views: ["desk"] }),
      ]),
      /record bad: a window on a model cannot show a board/,
    ],
    [raw(`<graph><x>${field("#")}</x><y>${field("#")}</y></graph>`), /no field "#"/],
    [raw(`<graph><x>${field("pen")}</x></graph>`), /a <y> is missing/],
    [zoo(graph("zoo.animal", "bad", { x: "pen", y: ["name"] })), /"name" cannot be added up/],
    [raw('<calendar dtstart="born"/>'), /a <field> is missing/],
    [zoo(calendar("zoo.animal", "bad", { start: "seen", fields: ["name"] })), /searches "seen"/],
    [
      attributing("//[", { visual: "muted" }),
      /viewAttributes\(\) of zoo.animal: The xpath .* malformed/,
    ],
    [
      attributing("/tree", { visual: Eval("tam") }),
      /viewAttributes\(\) of zoo.animal: .* reads "tam"/,
    ],
    [attributing("/tree", {}, ["tam"]), /viewAttributes\(\) of zoo.animal: it has no field "tam"/],
  ];
  for (const [module, message] of cases) {
    await using site = new Site(url, [module]);
    await assert.rejects(site.migrate(), { message });
  }
});
