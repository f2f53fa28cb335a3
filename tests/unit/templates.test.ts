import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { strToU8, unzipSync, zipSync } from "fflate";
import { Decimal, Temporal } from "littoral";
import { dateModules } from "../../lib/expression/date-modules.ts";
import { adopt } from "../../lib/expression/host-values.ts";
import { Scope } from "../../lib/expression/scope.ts";
import { formats } from "../../lib/report/formats.ts";
import { Renderer } from "../../lib/report/template/render.ts";
import { fill, openTemplate } from "../../lib/report/template/template.ts";
import { textsOfTemplate } from "../../lib/report/template/texts.ts";
import { ENGLISH } from "../../lib/values/language.ts";
import {
  elements,
  flat,
  frame,
  lines,
  link,
  ods,
  odt,
  paragraphs,
  png,
  rows,
  table,
  typed,
  xmlOf,
} from "../support/documents.ts";
import { same } from "../support/same.ts";

function render(template, names = {}, translations = {}) {
  const all = {
    ...dateModules("UTC"),
    ...formats("Asia/Tokyo", () => ENGLISH),
    ...Object.fromEntries(adopt(names)),
  };
  return fill(openTemplate(template), Scope.of(all), new Renderer((text) => translations[text]));
}

const printed = async (body, names) => paragraphs(await render(odt(body), names));
const span = (style, xml) => `<text:span text:style-name="${style}">${xml}</text:span>`;

Deno.test("placeholders and links print their expressions, in the body and the footer", async () => {
  const template = odt(lines("{{a}}, [[a * 2]], {{None}}{{'%s%%' % a}}"), lines("No. {{a}}"));
  const document = await render(template, { a: 21 });
  same(paragraphs(document), ["21, 42, 21%"]);
  same(paragraphs(document, "styles.xml"), ["No. 21"]);
});

Deno.test("a link that styles cut in parts prints once, in its first style", async () => {
  const inside = `<text:a xlink:href="relatorio://a%20%%202">${span("B", "a")} % 2</text:a>`;
  const across = span("I", link("a", "one ")) + link("a", "link");
  const document = await render(odt(lines(inside, across, "[[a]][[a]]")), { a: 7 });
  same(paragraphs(document), ["1", "7", "77"]);
  assert(xmlOf(document).includes(span("B", "1")));
});

Deno.test("a pair repeats or drops the paragraphs between, and its own paragraphs go", async () => {
  const body = lines(
    '{{for each="at, word in enumerate(words, 1)"}}',
    '[[with vars="size = len(word); twice = size * 2"]] {{if test="size"}}',
    "{{at}}. {{word}} {{twice}}",
    "{{/if}}[[/with]]",
    "{{/for}}",
    "End",
  );
  same(await printed(body, { words: ["ab", "", "c"] }), ["1. ab 4", "3. c 2", "End"]);
  same(await printed(body, { words: [] }), ["End"]);
});

Deno.test("a pair in one paragraph repeats its text, across styles", async () => {
  const text = `${span("B", 'All:{{for each="n in (1, 2)"}} ')}{{n}}${span("I", ";{{/for}} end")}`;
  same(await printed(lines(text)), ["All: 1; 2; end"]);
});

Deno.test("choose takes the first when that holds or that equals its test", async () => {
  const branches = (first, second) =>
    `{{when test="${first}"}}one{{/when}}{{when test="${second}"}}two{{/when}}` +
    "{{otherwise}}many{{/otherwise}}{{/choose}}";
  const body = lines(
    '{{for each="n in (1, 2, 3)"}}',
    `{{choose test=""}}${branches("n < 2", "n < 3")} {{choose test="n"}}${branches(1, 2)}`,
    "{{/for}}",
  );
  same(await printed(body), ["one one", "two two", "many many"]);
});

