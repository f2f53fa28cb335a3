// What LibreOffice makes of an export. It needs `soffice`.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Decimal, Temporal } from "littoral";
import { xlsxOf } from "../../lib/exchange/workbook/write.ts";
import { Folder } from "../support/folder.ts";
import { run } from "../support/process.ts";
import { same } from "../support/same.ts";

Deno.test("LibreOffice opens an .xlsx, with text as text and the rest typed", async () => {
  using folder = new Folder();
  const cases = [
    ["=1+1", '"=1+1"'],
    ["007", '"007"'],
    [" <é> & _x0041_", '" <é> & _x0041_"'],
    [true, "TRUE"],
    [1.5, "1.5"],
    [new Decimal("-5.10"), "-5.10"],
    [2n ** 62n, '"4611686018427387904"'],
    [Temporal.PlainDate.from("2020-04-03"), "2020-04-03"],
    [Temporal.PlainDateTime.from("2020-06-30T20:15:07"), "2020-06-30 22:15:07"],
    [Temporal.PlainTime.from("09:30"), "09:30:00"],
    [Temporal.Duration.from("P1DT2H30M"), "26:30:00"],
  ];
  folder.write("out.xlsx", xlsxOf(["value"], cases.map(([value]) => [value]), "Europe/Paris"));
  const profile = `-env:UserInstallation=${pathToFileURL(join(folder.path, "profile"))}`;
  // Cells as they are shown, with quotes around those that hold text.
  const filter = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,true,true,true";
  await run("soffice", [profile, "--headless", "--convert-to", filter, "out.xlsx"], folder.path);
  const [header, ...lines] = readFileSync(join(folder.path, "out.csv"), "utf8").trim().split("\n");
  assert.equal(header, '"value"');
  same(lines, cases.map(([, shown]) => shown));
});
