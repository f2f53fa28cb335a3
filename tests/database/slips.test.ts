import assert from "node:assert/strict";
import {
  defineModel,
  defineModule,
  expect,
  extendReport,
  fields,
  record,
  reportAction,
  view,
  xmlData,
} from "littoral";
import { modules } from "../../modules/mod.ts";
import { refused } from "../support/client.ts";
import { newDatabase } from "../support/database.ts";
import { frame, lines, ods, odt, table } from "../support/documents.ts";
import { Folder } from "../support/folder.ts";
import { same } from "../support/same.ts";
import { onShop } from "../support/shop.ts";
import { Site } from "../support/site.ts";

const url = newDatabase();

/** The warnings of a migration that is rolled back. */
async function warningsOf(...modules) {
  await using site = new Site(await url, modules);
  return (await site.migrate({ dryRun: true })).warnings;
}

/** Each case is what a module declares under an id, and the one warning for it, if any. */
async function check(cases, declare, parts = {}) {
  const data = cases.map(([given], at) => declare(given, `case_${at}`));
  const warnings = await warningsOf(onShop({ ...parts, data: [parts.data ?? [], data] }));
  for (const [at, [given, message]] of cases.entries()) {
    const own = warnings.filter((each) =>
      new RegExp(`^Module annex, \\w+ case_${at}\\b`).test(each)
    );
    same(own.length, message ? 1 : 0, `${given}\n${own.join("\n")}`);
    if (message) assert.match(own[0], message);
  }
}

const Unit = defineModel("shop.unit", { string: "Unit", fields: { name: fields.char("Name") } });
Unit.expose(
  "get_symbol",
  { params: [expect.integer, expect.integer], access: "read" },
  () => ["kg", 1],
);

const Coin = defineModel("shop.coin", { string: "Coin", fields: { name: fields.char("Name") } });
Coin.method("get_symbol", () => ["€", 0]);

const Parcel = defineModel("shop.parcel", {
  string: "Parcel",
  fields: {
    name: fields.char("Name"),
    colour: fields.char("Colour"),
    weight: fields.float("Weight"),
    sequence: fields.integer("Sequence"),
    sent: fields.date("Sent"),
    unit: fields.many2one("shop.unit", "Unit"),
    coin: fields.many2one("shop.coin", "Coin"),
    order: fields.many2one("shop.order", "Order"),
    parent: fields.many2one("shop.parcel", "Parent"),
    parts: fields.one2many("shop.parcel", "parent", "Parts"),
  },
});
Parcel.button("ship", { string: "Ship" }, () => {});
Parcel.method("siblings", () => [], { params: [], access: "read" });

const models = [Unit, Coin, Parcel];
const parcelView = (xml, id, options = {}) => view("shop.parcel", id, options)`${xml}`;
const inForm = (xml) => `<form>${xml}</form>`;
const inTree = (xml) => `<tree>${xml}</tree>`;

Deno.test("the bundled modules raise no warning", async () => {
  same(await warningsOf(...modules), []);
});

