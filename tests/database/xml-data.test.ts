import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import {
  access,
  And,
  Date,
  defineModel,
  defineModule,
  Equal,
  Eval,
  fields,
  group,
  Id,
  If,
  menu,
  Not,
  record,
  ref,
  reportAction,
  rule,
  view,
  windowAction,
  wizardAction,
  xmlData,
} from "littoral";
import { Fuse, library } from "../../modules/library/mod.ts";
import { refused } from "../support/client.ts";
import { lines, odt } from "../support/documents.ts";
import { Folder } from "../support/folder.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

function shelves(data, buttonGroups?) {
  const Shelf = defineModel("shelves.shelf", {
    string: "Shelf",
    fields: {
      name: fields.char("Name"),
      note: fields.text("Note"),
      places: fields.integer("Places"),
      price: fields.numeric("Price"),
      built: fields.date("Built on"),
      locked: fields.boolean("Locked"),
      genre: fields.many2one("library.genre", "Genre"),
      origin: fields.reference("Origin"),
    },
  });
  Shelf.button("dust", { string: "Dust", groups: buttonGroups }, () => {});
  return defineModule({ name: "shelves", depends: [library], models: [Shelf], data });
}

const file = (...blocks) => `<?xml version="1.0"?>\n<tryton>\n${blocks.join("\n")}\n</tryton>`;

/** Every row of the tables that declarations fill, but for when it was made. */
async function contents(site) {
  const tables = await site.sql(`select table_name as name from information_schema.tables
    where table_schema = 'littoral' and table_name ~ '^(ir_(?!session|model_data)|res_group|shelves|library_genre)'`);
  const selects = tables.map(({ name }) =>
    `(select jsonb_agg(to_jsonb(t) - 'create_date' - 'write_date' order by id) from littoral."${name}" t) as "${name}"`
  );
  const [all] = await site.sql(`select ${selects.join()}`);
  return { ...all };
}

const FORM = '<form><label name="name"/><field name="name"/><button name="dust"/></form>';
const LIST = '<tree><field name="name"/></tree>';
const MORE = '<data><xpath expr="/tree"><field name="page_count"/></xpath></data>';
const ICON = '<svg xmlns="http://www.w3.org/2000/svg"><title>Étagère</title></svg>';

