import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Decimal, Temporal } from "littoral";
import { workbookRows } from "../../lib/exchange/workbook/read.ts";
import { xlsxOf } from "../../lib/exchange/workbook/write.ts";
import { same } from "../support/same.ts";
import { ods, saved, xlsx } from "../support/workbooks.ts";

const texts = (bytes) => workbookRows(bytes).map(({ cells }) => cells);

Deno.test("a number is read by its format", () => {
  for (
    const [stored, format, text, settings] of [
      ["0.30000000000000004", "General", "0.3"],
      ["1.1000000000000001E-7", "General", "0.00000011"],
      ["1234567890123456", "0", "1234567890123456"],
      ["4111111111111110", "0", "4.11111111111111E+15"],
      ["5.1", '#,##0.00 "days";[Red]-0', "5.10"],
      ["5.125", 2, "5.125"],
      ["0.15", "0.000%", "0.15"],
      ["42", "00000", "00042"],
      ["1234567", "00000", "1234567"],
      ["21341234", "00000\\-0000", "02134-1234"],
      ["612345678", '0#" "##" "##" "##" "##', "06 12 34 56 78"],
      ["7", '"SKU"000', "SKU007"],
      ["43924", 14, "2020-04-03"],
      ["42462", 14, "2020-04-03", '<workbookPr date1904="1"/>'],
      ["59", "[$-409]mmm\\-yy;@", "1900-02-28"],
      ["61", "d/m", "1900-03-01"],
      ["43924.999999999", 22, "2020-04-04 00:00:00"],
      ["0.395833333333333", "h:mm AM/PM", "09:30:00"],
      ["1.10416666666667", "[h]:mm", "26:30:00"],
      ["-0.0625", "[mm]", "-1:30:00"],
    ]
  ) {
    const file = xlsx(`<row><c s="1"><v>${stored}</v></c></row>`, { formats: [format], settings });
    same([stored, texts(file)], [stored, [[text]]]);
  }
});

Deno.test("strings are shared, rich or inline, and cells may be left out", () => {
  const strings = "<si><t/></si><si><r><t>a </t></r><r><t>b\r\nc_x0009_d</t></r>" +
    "<rPh><t>hint</t></rPh></si>";
  const row = '<row r="5"><c t="s"><v>0</v></c><c r="C5" t="s"><v>1</v></c>' +
    '<c t="inlineStr"><is><t> x &amp; <![CDATA[<y>]]> </t></is></c>' +
    '<c t="d"><v>2020-04-03T00:00:00Z</v></c><c><f>A1</f><v/></c><c r="XFD5" s="0"/></row>';
  const [{ line, cells, stored }] = workbookRows(xlsx(row, { strings }));
  same([line, cells], [5, ["", "", "a b\nc\td", "x & <y>", "2020-04-03", "=A1"]]);
  assert.throws(() => stored[5].sound(), /no stored value/);
});

const repeated = (rows, columns, content = "") =>
  `<table:table-row table:number-rows-repeated="${rows}"><table:table-cell ` +
  `table:number-columns-repeated="${columns}">${content}</table:table-cell></table:table-row>`;

Deno.test("repeated rows and cells count, and empty ones cost nothing", () => {
  const rows = workbookRows(ods(repeated(1e9, 16384) + repeated(2, 2, "<text:p>a</text:p>")));
  same(rows.map(({ line, cells }) => [line, ...cells]), [[1e9 + 1, "a", "a"], [1e9 + 2, "a", "a"]]);
});

Deno.test("a workbook that holds too much, or is damaged, is refused by name", () => {
  const spaces = (count) => `<text:p>a<text:s text:c="${count}"/>b</text:p>`;
  const claiming = (size) => {
    const file = Buffer.from(ods(repeated(1, 1, spaces(1))));
    file.writeUInt32LE(size, file.indexOf("PK\x01\x02") + 24);
    return file;
  };
  for (
    const [file, refusal] of [
      [ods(repeated(1e9, 1, spaces(1))), /limit on (workbook size|cells per workbook)/],
      [ods(repeated(1, 1e9, spaces(1))), /limit on cells per workbook/],
      [ods(repeated(1000, 1, spaces(1e6))), /limit on workbook size/],
      [ods(repeated(1, 1, spaces(1e9))), /limit on cell size/],
      [ods(`<a b="${"c".repeat(7e6)}"/>`), /limit on cell size/],
      [ods("<a>".repeat(200)), /limit on XML nesting/],
      [claiming(2 ** 30), /limit on workbook size/],
      [claiming(10), /damaged/],
      [saved("specimens.xlsx").subarray(0, 3000), /damaged/],
      [xlsx('<row><c t="s"><v>3</v></c></row>'), /damaged/],
    ]
  ) assert.throws(() => workbookRows(file), refusal);
});

Deno.test("what is written reads back, as text where a spreadsheet would change it", () => {
  const cases = [
    ...["=1+1", "007", " a\r\n\x01_x0041_ <&> 😀 "].map((text) => [text, text, false]),
    [new Decimal("5.10"), "5.10", true],
    [new Decimal("1234567890.1234567"), "1234567890.1234567", false],
    [2n ** 62n, "4611686018427387904", false],
    [Temporal.PlainDate.from("1900-03-01"), "1900-03-01", true],
    [Temporal.PlainDate.from("1850-01-01"), "1850-01-01", false],
    [Temporal.PlainDateTime.from("2020-06-30T20:00:01.5"), "2020-06-30 22:00:01.500", true],
    [Temporal.PlainDateTime.from("2020-10-25T00:30"), "2020-10-25 02:30:00+02:00", false],
    [Temporal.PlainTime.from("09:30:01"), "09:30:01", true],
    [Temporal.Duration.from("P1DT2H"), "26:00:00", true],
  ];
  const [, ...rows] = workbookRows(xlsxOf(["a"], cases.map(([value]) => [value]), "Europe/Paris"));
  same(
    rows.map(({ cells, stored }) => [cells[0], typeof stored[0] !== "string"]),
    cases.map(([, ...read]) => read),
  );
  assert.throws(() => xlsxOf(["a"], [["x".repeat(40_000)]], "UTC"), /Row 2, column "a"/);
});
