import assert from "node:assert/strict";
import * as fc from "../tools/fast-check.ts";
import { Decimal } from "littoral";
import { withProgressBar } from "../../lib/cli/progress-bar.ts";
import { cellReader } from "../../lib/exchange/import/cell-readers.ts";
import { chooser } from "../../lib/exchange/import/choices.ts";
import { readTable } from "../../lib/exchange/csv/read.ts";
import { parseRecords } from "../../lib/exchange/csv/records.ts";
import { csvLines } from "../../lib/exchange/csv/write.ts";
import { joinList, splitList } from "../../lib/exchange/spelling/lists.ts";
import { stepOf } from "../../lib/exchange/paths.ts";
import { DATE_ORDERS } from "../../lib/exchange/spelling/dates.ts";
import { inCell } from "../../lib/exchange/import/input-table.ts";
import { inDependencyOrder, Registry } from "../../lib/registry/registry.ts";
import * as any from "../support/arbitraries.ts";
import { same } from "../support/same.ts";
import { annex } from "../support/specimen.ts";

const model = new Registry(inDependencyOrder([annex])).model("annex.specimen");
const OPEN = { numberStyles: [".", ","], dateOrders: DATE_ORDERS, timeZone: "UTC" };

/** The values that a file's rows give. */
function read(text, { dialect, ...options } = {}) {
  const table = readTable(model, text, { dialect: { ...OPEN, ...dialect }, ...options });
  const readers = table.paths.map((path, at) => {
    const { field } = stepOf(model, path);
    const readCell = cellReader(
      table,
      at,
      field,
      chooser(field.selection ? [field.selection] : [], false),
    );
    return (cell, row) => inCell(table, row, { at, field }, () => readCell(cell));
  });
  return table.rows.map((cells, row) => cells.map((cell, at) => readers[at](cell, row)));
}

const column = (path, cells, dialect?) =>
  read([path, ...cells].join("\n"), { delimiter: "\t", dialect }).map(String);
const fails = (work, message) => assert.throws(work, { message });

const CLEAN =
  "name,amount,day,flag,taste\nCafé €,1234.50,2020-04-03,true,sweet\nB,-0.5,2020-12-31,false,\n";

Deno.test("a file as people save it reads as the clean one", () => {
  const files = [
    `\`\`\`csv\n${CLEAN}\`\`\`\n`,
    CLEAN.replaceAll("\n", "\r\n"),
    CLEAN.replaceAll("\n", "\r").trim(),
    CLEAN.replaceAll(",", "\t"),
    CLEAN.replaceAll(",", " , "),
    CLEAN.replaceAll("\n", ",,\n\n,,,,,,\n"),
    `sep=;\n${CLEAN.replaceAll(",", ";")}`,
    `Name\n"Stock, as of" today\n\n${CLEAN}`,
    ' NAME ;Amount;Day of birth;Flag;Taste (string)\n"Café €";1.234,50;03.04.2020;Yes;Sweet\nB;-0,5;31.12.2020;no',
    'name,amount,day,flag,taste\nCafé €,"$1,234.50",4/3/2020 12:00 AM,1,SWEET\nB,(0.5),12/31/2020,0,',
    "name|amount|day|flag|taste\nCafé €|1\u202f234,50|3 Apr 2020|x|sweet\nB|−0,5|December 31, 2020||",
  ];
  for (const file of files) same(read(file), read(CLEAN), String(file));
  same(
    read(CLEAN.replace(/.*\n/, ""), { fields: ["name", "amount", "day", "flag", "taste"] }),
    read(CLEAN),
  );
  same(read(",name,Remark\n0,A,b", { ignore: ["1", "remark"] }), [["A"]]);
});