const WHOLE = file(`<data grouped="1">
  <record model="res.group" id="group_keepers"><field name="name">Keepers &amp; é</field></record>
  <record model="ir.message" id="msg_full"><field name="text">"%(shelf)s" is full.</field></record>
  <record model="ir.ui.icon" id="icon">
    <field name="name">shelf</field><field name="path">icons/shelf.svg</field>
  </record>
  <record model="ir.ui.view" id="form">
    <field name="model">shelves.shelf</field><field name="type">form</field>
    <field name="name">shelf_form</field>
  </record>
  <record model="ir.ui.view" id="list">
    <field name="model">shelves.shelf</field><field name="priority" eval="10"/>
    <field name="arch" type="xml">
      <![CDATA[ ${LIST} ]]>
    </field>
  </record>
  <record model="ir.ui.view" id="book_list">
    <field name="model">library.book</field><field name="inherit" ref="library.book_view_list"/>
    <field name="arch" type="xml">${MORE}</field>
  </record>
  <record model="ir.action.act_window" id="act">
    <field name="name">Shelves</field><field name="res_model">shelves.shelf</field>
    <field name="domain" pyson="1" eval="[
      ('built', '&gt;', Date(delta_years=-1)),
      If(~Eval('a') &amp; (Eval('b', 0) == 1), ('id', '=', ref('group_keepers')), ())]"/>
    <field name="context" eval="{'keepers': Id('shelves', 'group_keepers')}" pyson="1"/>
    <field name="search_value"></field>
  </record>
  <record model="ir.action.keyword" id="act_relate">
    <field name="keyword">form_relate</field><field name="model">library.genre,-1</field>
    <field name="action" ref="act"/>
  </record>
  <record model="ir.action.act_window.view" id="act_list">
    <field name="sequence">10</field><field name="view" ref="list"/><field name="act_window" ref="act"/>
  </record>
  <record model="ir.action.act_window.domain" id="act_tab">
    <field name="name">Locked</field><field name="sequence" eval="10"/><field name="count" eval="True"/>
    <field name="domain" eval="[('locked', '=', True)]" pyson="1"/><field name="act_window" ref="act"/>
  </record>
  <record model="ir.action.wizard" id="act_fuse">
    <field name="name">Fuse</field><field name="wiz_name">library.book.fuse</field>
  </record>
  <record model="ir.action-res.group" id="act_fuse_keepers">
    <field name="action" ref="act_fuse"/><field name="group" ref="group_keepers"/>
  </record>
  <record model="ir.action.report" id="report">
    <field name="name">Label</field><field name="model">shelves.shelf</field>
    <field name="report_name">shelves.shelf</field><field name="report">shelves/label.odt</field>
    <field name="template_extension">odt</field>
  </record>
  <record model="ir.action.keyword" id="report_print">
    <field name="keyword">form_print</field><field name="model">shelves.shelf,-1</field>
    <field name="action" ref="report"/>
  </record>
  <menuitem id="menu" name="Furniture" parent="library.menu_library" icon="shelf" groups="group_keepers"/>
  <menuitem id="menu_shelf" parent="menu" action="act" sequence="5"/>
  <menuitem id="library.menu_genre" active="0"/>
  <record model="ir.ui.menu" id="library.menu_genre"><field name="name">Kinds</field></record>

  <record model="ir.model.access" id="access_all">
    <field name="model" search="[('model', '=', 'shelves.shelf')]"/>
    <field name="perm_read" eval="True"/><field name="perm_write" eval="False"/>
  </record>
  <record model="ir.model.access" id="access_keepers">
    <field name="model">shelves.shelf</field><field name="group" ref="group_keepers"/>
    <field name="perm_read" eval="True"/><field name="perm_write" eval="True"/>
  </record>
  <record model="ir.model.field.access" id="access_price">
    <field name="field" search="[('model.model', '=', 'shelves.shelf'), ('name', '=', 'price')]"/>
    <field name="perm_write" eval="False"/>
  </record>
  <record model="ir.rule.group" id="rule_own">
    <field name="name">Own</field><field name="model" search="[('name', '=', 'shelves.shelf')]"/>
    <field name="global_p" eval="False"/><field name="default_p" eval="True"/>
  </record>
  <record model="ir.rule" id="rule_own_1">
    <field name="domain" eval="[('create_uid', '=', Eval('user_id', -1))]" pyson="1"/>
    <field name="rule_group" ref="rule_own"/>
  </record>
  <record model="ir.model.button" id="dust_button">
    <field name="name">dust</field><field name="string">Dust</field>
    <field name="model" search="[('model', '=', 'shelves.shelf')]"/>
  </record>
  <record model="ir.model.button-res.group" id="dust_keepers">
    <field name="button" ref="dust_button"/><field name="group" ref="group_keepers"/>
  </record>
  <record model="ir.sequence.type" id="type"><field name="name">Shelf</field></record>
</data>
<data language="fr"><menuitem id="menu_french" name="Meubles"/></data>
<data noupdate="1">
  <record model="library.genre" id="atlas"><field name="name">Atlas</field></record>
  <record model="shelves.shelf" id="top">
    <field name="name">Top</field><field name="note">Two
lines</field>
    <field name="places" eval="6 * 7"/><field name="price" eval="Decimal('5.10')"/>
    <field name="built" eval="datetime.date(2024, 2, 29)"/><field name="locked">True</field>
    <field name="genre" search="[('name', '=', 'Atlas')]"/>
    <field name="origin" eval="'library.genre,%s' % ref('atlas')"/>
  </record>
</data>`);

function writeWhole(folder, save = (text) => text) {
  folder.write("view/shelf_form.xml", save(`<?xml version="1.0"?>\n${FORM}\n`));
  folder.write("icons/shelf.svg", save(`<?xml version="1.0"?>\n${ICON}\n`));
  folder.write("label.odt", odt(lines("{{record.name}}")));
  return folder.write("shelves.xml", save(WHOLE));
}