Deno.test("a pair in rows repeats rows, and one in cells repeats columns", async () => {
  const document = await render(
    odt(table(
      ['{{for each="line in grid"}}', "", "", "", ""],
      ["{{len(line)}}", '{{for each="n in line"}}', "{{n}}", "{{/for}}", "."],
      ["{{/for}}", "", "", "", ""],
    )),
    { grid: [["a"], ["b", "c", "d"]] },
  );
  same(rows(document), [["1", "a", "."], ["3", "b", "c", "d", "."]]);
  const columns = elements(document, "table:table-column");
  same(columns.map((each) => each.getAttribute("table:style-name")), [
    "c0",
    "c2",
    "c2",
    "c2",
    "c4",
  ]);
});

Deno.test("a record's text stays text", async () => {
  const texts = ["=1+1 <b> & é", " a  b\tc\nd ", "{{1}} ]]> $& 😀", "007"];
  const each = ['[[for each="text in texts"]]', span("B", "[[text]]"), "[[/for]]"];
  same(await printed(lines(...each), { texts }), texts);
  const sheet = await render(ods(table(...each.map((cell) => [cell]))), { texts });
  same(rows(sheet).flat(), texts);
  same(rows(sheet, typed).flat(), texts.map(() => "string"));
  assert(!xmlOf(sheet).includes("formula"));
  same(await printed(lines("{{text}}"), { text: "a\0\x1b\uffff\ud800b\r\nc" }), ["a����b\nc"]);
});

Deno.test("a value alone in a spreadsheet's cell gives it its type", async () => {
  const cells = {
    "[[price]]": "float 12345678901234567.10",
    "[[-3]]": "float -3",
    "[[day]]": "date 2024-02-29",
    "[[datetime.datetime(2024, 1, 2, 3, 4)]]": "date 2024-01-02T03:04:00",
    "[[datetime.time(9, 30)]]": "time PT9H30M0S",
    "[[datetime.timedelta(days=-1, seconds=-1.5)]]": "time -PT24H0M1.5S",
    "[[False]]": "boolean false",
    "[[None]]": "",
    '[[if test="day"]][[2]][[/if]]': "float 2",
    "[[1]][[2]]": "string",
  };
  const names = {
    price: new Decimal("12345678901234567.10"),
    day: Temporal.PlainDate.from("2024-02-29"),
  };
  same(rows(await render(ods(table(Object.keys(cells))), names), typed), [Object.values(cells)]);
});

Deno.test("a comment or a drawing on a cell stays, and has no say in the cell's type", async () => {
  const comment = `<office:annotation>${lines("Net")}</office:annotation>`;
  const picture = "<draw:frame><draw:image/></draw:frame>";
  const box = `<draw:frame><draw:text-box>${lines("[[5]]")}</draw:text-box></draw:frame>`;
  const cell = (...parts) => `<table:table-cell>${parts.join("")}</table:table-cell>`;
  const sheet = await render(ods(table([
    cell(comment, lines("[[2]]")),
    cell(picture, lines("[[None]]")),
    cell(box, lines("[[3]]")),
    cell(box),
  ])));
  same(rows(sheet, typed), [["float 2", "", "float 3", ""]]);
  same(paragraphs(sheet), ["Net", "2", "5", "3", "5"]);
  same(elements(sheet, "draw:image").length, 1);
});

Deno.test("what LibreOffice folded or worked out for the template is undone", async () => {
  const sheet = await render(ods(table(
    [
      '[[for each="a in (1, 2)"]]',
      '[[for each="b in (3, 4)"]]',
      "[[a * b]]",
      `<table:table-cell table:number-columns-repeated="2">${lines("[[/for]]")}</table:table-cell>`,
    ],
    [`<table:table-cell table:formula="of:=1+1" office:value="9">${lines(9)}</table:table-cell>`],
    '<table:table-row table:number-rows-repeated="1048574"><table:table-cell/></table:table-row>',
  )));
  same(rows(sheet), [["3", "4", "6", "8"], [""], [""]]);
  assert.doesNotMatch(xmlOf(sheet), /1048574|value="9"/);
});