Deno.test("a slip in a view is named with its mend, and a right view passes", () =>
  check(
    [
      [inTree('<field name="weight" symbol="unit"/>')],
      [inTree('<field name="weight" symbol="order"/>'), /shop.order does not offer get_symbol/],
      [inForm('<field name="weight" symbol="coin"/>'), /shop.coin does not offer get_symbol/],
      [inForm('<field name="weight" symbol="name"/>'), /"name" is no many2one/],
      [inForm('<field name="weight" symbol="parts"/>'), /"parts" is no many2one/],
      [inForm('<field name="weight" symbol="uint"/>'), /no field "uint". Did you mean "unit"\?/],
      [inTree('<field name="name" symbol="unit"/>'), /Only a number has a symbol/],
      [
        inForm('<field name="unit" widget="slection"/>'),
        /: In <field name="unit">, widget="slection": .* Did you mean "selection"\?$/,
      ],
      [inTree('<field name="name" widget="password"/>'), /Use one of: binary, boolean/],
      [inForm('<feild name="name"/>'), /<form> holds no "feild". Did you mean "field"\?/],
      [inForm('<page id="a"/>'), /<form> holds no "page"/],
      [inForm('<notebook><group id="a"/></notebook>'), /Use one of: page\./],
      [inForm('<field name="parts"><tree/></field>'), /<field> holds no "tree". Take it out/],
      [inTree('<label name="name"/>'), /<tree> holds no "label"/],
      [inForm("<constructor/>"), /holds no "constructor"/],
      [inForm('<field name="name" colspn="2"/>'), /no attribute "colspn". Did you mean "colspan"/],
      [inForm('<field name="name" readOnly="1"/>'), /Did you mean "readonly"/],
      [inForm('<field name="name" placeholder="x"/>'), /no attribute "placeholder". Take it out/],
      [inForm('<field name="name" readonly="true"/>'), /Use 0 or 1/],
      [inForm('<group id="a" col="two"/>'), /Give a whole number/],
      [inForm('<field name="parts" mode="form,list"/>'), /"list" is not known here/],
      [inForm('<field name="parts" product="unit,con"/>'), /Did you mean "coin"/],
      [inForm('<image name="color" type="color"/>'), /Did you mean "colour"/],
      [inTree('<field name="name" icon="colur"/>'), /nor an icon. Did you mean "colour"/],
      ['<form cursor="nam"/>', /Did you mean "name"/],
      ['<tree sequence="sequense"/>', /Did you mean "sequence"/],
      ['<tree on_write="sibling"/>', /no method "sibling". Did you mean "siblings"/],
      ['<calendar dtstart="snet"/>', /Did you mean "sent"/],
      ['<calendar dtstart="name"/>', /"name" holds no date/],
      ["<calendar/>", /"dtstart" is missing/],
      ['<graph type="lines"/>', /Did you mean "line"/],
      ['<graph><z><field name="name"/></z></graph>', /<graph> holds no "z"/],
      [`<form col="6" cursor="name" creatable="0" on_write="siblings">
          <label name="name" xalign="0.0"/><field name="name" widget="richtext" toolbar="0"/>
          <image name="tryton-info" size="24"/><image name="box"/><image name="red" type="color"/>
          <notebook><page id="a" angle="90" col="-1"><hpaned id="b" position="200">
            <child><field name="parts" mode="form,tree" product="unit" loading="eager"/></child>
            <child><group id="c" expandable="0" homogeneous="1" rowspan="2"><newline/></group></child>
          </hpaned></page></notebook>
          <separator id="d"/><button name="ship" keyword="action" colspan="2"/>
        </form>`],
      [`<tree editable="1" sequence="sequence" keyword_open="1" tree_state="1">
          <field name="name" icon="colour" optional="0" expand="2" widget="">
            <prefix icon="/a.png" icon_type="url" border="circle"/><suffix string="%"/>
          </field>
          <button name="ship" multiple="1"/>
        </tree>`],
      [`<graph type="line" legend="0"><x><field name="sent"/></x>
          <y><field name="weight" fill="1" interpolation="constant-left"/></y></graph>`],
      ['<calendar dtstart="sent" mode="week" color="colour"><field name="name"/></calendar>'],
    ],
    parcelView,
    { models, data: record("ir.ui.icon", "icon_box", { name: "box", icon: "<svg/>" }) },
  ));