function typedWhole(template) {
  const keepers = Id("shelves", "group_keepers");
  const condition = And(Not(Eval("a")), Equal(Eval("b", 0), 1));
  return [
    group("group_keepers", "Keepers & é"),
    record("ir.message", "msg_full", { text: '"%(shelf)s" is full.' }),
    record("ir.ui.icon", "icon", { name: "shelf", icon: ICON }),
    view("shelves.shelf", "form")`${FORM}`,
    view("shelves.shelf", "list", { priority: 10 })`${LIST}`,
    view("library.book", "book_list", { inherit: "library.book_view_list" })`${MORE}`,
    windowAction("shelves.shelf", "act", {
      name: "Shelves",
      on: ["library.genre"],
      views: ["list"],
      domain: [["built", ">", Date({ delta_years: -1 })], If(condition, ["id", "=", keepers], [])],
      context: { keepers },
      tabs: [{ name: "Locked", domain: [["locked", "=", true]], count: true }],
    }),
    wizardAction(Fuse, "act_fuse", { name: "Fuse", groups: ["group_keepers"] }),
    reportAction("shelves.shelf", "report", { name: "Label", template }),
    menu("menu", {
      name: "Furniture",
      parent: "library.menu_library",
      icon: "shelf",
      groups: ["group_keepers"],
    }),
    menu("menu_shelf", { parent: "menu", action: "act", sequence: 5 }),
    record("ir.ui.menu", "library.menu_genre", { name: "Kinds", active: false }),
    access("shelves.shelf", ["read"]),
    access("shelves.shelf", ["read", "write"], { group: "group_keepers" }),
    access("shelves.shelf", ["read", "create", "delete"], { field: "price" }),
    rule("shelves.shelf", "rule_own", {
      name: "Own",
      for: "default",
      domain: [["create_uid", "=", Eval("user_id", -1)]],
    }),
    record("ir.sequence.type", "type", { name: "Shelf" }),
    record("library.genre", "atlas", { name: "Atlas" }),
    record("shelves.shelf", "top", {
      name: "Top",
      note: "Two\nlines",
      places: 42,
      price: "5.10",
      built: "2024-02-29",
      locked: true,
      genre: ref("atlas"),
      origin: ref("atlas"),
    }),
  ];
}