Deno.test("the formatting functions write as the client does", async () => {
  const answers = {
    "format_date(datetime.date(2024, 3, 1), None)": "2024-03-01",
    "format_date(None)": "",
    "format_datetime(datetime.datetime(2024, 3, 1, 20))": "2024-03-02 05:00:00",
    "format_datetime(datetime.datetime(2024, 3, 1, 20), format='%H', timezone='UTC')": "20",
    "format_timedelta(datetime.timedelta(hours=26.5))": "1d 02:30",
    "format_number(Decimal('-1234567.125'), None)": "-1,234,567.12",
    "format_number(1234.5678, None, digits=None, grouping=False)": "1234.5678",
    "format_currency(-1234, None, {'symbol': '¥', 'digits': 0})": "-¥1,234",
    "format_number_symbol(2, None, 'kg', digits=1)": "2.0\u00a0kg",
  };
  const body = lines(...Object.keys(answers).map((source) => link(source)));
  same(await printed(body), Object.values(answers));
});

Deno.test("a run of the template's own words is translated whole, whatever its styles", async () => {
  const date = `<table:table-cell office:value-type="date">${lines("May")}</table:table-cell>`;
  const template = odt(
    lines(
      ` To${span("A", "tal")}<text:s/><text:bookmark text:name="b"/>${
        span("B", "due: ")
      }{{a}} (R&amp;D)`,
      "Left<text:tab/>Right, {{a}}, {{'Left'}}{{gettext('Asked') if 0 else ''}}",
    ) + table([date]),
    lines("Page <text:page-number>one</text:page-number>"),
  );
  same(textsOfTemplate(template), ["Total due:", "(R&D)", "Left", "Right,", "Asked", "Page"]);
  const french = { "Total due:": "Dû <b> & $&  :", Left: "Gauche", Page: "Feuille", May: "Mai" };
  const document = await render(template, { a: 1 }, french);
  same(paragraphs(document), [" Dû <b> & $&  : 1 (R&D)", "Gauche\tRight, 1, Left", "May"]);
  same(paragraphs(document, "styles.xml"), ["Feuille one"]);
  assert(xmlOf(await render(template, { a: 1 })).includes(` To${span("A", "tal")}<text:s/>`));
});

Deno.test("a frame shows a picture in the size that is asked for", async () => {
  const sizes = {
    "logo": "4.000cm 4.000cm",
    "(logo, 'image/gif')": "4.000cm 4.000cm",
    "logo, None, '1in', '10mm'": "2.540cm 1.000cm",
    "(logo, None, None, '3cm')": "6.000cm 3.000cm",
    "fit(logo)": "4.000cm 2.000cm",
    "fit(logo, '9cm', '1cm')": "2.000cm 1.000cm",
  };
  const logo = png(20, 10);
  const frames = [...Object.keys(sizes), "None", "fit(None)", "(0, 'image/png')"].map((code) =>
    frame(code)
  );
  for (
    const template of [
      flat("text", lines(...frames)),
      flat("spreadsheet", table(frames.map((it) => `<table:table-cell>${it}</table:table-cell>`))),
    ]
  ) {
    const document = await render(template, { logo });
    same(
      elements(document, "draw:frame").map((it) =>
        `${it.getAttribute("svg:width")} ${it.getAttribute("svg:height")}`
      ),
      Object.values(sizes),
    );
    const path = elements(document, "draw:image")[0].getAttribute("xlink:href");
    same(Object.entries(unzipSync(document)).filter(([name]) => name.startsWith("Pictures/")), [[
      path,
      logo,
    ]]);
    assert(
      xmlOf(document, "META-INF/manifest.xml").includes(`${path}" manifest:media-type="image/png"`),
    );
    assert.doesNotMatch(xmlOf(document), /Logo/);
  }
});

Deno.test("what is no harmless picture is refused", async () => {
  const svg = (body) =>
    strToU8(`<svg xmlns="http://www.w3.org/2000/svg" width="2" height="1">${body}</svg>`);
  const show = (logo, code = "logo") => render(odt(lines(frame(code))), { logo });
  await show(svg('<use href="#a" fill="url( \'#b\')"/>'));
  await assert.rejects(show(svg('<image href="other.png"/>')), /links to other files/);
  await assert.rejects(show(strToU8("%PDF-1.4")), /<image: logo>: The file is not a picture/);
  await assert.rejects(show(png(1, 1).slice(0, 17)), /not a picture/);
  await assert.rejects(show("logo.png"), /Expected a file, such as a binary field, got text/);
  await assert.rejects(show(png(1, 1), "fit(logo, '3\" x')"), /with its unit/);
});

