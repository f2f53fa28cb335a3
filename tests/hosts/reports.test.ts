// What LibreOffice makes of reports. It needs `soffice` and `pdftotext`.
import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { unzipSync } from "fflate";
import { flat, frame, lines, png, rows, table, typed } from "../support/documents.ts";
import { Folder } from "../support/folder.ts";
import { day, shelf } from "../support/library.ts";
import { run } from "../support/process.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

const TITLE = "=1+1 <b> & é";

Deno.test("LibreOffice opens reports", async (t) => {
  using folder = new Folder();
  await using site = await Site.open();
  const { admin } = site;
  const { books, mark } = await shelf(admin, 2);
  await admin.model("library.book").write([books[0]], {
    title: TITLE,
    summary: "a  b\tc\nd\x01",
    publishing_date: day("2001-02-03"),
    page_count: 7,
  });

  async function convert(name, bytes, format) {
    folder.write(name, bytes);
    const profile = `-env:UserInstallation=${pathToFileURL(join(folder.path, "profile"))}`;
    const args = [profile, "--headless", "--convert-to", format, "--outdir", "out", name];
    await run("soffice", args, folder.path);
    return readFileSync(join(folder.path, "out", name.replace(/\w+$/, format.split(":")[0])));
  }
  const print = async (name) => (await admin.call(`report.${name}.execute`, books, {}))[1];

  async function printSaved(name, template, format) {
    await admin.model("ir.action.report").make({
      name,
      report_name: name,
      model: "library.book",
      report_content: await convert(`${name}.f${format}`, template, format),
    });
    return await print(name);
  }

  await t.step("a book fills a page", async () => {
    await convert("book.odt", await print("library.book"), "pdf");
    const printed = await run("pdftotext", ["-layout", "out/book.pdf", "-"], folder.path);
    const pages = printed.split("\f");
    same(pages.length, 2);
    for (const text of [TITLE, "3 February 2001", `${mark}-0b`, "Page 1 of 2"]) {
      assert(pages[0].includes(text), text);
    }
  });

  await t.step("the list keeps text as text, and numbers and dates as such", async () => {
    const saved = await convert("list.ods", await print("library.book.list"), "ods");
    same(rows(saved)[3][0], TITLE);
    const types = rows(saved, typed)[3];
    same([types[0], ...types.filter(Boolean).slice(-3)], [
      "string",
      "date 2001-02-03",
      "float 7",
      "float 2",
    ]);
  });

  await t.step("a cell keeps white space, and a formula is worked out anew", async () => {
    const template = flat(
      "spreadsheet",
      table([
        "[[record.summary]]",
        "[[record.page_count]]",
        '<table:table-cell table:formula="of:=SUM([.B1])*2"/>',
      ]),
    );
    const csv = await convert(
      "cells.ods",
      await printSaved("cells", template, "ods"),
      "csv:Text - txt - csv (StarCalc):44,34,76",
    );
    same(csv.toString().trim(), '"a  b\tc\nd\ufffd",7,14');
  });

  await t.step("a table in a text gets the columns that its loop needs", async () => {
    const template = flat("text", table(['{{for each="n in range(5)"}}', "{{n}}", "{{/for}}"]));
    const saved = await convert("grid.odt", await printSaved("grid", template, "odt"), "odt");
    same(rows(saved), [["0", "1", "2", "3", "4"]]);
  });

  await t.step("an action turns its documents into PDF, pictures included", async () => {
    await admin.model("library.book").write(books, { cover: png(30, 10) });
    const picture = frame("fit(record.cover)");
    const templates = {
      text: lines("{{record.title}}", picture),
      spreadsheet: table(["[[record.title]]"], [`<table:table-cell>${picture}</table:table-cell>`]),
    };
    for (const [name, body] of Object.entries(templates)) {
      const values = {
        name,
        report_name: name,
        model: "library.book",
        report_content: flat(name, body),
      };
      await admin.model("ir.action.report").make({ ...values, extension: "pdf", single: true });
      const files = Object.entries(unzipSync(await print(name)));
      same(files[1][0], `2-${mark} book 1.pdf`);
      folder.write("2.pdf", files[1][1]);
      assert.match(await run("pdftotext", ["2.pdf", "-"], folder.path), /book 1/);
      assert.match(await run("pdfimages", ["-list", "2.pdf"], folder.path), /image +30 +10 /);
    }
  });
});

Deno.test("a LibreOffice that is missing, fails or hangs gives a clear message", async () => {
  using folder = new Folder();
  // In a process of its own, since the tests that run side by side share one PATH.
  const code = `import { toPdf } from "./lib/report/libre-office.ts";
    await toPdf([new Uint8Array(1)], "odt", 1);`;
  const convert = () => run(Deno.execPath(), ["eval", code], undefined, { PATH: folder.path });
  const standIn = (script) => chmodSync(folder.write("soffice", `#!/bin/sh\n${script}`), 0o755);
  await assert.rejects(convert(), /LibreOffice, which this server cannot run/);
  standIn("exit 0");
  await assert.rejects(convert(), /could not turn the report into PDF/);
  standIn(`pwd > ${folder.path}/place; (/bin/sleep 1.5; echo > ${folder.path}/alive) & wait`);
  await assert.rejects(convert(), /within 1 s/);
  await new Promise((wake) => setTimeout(wake, 1000));
  assert(!existsSync(join(folder.path, "alive")));
  assert(!existsSync(readFileSync(join(folder.path, "place"), "utf8").trim()));
});