Deno.test("an XML data file", async (t) => {
  using folder = new Folder();
  const url = writeWhole(folder);
  await using site = await Site.open([shelves(xmlData(url))]);

  await t.step("gives the very rows that typed declarations give", async () => {
    const data = typedWhole(new URL("./label.odt", url));
    await using typed = await Site.open([shelves(data, ["group_keepers"])]);
    const [expected, actual] = [await contents(typed), await contents(site)];
    assert(expected.shelves_shelf.length && expected["ir_model_button-res_group"].length);
    same(actual, expected);
  });

  await t.step("gives the same records however it was saved", async () => {
    const declaring = (name, text) => text.replace("?>", ` encoding="${name}"?>`);
    const savers = [
      (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
      (text) => Buffer.from(`\ufeff${declaring("UTF-8", text)}`, "utf16le"),
      (text) => Buffer.from(declaring("UTF-16", text), "utf16le").swap16(),
      (text) => Buffer.from(declaring("ISO-8859-1", text), "latin1"),
    ];
    for (const save of savers) {
      writeWhole(folder, save);
      same((await site.migrate()).changes, [], String(save));
    }
  });

  await t.step("is not read by a server", async () => {
    await using moved = new Site(site.url, [shelves(xmlData(new URL("file:///no/shelves.xml")))]);
    const user = moved.serving(await site.admin.newUser());
    await refused(user.model("shelves.shelf").dust([]), /may not press "Dust"/);
  });

  await t.step("is followed by the next migration, but for noupdate", async () => {
    writeWhole(folder, (text) =>
      text.replace(">Top<", ">Bottom<").replace(">Shelves<", ">Racks<")
        .replace('<button name="dust"/>', "").replace(/<record model="ir.message".*/, ""));
    same((await site.migrate()).changes.toSorted(), [
      "retire the record shelves.msg_full",
      "update the record shelves.act",
      "update the record shelves.form",
      "update the record shelves.menu_shelf",
    ]);
  });
});

Deno.test("depends waits for a module that may be active, wherever it stands in the list", async () => {
  using folder = new Folder();
  const data = xmlData(folder.write(
    "shelves.xml",
    file(
      `<data><menuitem id="menu" name="Shelves"/>
      <record model="shelves.shelf" id="top">
        <field name="name">Top</field><field name="genre" ref="maps.atlas" depends="maps"/>
      </record></data>`,
      `<data depends="library, maps"><menuitem id="shelves.menu" name="Map Shelves"/>
      <record model="library.genre" id="maps.atlas"><field name="name">Atlases</field></record></data>`,
      '<data depends="maps,absent"><record model="absent.thing" id="thing"/></data>',
    ),
  ));
  const maps = defineModule({
    name: "maps",
    depends: [library],
    data: record("library.genre", "atlas", { name: "Atlas" }),
  });
  const state = async (site) => ({
    ...(await site.sql(`select
      (select name from littoral.ir_ui_menu where name like '%Shelves') as menu,
      (select g.name from littoral.shelves_shelf s join littoral.library_genre g on g.id = genre)`))[
      0
    ],
  });
  await using alone = await Site.open([shelves(data)]);
  same(await state(alone), { menu: "Shelves", name: null });
  await using both = new Site(alone.url, [shelves(data), maps]);
  await both.migrate({ activate: ["maps"] });
  same(await state(both), { menu: "Map Shelves", name: "Atlases" });
});

Deno.test("a slip in a data file names the file, the line and the mend", async () => {
  using folder = new Folder();
  const url = folder.write("shelves.xml", file());
  await using site = await Site.open([shelves(xmlData(url))]);
  folder.write("view/torn.xml", "\n<form>\n<field></form>");
  folder.write("view/wrong.xml", '<form><field name="nam"/></form>');
  folder.write("torn.odt", odt(lines("{{/if}}")));

  // The record is on line 4, and its last field on line 5.
  const data = (xml) => file(`<data>\n${xml}\n</data>`);
  const one = (model, last, others = {}) => {
    const fields = Object.entries(others).map(([name, text]) =>
      `<field name="${name}">${text}</field>`
    );
    return data(`<record model="${model}" id="it">${fields.join("")}\n<field ${last}</record>`);
  };
  const shelf = (last) => one("shelves.shelf", last);
  const domain = (code) => one("ir.action.act_window", `name="domain" pyson="1" eval="${code}"/>`);
  const viewFile = (name) =>
    one("ir.ui.view", `name="name">${name}</field>`, { model: "shelves.shelf" });
  const button = (last) => one("ir.model.button", last, { model: "shelves.shelf", name: "dust" });
  const report = { name: "Torn", report_name: "torn" };
  const cases = [
    [data("<record>"), /: Malformed XML: .*line \d/],
    ["\n\n<odoo/>", / line 3: Put its records in <tryton><data>/],
    [data("<recrod/>"), / line 4: <data> holds only <record> and <menuitem>/],
    [data('<record model="shelves.shelf"/>'), / line 4: Give this <record> its id/],
    [data('<record model="shelf" id="a"/>'), / line 4: There is no model shelf. Mend/],
    [data('<menuitem id="a" nam="A"/>'), / line 4: <menuitem> has no "nam". It takes id, name/],
    [data('<menuitem id="a" name="A"/>\n<menuitem id="a"/>'), / line 5, record a: .*twice/],
    [
      data('<menuitem id="a" action="no"/>'),
      / line 4, record a: Nothing is declared as "shelves.no"/,
    ],
    [data('<record model="res.group" id="library.menu_book"/>'), / line 4, .*record of ir.ui.menu/],
    [shelf('name="nam">A</field>'), / line 5: The model shelves.shelf has no field "nam"/],
    [shelf('name="places">1,5</field>'), / line 5: "1,5" is not a number/],
    [shelf('name="built">1/2/2024</field>'), / line 5: .*Expected a date/],
    [shelf('name="name" eval="Top"/>'), / line 5: The name "Top" is not defined/],
    [
      shelf('name="name" eval="1">A</field>'),
      / line 5: .*only one of a text, ref, eval and search/,
    ],
    [shelf('name="name" ref="a"/>'), / line 5: "name" is not a relation/],
    [shelf(`name="name" eval="Eval('a')"/>`), / line 5: .*Add pyson="1"/],
    [shelf('name="genre" ref="no"/>'), / line 4, record it: Field "genre" on line 5: Nothing is/],
    [shelf('name="genre" search="[]"/>'), / line 4, .* line 5: No record of library.genre matches/],
    [domain("Eval('a') and 1"), / line 5: .*Write &, \|, ~ or If/],
    [domain("Eval('a') == 1"), / line 5: Equal compares values of one type/],
    [viewFile("lost"), / line 5: The file view\/lost.xml does not exist/],
    [viewFile("torn"), / line 5: view\/torn.xml: Malformed XML: .*line 3/],
    [viewFile("wrong"), / line 4, record it \(view\/wrong.xml\): .*no field "nam"/],
    [
      one("ir.action.report", 'name="report">shelves/torn.odt</field>', report),
      / line 4, record it: Template shelves\/torn.odt: .*Nothing is open/,
    ],
    [button('name="name">wash</field>'), / line 4: .*no button "wash". Declare it with button/],
    [button('name="confirm">Sure?</field>'), / line 4: Give the button "dust" this confirm/],
    [Buffer.from(data("<!-- é -->"), "latin1"), /: Line 4 is not valid UTF-8. Save/],
    [
      data("<!-- é -->").replace("?>", ' encoding="latin1"?>'),
      /: It declares latin1, but is saved/,
    ],
  ];
  for (const [content, message] of cases) {
    folder.write("shelves.xml", content);
    await assert.rejects(site.migrate(), {
      name: "SetupError",
      message: new RegExp(`^Module shelves, shelves.xml${message.source}`),
    });
  }
});