Deno.test("a file counts as its size", async () => {
  const body = lines("{{(f, f == 3, f > 2, f / 2, len(f), bool(f), '%d' % f)}}");
  same(await printed(body, { f: new Uint8Array(3) }), ["(3, True, True, 1.5, 3, True, '3')"]);
});

Deno.test("the output is a package that starts with its type, also from a flat file", async () => {
  for (const template of [odt(lines("{{1}}")), flat("text", lines("{{1}}"))]) {
    const document = Buffer.from(await render(template));
    same(document.toString("latin1", 30, 77), "mimetypeapplication/vnd.oasis.opendocument.text");
    same(paragraphs(document), ["1"]);
  }
});

Deno.test("a broken template is refused with the place and the mend", () => {
  const whole = odt(lines("Text"));
  const encrypted = { "META-INF/manifest.xml": strToU8("<manifest:encryption-data/>") };
  const cases = [
    [odt(lines("{{a +}}")), /^In the body: <a \+>: Expected a name or a value/],
    [odt("", lines('{{if test="a"}}')), /^In a header or footer: .*Close it with <\/if>/],
    [odt(lines("{{/for}}")), /<\/for>: Nothing is open here/],
    [odt(lines('{{if test="a"}}{{/for}}')), /Close <if test="a"> first, with <\/if>/],
    [odt(lines("{{for a in b}}")), /Write it as <for each="item in items">/],
    [odt(lines('{{def function="a"}}')), /The directives are for, if/],
    [odt(lines("{{otherwise}}{{/otherwise}}")), /between <choose> and <\/choose>/],
    [odt(lines('Lost {{if test="a"}}', "{{/if}}")), /each a paragraph with nothing else in it/],
    [ods(table(['[[if test="a"]]', "[[a]]"], ["[[/if]]"])), /each a row with nothing else in it/],
    [odt(lines('{{if test="a"}}'.repeat(51))), /limit on directive nesting/],
    [odt(lines(frame("(a,"))), /<image: \(a,>: Expected a name or a value/],
    [odt("<text:p>"), /In the body: Malformed XML/],
    [odt("", "", encrypted), /has a password/],
    [strToU8("Dear ${name}"), /Save it as ODT or ODS/],
    [zipSync({ "word/document.xml": strToU8("<w/>") }), /Save it as ODT or ODS/],
    [whole.subarray(0, 200), /The file is damaged/],
  ];
  for (const [template, message] of cases) {
    assert.throws(() => openTemplate(template), { name: "InputError", message });
  }
});

Deno.test("a template with any one byte changed opens or is refused", () => {
  const whole = odt(lines("{{1}}"));
  for (let at = 0; at < whole.length; at++) {
    try {
      openTemplate(whole.with(at, whole[at] ^ 0x95));
    } catch (error) {
      same(error.name, "InputError", error.stack);
    }
  }
});

Deno.test("the limit on a template's size holds whatever its archive states", () => {
  const huge = Buffer.from(odt("", "", { "big.bin": new Uint8Array(17 * 1024 * 1024) }));
  huge.writeUInt32LE(10, huge.lastIndexOf("PK\x01\x02") + 24);
  same(unzipSync(huge)["big.bin"].length, 10);
  assert.throws(() => openTemplate(huge), /limit on template size/);
});

Deno.test("a fault in printing names its mark, and output is bounded", async () => {
  await assert.rejects(printed(lines("{{1}} {{a.b}}"), { a: null }), /<a.b>: There is no "b"/);
  const endless = lines('{{for each="n in range(99999)"}}', "x".repeat(9999), "{{/for}}");
  await assert.rejects(printed(endless), /limit on report size/);
});