Deno.test("each column's own values settle how it is spelled", () => {
  same(column("amount", ["1.234", "0.5"]), ["1.234", "0.5"]);
  same(column("amount", ["1.234", "0,5"]), ["1234", "0.5"]);
  same(column("amount", ["1,234", "12,34,567"]), ["1234", "1234567"]);
  same(column("count", ["1.234", "7"]), ["1234", "7"]);
  same(column("day", ["03/04/2020", "13/04/2020"]), ["2020-04-03", "2020-04-13"]);
  same(column("day", ["03/04/2020", "04/13/2020"]), ["2020-03-04", "2020-04-13"]);
  same(column("day", ["04/04/2020", "20200405"]), ["2020-04-04", "2020-04-05"]);
  same(column("amount", ["1.234"], { numberStyles: [","] }), ["1234"]);
  same(column("day", ["3/4/49", "3/4/50"], { dateOrders: ["dmy"], yearsFrom: 1950 }), [
    "2049-04-03",
    "1950-04-03",
  ]);
});

Deno.test("what is ambiguous is refused with line, value, cause and option", () => {
  fails(
    () => read('story,day\n"a\r\nb",2020-01-01\n\nc,03/04/2020'),
    /^Line 5, column "day", value "03\/04\/2020": It is ambiguous.*--date-order dmy for 2020-04-03, or --date-order mdy for 2020-03-04/,
  );
  fails(
    () => column("amount", ["7", "1.234"]),
    /^Line 3, .*"1.234": It is ambiguous.*--decimal point for 1.234, or --decimal comma for 1234/,
  );
  fails(() => column("count", ["1,000"]), /ambiguous/);
  fails(() => column("amount", ["1.5", "2,5"]), /^Line 3, .* another way than "1.5" of line 2/);
  fails(() => column("day", ["31/12/20"]), /^Line 2, .*two digits.*--years-from/);
  fails(() => column("day", ["2020-12-31 10:00"]), /without a time/);
  fails(() => read("name\nDoe, Jane"), /^Line 2, column 2, value "Jane"/);
  fails(() => read("a~b\n1~2"), /^Line 1, .*--fields.*--delimiter/);
  fails(() => read("name,nope\nA,B"), /^Line 1, column "nope".*--ignore/);
  fails(() => read('name\nA\n"B\nC'), /^Line 3: A quote is not closed/);
  fails(() => read(""), /empty/);
  fails(() => column("day", ["43924"]), /day number/);
  const summed = "name,count\nA,1\nB,2\nTotal,3";
  fails(() => read(summed), /^Line 4, value "Total": .*--totals skip/);
  same(["skip", "keep"].map((totals) => read(summed, { totals }).length), [2, 3]);
  same(read(`${summed}0`).length, 3);
});

Deno.test("a choice is found in any normal form, and in another case if only one fits", () => {
  const choose = chooser(
    [[["a", "Händler"], ["b", "Cafe\u0301"], ["c", "Maß"], ["d", "MAß"]]],
    true,
  );
  same(["Ha\u0308ndler", "HÄNDLER", "Café", "MAß"].map(choose), ["a", "a", "b", "d"]);
  fails(() => choose("MASS"), /Several choices fit. Write one of "c", "d"/);
  fails(() => choose("Handler"), /Expected one of/);
});

Deno.test("a currency sign does not join the digits around it", () => {
  same(column("amount", ["12 €", "-$5", "($7.5)"]), ["12", "-5", "-7.5"]);
  for (const cell of ["12€50", "12 € 50"]) {
    fails(() => column("amount", [cell]), /Expected a number/);
  }
});

Deno.test("a minus is the whole duration's, but in Python's spelling only the days'", () => {
  same(column("span", ["-26:30", "-1d 02:30"]), ["-P1DT2H30M", "-P1DT2H30M"]);
  same(column("span", ["-1 day, 23:00:00", "-2 days, 23:59:59.5"]), ["-PT1H", "-P1DT0.5S"]);
});