Deno.test("a slip in a view is laid to the module that wrote it, and refused if that is strict", async () => {
  const base = (xml, strict) => onShop({ models, strict, data: parcelView(xml, "base") });
  const top = (below, data) => defineModule({ name: "top", depends: [below], strict: true, data });
  const change = (xml) => parcelView(`<data>${xml}</data>`, "more", { inherit: "annex.base" });
  const [right, wrong] = ['<field name="name"/>', '<field name="name" widget="txt"/>'];

  await assert.rejects(warningsOf(base(inForm(wrong), true)), /Module annex, view base: .*"text"/);
  await assert.rejects(
    warningsOf(base(inForm('<field name="nmae"/>'))),
    /no field "nmae". Did you mean "name"\?/,
  );
  const lax = base(inForm(wrong));
  const warnings = await warningsOf(top(lax, change(`<xpath expr="/form">${right}</xpath>`)));
  same(warnings.filter((each) => /view/.test(each)).map((each) => each.split(":")[0]), [
    "Module annex, view base",
  ]);
  for (
    const [data, message] of [
      [change(`<xpath expr="/form">${wrong}</xpath>`), /Module top, view more: .*"txt"/],
      [
        change('<xpath expr="//field" position="replace_attributes"><field colspn="2"/></xpath>'),
        /Module top, view more: .*"colspn"/,
      ],
      [change('<xpath expr="/form" postion="after"/>'), /view more: .* Did you mean "position"/],
      [record("ir.ui.view", "annex.base", { data: inForm("<lable/>") }), /Module top, .*"label"/],
    ]
  ) await assert.rejects(warningsOf(top(lax, data)), message);
});

Deno.test("an administrator's view is refused for a slip only when its XML is new", async () => {
  const wrong = inForm('<field name="name" widget="txt"/>');
  await using site = await Site.open([onShop({ models, data: parcelView(wrong, "base") })]);
  const views = site.admin.model("ir.ui.view");
  const [old] = await views.search([["model", "=", "shop.parcel"]]);
  await views.write([old], { priority: 3, data: wrong });
  await refused(views.write([old], { data: `${wrong} ` }), /Did you mean "text"/);
  await refused(views.make({ model: "shop.parcel", type: "form", data: wrong }), /"text"/);

  const change = (xml) => `<data><xpath expr="/form">${xml}</xpath></data>`;
  const own = await views.make({ model: "shop.parcel", inherit: old, data: change("<newline/>") });
  await refused(views.write([own], { data: change("<newlin/>") }), /Did you mean "newline"/);

  await site.sql("update littoral.ir_ui_view set data = $1 where id = $2", change("<br/>"), own);
  const { warnings } = await site.migrate();
  assert(warnings.some((each) => each.startsWith(`View ${own} of shop.parcel, as the database`)));
});

function reportIn(folder, content, id, model = "shop.order") {
  const template = folder.write(`${id}.odt`, content);
  return reportAction(model, id, { name: id, reportName: id, template });
}

const within = (opening, text) => `{{${opening}}}${text}{{/${opening.split(" ")[0]}}}`;
const perLine = (text) => within('for each="line in record.lines"', text);

