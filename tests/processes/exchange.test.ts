import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Decimal, Temporal } from "littoral";
import { cli } from "../support/process.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";
import { annex } from "../support/specimen.ts";

suite("the import and export commands", [annex], (test, { admin, url }) => {
  const run = (args, input = "") =>
    cli(args, { DATABASE_URL: url, TIMEZONE: "Pacific/Auckland" }, {
      input,
      entry: "tests/support/specimen-main.ts",
    });
  const [specimens, categories] = [admin.model("annex.specimen"), admin.model("shop.category")];

  test("an export keeps every digit and shows the zone's time, and imports as it was", async () => {
    const tag = await categories.make({ name: "@home, mostly" });
    const values = {
      name: "=1+1",
      amount: new Decimal("-12345678901234567890.123456789000"),
      ratio: 1.234,
      moment: Temporal.PlainDateTime.from("2020-06-30T20:00:00.000001"),
      story: ' "é"\r\n',
      tastes: ["-", "sour"],
      origin: `shop.category,${tag}`,
      category: tag,
    };
    const id = await specimens.make({ ...values, tags: [["add", [tag]]], secret: "hush" });
    const file = await Deno.makeTempFile();
    const exported = await run(["export", "annex.specimen", file]);
    same(exported, { code: 0, out: `Exported 1 record to ${file}.\n`, err: "" });
    const text = await Deno.readTextFile(file);
    assert.match(
      text,
      /\n'=1\+1,.*,-12345678901234567890\.123456789000,.*2020-07-01 08:00:00\.000001/s,
    );
    assert.doesNotMatch(text, /secret/);
    same((await run(["import", "annex.specimen", file])).out, "Imported 1 record.\n");
    same(await specimens.one(id + 1, ...Object.keys(values), "tags"), { ...values, tags: [tag] });
    await Deno.remove(file);
  });

  test("an ambiguous file is refused until an option settles it", async () => {
    const file = "Specimens\n\nName;Day of birth;Count\nA;03/04/2020;666\n";
    const args = ["import", "annex.specimen", "-"];
    const refusal = await run(args, file);
    same(refusal.code, 1);
    assert.match(refusal.err, /^Line 4, column "Day of birth", value "03\/04\/2020".*--date-order/);
    args.push("--date-order", "dmy");
    assert.match((await run(args, file)).err, /ominous.*--accept-warnings/s);
    same((await run([...args, "--accept-warnings"], file)).code, 0);
    const { out } = await run(
      ["export", "annex.specimen", "--fields", "name,day", "--domain", '[["count","=",666]]'],
    );
    same(out, "name,day\r\nA,2020-04-03\r\n");
  });

  test("a workbook goes out by its extension, and comes back by key after a dry run", async () => {
    const file = await Deno.makeTempFile({ suffix: ".xlsx" });
    await run([
      "export",
      "annex.specimen",
      file,
      "--fields",
      "name,day",
      "--domain",
      '[["count","=",666]]',
    ]);
    same((await Deno.readTextFile(file)).slice(0, 2), "PK");
    const tried = await run(["import", "annex.specimen", file, "--key", "name", "--dry-run"]);
    same(tried.out, "Nothing was changed. 0 records would be created, and 1 updated.\n");
    const bad = await run(["import", "annex.specimen", "-", "--dry-run"], "name,count\nB,x\nC,13");
    same([bad.code, bad.out.match(/^Line \d/gm)], [1, ["Line 2", "Line 3"]]);
    await Deno.remove(file);
  });

  test("a guessed encoding is named, and a shortened code waits for --accept-warnings", async () => {
    const file = await Deno.makeTempFile();
    await Deno.writeFile(file, Buffer.from("name;story\nK\xe1vov\xe9 zrno;4,00638E+12", "latin1"));
    const args = ["import", "annex.specimen", file];
    const { code, err } = await run(args);
    same(code, 1);
    assert.match(err, /read as windows-1252, so line 2 has "Kávové zrno"/);
    assert.match(err, /Line 2, column "story", .* shortened.*--accept-warnings/s);
    same((await run([...args, "--accept-warnings"])).out, "Imported 1 record.\n");
    same(await specimens.search_count([["name", "=", "Kávové zrno"]]), 1);
    await Deno.remove(file);
  });

  test("a file of several batches is one transaction", async () => {
    const file = ["name,code", ...Array.from({ length: 6000 }, (_, at) => `P${at},${at}`)].join(
      "\n",
    );
    const { err } = await run(["import", "shop.product", "-"], `${file}\nLast,7`);
    assert.match(err, /^Line 6002, column "code", value "7": This code is taken/);
    same(await admin.model("shop.product").search_count([]), 0);
    same((await run(["import", "shop.product", "-"], file)).out, "Imported 6000 records.\n");
    const { out } = await run(["export", "shop.product", "--fields", "name,code"]);
    same(out, `${file}\n`.replaceAll("\n", "\r\n"));
  });

  test("--user holds both to that user's rights", async () => {
    await admin.model("res.user").make({ login: "clerk" });
    const asClerk = (...args) => run([...args, "--user", "clerk"], "name\nMine");
    assert.match((await asClerk("export", "res.user")).err, /may not read/);
    assert.match((await asClerk("import", "res.group", "-")).err, /may not create/);
    assert.match((await run(["export", "res.user", "--user", "nobody"])).err, /No active user/);
  });

  test("a file that cannot be read or written is named", async () => {
    assert.match(
      (await run(["import", "shop.product", "no/such.csv"])).err,
      /^no\/such.csv cannot be read/,
    );
    assert.match(
      (await run(["export", "shop.product", "no/such.csv"])).err,
      /^no\/such.csv cannot be written/,
    );
  });
});