Deno.test("a time is the zone's, unless it has an offset", () => {
  const paris = { timeZone: "Europe/Paris" };
  same(
    column(
      "moment",
      ["2020-07-01 00:30", "2020-10-25T02:30:00+01:00", "1 Jan 2020 1:00 pm UTC"],
      paris,
    ),
    [
      "2020-06-30T22:30:00",
      "2020-10-25T01:30:00",
      "2020-01-01T13:00:00",
    ],
  );
  fails(() => column("moment", ["2020-10-25 02:30"], paris), /repeat.*\+02:00 or \+01:00/);
  fails(() => column("moment", ["2020-03-29 02:30"], paris), /skip/);
});

const tricky = fc.string({
  unit: fc.constantFrom(..."=+-@'\",;\t\r\n a1"),
  minLength: 1,
  maxLength: 5,
});
const nearChange = fc.integer({ min: 0, max: 300 }).map((minutes) =>
  read("moment\n2020-10-24 23:00")[0][0].add({ minutes })
);
const thousandths = fc.integer({ min: -9999, max: 9999 }).map((units) =>
  new Decimal(`${units}e-3`)
);
const COLUMNS = {
  count: fc.integer(),
  story: fc.oneof(tricky, any.text.filter(Boolean)),
  ratio: any.number,
  amount: fc.oneof(any.decimal, thousandths),
  flag: fc.boolean(),
  day: any.date,
  moment: fc.oneof(any.datetime, nearChange),
  clock: any.time,
  span: any.duration,
  blob: any.bytes.filter(({ length }) => length),
};

Deno.test("what is written reads back exactly, and no cell starts a formula", () => {
  const rows = fc.array(fc.tuple(...Object.values(COLUMNS)), { maxLength: 3 });
  const zones = fc.constantFrom("UTC", "Europe/Paris", "Pacific/Auckland", "America/St_Johns");
  fc.assert(
    fc.property(rows, zones, fc.constantFrom(",", ";", "\t"), (rows, timeZone, delimiter) => {
      const file = [...csvLines(Object.keys(COLUMNS), rows, { delimiter, timeZone })].join("");
      same(read(file, { dialect: { timeZone } }), rows);
      for (const cell of parseRecords(file, delimiter).flatMap(({ cells }) => cells)) {
        assert(!/^[=+\-@\t\r]/.test(cell) || Number(cell) < 0, cell);
      }
    }),
    any.seeded(400),
  );
  const written = (...cells) =>
    [...csvLines(["a"], cells.map((cell) => [cell]), { delimiter: ",", timeZone: "UTC" })].slice(1)
      .map((line) => line.trim());
  same(written(-1.234, 2.345, "-1"), ["-01.234", "2.345", "'-1"]);
  same(written(-1.234, 0.5), ["-1.234", "0.5"]);
});

Deno.test("a list of names reads back", () => {
  const names = fc.array(tricky.map((name) => name.trim()).filter(Boolean));
  fc.assert(fc.property(names, (each) => same(splitList(joinList(each)), each)), any.seeded(300));
});

Deno.test("only a terminal gets a progress bar, and it is wiped", async () => {
  for (const isTTY of [true, false]) {
    let shown = "";
    const terminal = { isTTY, write: (text) => shown += text };
    await withProgressBar(terminal, "rows", (progress) => Promise.resolve(progress(1, 2)));
    same(shown.endsWith(`[${"#".repeat(15)}${"-".repeat(15)}] 1 of 2 rows\r\x1b[K`), isTTY);
    same(shown === "", !isTTY);
  }
});

Deno.test("the bar fits a narrow terminal", async () => {
  for (const [columns, line] of [[20, "[##---] 1 of 2 rows"], [12, "1 of 2 rows"], [7, "1 of 2"]]) {
    const lines = [];
    const terminal = { isTTY: true, columns, write: (text) => lines.push(text.slice(4)) };
    await withProgressBar(terminal, "rows", (progress) => Promise.resolve(progress(1, 2)));
    same([lines[0].length < columns, lines[1]], [true, line]);
  }
});