Deno.test("a wrong name in a template is found where it can be known", async () => {
  using folder = new Folder();
  const prise = /shop.line has no field "prise". Did you mean "price"\?/;
  await check(
    [
      ["{{record.nmae}}", /template annex\/case_0.odt: <record.nmae>: .* Did you mean "name"\?/],
      ["{{records[0].category.parent.nam}}", /shop.category has no field "nam"/],
      [within('for each="o in objects[1:]"', "{{o.stat_string}}"), /Did you mean "state"/],
      [perLine("{{format_number(line.prise, None)}}"), prise],
      [perLine(within('for each="part in line.parts"', "{{part.cont}}")), /Did you mean "count"/],
      [perLine(within('if test="not line.prise > 1"', "")), prise],
      [within('with vars="a = record.lines; b = a[-1]"', "{{b.prise}}"), prise],
      [within('for each="n, l in enumerate(reversed(record.lines))"', "{{l.prise}}"), prise],
      ["{{sum(l.prise for o in records for l in o.lines)}}", prise],
      ["{{sorted(record.lines, key=lambda l: l.prise)}}", prise],
      ["{{max([l for l in record.lines if l.price], key=str).prise}}", prise],
      [within("choose", within('when test="record.totl"', "")), /Did you mean "total"/],
      ["{{record.lines.price}}", /no "price" on a list/],
      ["{{user.emial}}", /res.user has no field "emial". Did you mean "email"/],
      ["{{recrod.name}}", /"recrod" is not defined. Did you mean "record"/],
      [`${perLine("")}{{line.price}}`, /"line" is not defined/],
      ["{{record.lines[0].__class__.prise.digits}}", prise],
      ["{{record.__class__.total.digit}}", /no "digit" on a field/],
      ["{{getattr(record.lines[0], 'prise')}}", prise],
      ["{{max(*[l.prise for l in record.lines])}}", prise],
      [frame("fit(record.lines[0].prise)"), prise],
      ["{{msg_gettext('annex.nothing')}}", /No ir.message is declared as "annex.nothing"/],
      ["{{getattr(record, 'any', 0)}}{{record.extra if hasattr(record, 'extra') else 0}}"],
      ["{{record.__class__.total.digits[1]}}{{record.set_lang(None)}}{{defined('x') and x}}"],
      ["{{record.id}}{{record.__name__}}{{record.rec_name}}{{record.state_string.upper()}}"],
      ["{{record.create_date.year}}{{record.total.quantize(1)}}{{record.lines.count(None)}}"],
      ["{{user.language}}{{user.signature}}{{data.any.thing}}{{context.x}}{{today.day}}"],
      [within('for each="record in record.lines"', "{{record.price}}") + "{{record.state}}"],
      [within('with vars="user = data"', "{{user.any}}") + "{{[records.x for records in data]}}"],
      [within('with vars="sorted = data.f"', "{{sorted(records)[0].any}}")],
      ["{{(record.category or record).total}}{{min(records, default=data).any}}"],
      ["{{ {o: 1 for o in records}.keys() }}{{[b.price for a, b in zip(records, record.lines)]}}"],
    ],
    (text, id) => reportIn(folder, odt(lines(text)), id),
  );
});

Deno.test("footers and cells are read too, and names that a module adds raise no alarm", async () => {
  using folder = new Folder();
  const extending = (at, add) => extendReport("shop.order", `case_${at}`, add);
  await check(
    [
      [odt(lines("{{pages.any}}"))],
      [odt(lines("{{record.price}}"))],
      [odt(lines("{{first}}{{record.nmae}}")), /"nmae"/],
      [odt("", lines("{{record.nmae}}")), /"nmae"/],
      [ods(table(["[[record.nmae]]"])), /"nmae"/],
    ],
    (content, id) => reportIn(folder, content, id),
    {
      reports: [
        extending(0, () => assert.fail("A template without a slip needs no trial.")),
        extending(1, async ([order]) => ({ record: (await order?.lines)?.[0] ?? null })),
        extending(2, ([order]) => ({ first: order.name })),
      ],
    },
  );
});

Deno.test("the trial of an extension leaves nothing behind", async () => {
  using folder = new Folder();
  const reports = [extendReport("shop.order", "slip", async (_, env) => {
    await env.model("shop.category").create([{ name: "Printed" }]);
    return { record: null };
  })];
  const data = reportIn(folder, odt(lines("{{record.any}}")), "slip");
  await using site = await Site.open([onShop({ strict: true, reports, data })]);
  same(await site.sql("select from littoral.shop_category"), []);
});

Deno.test("a strict module's template is refused, from a data file too", async () => {
  using folder = new Folder();
  folder.write("order.odt", odt(lines("{{record.nmae}}")));
  const file = folder.write(
    "report.xml",
    `<tryton><data><record model="ir.action.report" id="slip">
      <field name="name">Order</field><field name="model">shop.order</field>
      <field name="report_name">slip</field><field name="report">annex/order.odt</field>
    </record></data></tryton>`,
  );
  await assert.rejects(
    warningsOf(onShop({ strict: true, data: xmlData(file) })),
    /Module annex, .*report.xml.*, template annex\/order.odt: <record.nmae>: .*"name"\?/,
  );
});
