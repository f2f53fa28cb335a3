import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { unzipSync } from "fflate";
import { Decimal, defineModel, defineModule, fields, record } from "littoral";
import { modules } from "../../modules/mod.ts";
import { refused } from "../support/client.ts";
import { elements, frame, lines, odt, paragraphs, png } from "../support/documents.ts";
import { day } from "../support/library.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

const Unit = defineModel("stall.unit", {
  string: "Unit",
  fields: { name: fields.char("Name", { translate: true }), places: fields.integer("Places") },
});
Unit.unit({ digits: ({ places }) => places, symbol: ({ name }) => name });

const Sale = defineModel("stall.sale", {
  string: "Sale",
  fields: {
    name: fields.char("Name", { translate: true }),
    state: fields.selection([["open", "Unsettled"]], "State", { default: "open" }),
    day: fields.date("Day", { default: day("2024-02-03") }),
    price: fields.numeric("Unit price", { digits: [16, 4], default: new Decimal("-1234.5") }),
    unit: fields.many2one("stall.unit", "Unit"),
    weight: fields.numeric("Weight", { digits: "unit", default: new Decimal(2) }),
    lang: fields.many2one("ir.lang", "Language"),
    photo: fields.binary("Photo"),
  },
});

const stall = defineModule({
  name: "stall",
  depends: modules,
  models: [Unit, Sale],
  data: record("ir.message", "late", { text: "%(n)s day late", text_plural: "%(n)s days late" }),
});

suite("reports in a language", [stall], async (test, site) => {
  const { admin } = site;
  const french = (client) => client.withContext({ language: "fr" });
  const user = await admin.newUser();
  const sales = admin.model("stall.sale");
  const [fr, de, late] = await site.run((env) =>
    ["ir.lang_fr", "ir.lang_de", "stall.late"].map((id) => env.ref(id))
  );
  await admin.model("ir.translation").create([
    { lang: "fr", src: "Dear customer,", value: "Cher <client>," },
    { lang: "de", src: "Dear customer,", value: "Lieber Kunde," },
    { lang: "fr", src: "Dear customer,", value: "Bonjour,", type: "report", name: "stall.placed" },
    { lang: "fr", src: "Unsettled", value: "Impayée" },
    { lang: "fr", src: "Unit price", value: "Prix unitaire" },
    { lang: "de", src: 'Report "{name}": {problem}', value: "Bericht {name}: {problem}" },
  ]);
  const unit = await admin.model("stall.unit").make({ name: "lb", places: 3 });
  const sale = await sales.make({ name: "Apples", unit, lang: fr });
  await french(admin).model("stall.sale").write([sale], { name: "Pommes" });
  await french(admin).model("stall.unit").write([unit], { name: "livres" });

  async function upload(report_content, values = {}) {
    const { report_name = `stall.${crypto.randomUUID()}` } = values;
    const id = await admin.model("ir.action.report")
      .make({ name: "Slip", model: "stall.sale", report_name, report_content, ...values });
    const run = (client, ids = [sale]) => client.call(`report.${report_name}.execute`, ids, {});
    return Object.assign(run, { id });
  }
  const printed = async (client, texts, ids?) =>
    paragraphs((await (await upload(odt(lines(...texts))))(client, ids))[1]);

  test("texts, labels, fields, dates, numbers and the file's name follow the call", async () => {
    const print = await upload(odt(lines(
      "Dear customer, {{record.name}} {{record.state_string}} {{record.__class__.price.string}}",
      "{{format_date(record.day)}} {{format_date(record.day, None, '%a %-d %B')}}",
      "{{format_number(record.price, None)}} {{format_currency(record.price, None, '€')}}",
    )));
    await french(admin).model("ir.action.report").write([print.id], { name: "Bon" });
    const [, content, , name] = await print(french(user));
    same([name, ...paragraphs(content)], [
      "Bon-Pommes",
      "Cher <client>, Pommes Impayée Prix unitaire",
      "03/02/2024 sam. 3 février",
      "-1\u202f234,50 -1\u202f234,50\u00a0€",
    ]);
    same(paragraphs((await print(user))[1]), [
      "Dear customer, Apples Unsettled Unit price",
      "2024-02-03 Sat 3 February",
      "-1,234.50 -€1,234.50",
    ]);
    const placed = await upload(odt(lines("Dear customer,")), { report_name: "stall.placed" });
    same(paragraphs((await placed(french(user)))[1]), ["Bonjour,"]);
  });

  test("lang is a language's record, the user's too", async () => {
    const german = await admin.newUser();
    await admin.model("res.user").write([german.id], { language: de });
    const text =
      "{{format_number(record.price, user.language)}} {{format_date(record.day, record.lang)}}";
    same(await printed(german, [text]), ["-1.234,50 03/02/2024"]);
  });

  test("set_lang switches what follows, and each document starts anew", async () => {
    const others = await sales.create([{ name: "Pears", lang: de }, { name: "Figs" }]);
    const body = lines(
      "Dear customer,",
      '{{for each="sale in records"}}',
      '{{replace text:p="set_lang(sale.lang)"}}',
      '{{replace text:p="sale.set_lang(sale.lang)"}}',
      '{{replace text:p="set_lang(sale.nothing)"}}',
      "Dear customer, {{sale.name}} {{sale.state_string}} {{format_date(sale.day)}}",
      "{{/for}}",
    );
    const template = odt(body, lines("Dear customer,"));
    same(paragraphs((await (await upload(template))(user, [sale, ...others]))[1]), [
      "Dear customer,",
      "Cher <client>, Pommes Impayée 03/02/2024",
      "Lieber Kunde, Pears Unsettled 03.02.2024",
      "Dear customer, Figs Unsettled 2024-02-03",
    ]);
    const [, zip] = await (await upload(template, { single: true }))(user, [sale, others[0]]);
    same(
      Object.entries(unzipSync(zip)).map((
        [name, file],
      ) => [name, paragraphs(file)[0], ...paragraphs(file, "styles.xml")]),
      [["1-Apples.odt", "Dear customer,", "Cher <client>,"], [
        "2-Pears.odt",
        "Dear customer,",
        "Lieber Kunde,",
      ]],
    );
    await refused(printed(user, ["{{set_lang('de')}}{{nothing}}"]), /^UserError: Report "Slip"/);
  });

  test("a module's messages come in the language, with their plurals", async () => {
    await french(admin).model("ir.message").write([late], {
      text: "%(n)s jour",
      text_plural: "%(n)s jours",
    });
    const texts = [
      "{{', '.join(msg_ngettext('stall.late', n, n=n) for n in range(3))}}",
      "{{msg_gettext('stall.late', 'en', **{'n': 1})}} {{gettext('Dear customer,')}}",
    ];
    same(await printed(french(user), texts), [
      "0 jour, 1 jour, 2 jours",
      "1 day late Cher <client>,",
    ]);
    same((await printed(user, texts))[0], "0 days late, 1 day late, 2 days late");
    await refused(
      printed(user, ["{{msg_gettext('res.user_admin')}}"]),
      /No ir.message is declared/,
    );
  });

  test("a unit gives digits and a symbol", async () => {
    same(
      await printed(french(user), [
        "{{record.__class__.price.digits}} {{record.__class__.weight.digits}}",
        "{{format_number_symbol(record.weight, None, record.unit)}}",
        "{{format_number(record.weight, None, record.unit)}} {{format_currency(1, None, record.unit)}}",
      ]),
      ["(16, 4) (None, 3)", "2,000\u00a0livres", "2,000 1,000\u00a0livres"],
    );
  });

  test("getattr and __class__ reach only fields, and only with the right", async () => {
    const names = [
      "constructor",
      "__proto__",
      "pool",
      "model",
      "read",
      "values",
      "toString",
      "size",
    ];
    const owners = "(record, record.__class__, record.photo, user.language, getattr, fit(0))";
    const probe = `{{[n for o in ${owners} for n in ${JSON.stringify(names)} if hasattr(o, n)]}}`;
    await sales.write([sale], { photo: png(1, 1) });
    same(
      await printed(admin, [probe, "{{getattr(record, 'day', 1)}} {{getattr(record, 'x', 1)}}"]),
      ["[]", "2024-02-03 1"],
    );
    const access = admin.model("ir.model.field.access");
    const shut = await access.make({ model: "stall.sale", field: "photo", perm_read: false });
    for (const text of ["{{getattr(record, 'photo', 0)}}", frame("record.photo")]) {
      await refused(printed(user, [text]), /may not read the field "Photo"/);
    }
    await access.delete([shut]);
  });

  test("pictures come from records, in round trips that do not grow with them", async () => {
    const photos = Array.from({ length: 12 }, (_, at) => png(at + 1, 1));
    const ids = await sales.create([...photos.map((photo) => ({ photo })), {}]);
    const print = await upload(
      odt(lines('{{for each="s in records"}}', frame("fit(s.photo)"), "{{/for}}")),
    );
    await print(user, ids.slice(0, 2));
    const trips = async (some) => (await print(user, some), site.log.at(-1).round_trips);
    same(await trips(ids), await trips(ids.slice(0, 2)));
    const [, document] = await print(user.withContext({ "stall.sale.photo": "size" }), ids);
    const files = unzipSync(document);
    same(
      elements(document, "draw:image").map((it) => files[it.getAttribute("xlink:href")]),
      photos,
    );
  });

  test("an HTML report is served as a file, and is not turned into PDF", async () => {
    const page = Buffer.from("<p>Dear customer, ${record.name}</p>");
    const print = await upload(page, { report_name: "stall.page" });
    const [extension, content] = await print(french(user));
    same([extension, new TextDecoder().decode(content)], [
      "html",
      "<p>Cher &lt;client&gt;, Pommes</p>",
    ]);
    const { headers } = await user.request(`/main/rest/report/stall.page/${sale}`);
    assert.match(headers.get("content-type"), /^text\/html/);
    assert.match(headers.get("content-disposition"), /^attachment/);
    await refused(upload(page, { extension: "pdf" }), /Only an OpenDocument template/);
  });
});
