import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Decimal, Temporal } from "littoral";
import { PASSWORD } from "../support/client.ts";
import { problem, restOf } from "../support/rest.ts";
import { Restrictions } from "../support/restrictions.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";
import { annex } from "../support/specimen.ts";
import { saved } from "../support/workbooks.ts";

const FIELDS = "name,flag,count,ratio,amount,story,day,moment,clock,span";
const AS_CSV = `${FIELDS}
00042,TRUE,12,0.3,1234.50,"A bold  move & é
next",2020-04-03,2020-06-30 20:15:07,09:30,26:30
Foo,FALSE,7,7,7,,1900-02-01,,,
Twin,,,1.234,-1.234,,,,,
Twin,,,1.234,-1.234,,,,,
`;

suite("files over HTTP", [annex], async (test, site) => {
  const { admin } = site;
  const clerk = await admin.newUser();
  const rest = restOf(clerk);
  const send = (address, file, headers?) => rest.post(`import/${address}`, file, headers);
  const textAt = async (address) => new TextDecoder().decode((await rest.get(address)).body);
  const [specimens, accounts] = [admin.model("annex.specimen"), admin.model("annex.account")];
  const details = ({ errors }) => errors.map(({ detail }) => detail);

  /** The specimens as CSV. None is left. */
  async function taken() {
    const text = await textAt(`export/annex.specimen?fields=${FIELDS}&order=[["id","ASC"]]`);
    await specimens.delete(await specimens.search([]));
    return text;
  }

  test("a workbook gives what its table gives as CSV, and so does its export", async () => {
    same((await send("annex.specimen", AS_CSV)).body, { created: 4, updated: 0, skipped: 0 });
    const exported = await rest.get(`export/annex.specimen?fields=${FIELDS}&format=xlsx`);
    assert.match(exported.headers["content-type"], /spreadsheetml\.sheet$/);
    const expected = await taken();
    assert.match(expected, /\n00042,true,12,0\.3,1234\.50,/);
    await send("annex.specimen", exported.body);
    same(await taken(), expected);
    for (const name of ["specimens.xlsx", "specimens-1904.xlsx", "specimens.ods"]) {
      const { body } = await send("annex.specimen?ignore=Remarks&decimal=comma", saved(name));
      same([name, body], [name, { created: 4, updated: 0, skipped: 1 }]);
      same([name, await taken()], [name, expected]);
    }
  });

  test("an error cell, an .xls and a misspelt parameter are refused", async () => {
    for (const name of ["specimens.xlsx", "specimens.ods"]) {
      const address = "annex.specimen?fields=name,,,,,,,,,,story&ignore=2,3,4,5,6,7,8,9,10";
      await problem(send(address, saved(name)), 400, /^Line 4, column "story".*error #DIV\/0!/);
    }
    const xls = Buffer.from([0xd0, 0xcf, 0x11, 0xe0]);
    await problem(send("annex.specimen", xls), 400, /This is a workbook\. Save it as CSV/);
    await problem(send("annex.specimen?dryrun", "name\nA"), 400, /no parameter "dryrun"/);
    await problem(send("annex.nothing", "name\nA"), 404);
    same(await specimens.search([]), []);
  });

  test("an idempotency key stands for one file", async () => {
    const once = (file) => send("annex.specimen", file, { "idempotency-key": "file" });
    await once("name\nA");
    same((await once("name\nA")).headers["idempotent-replayed"], "true");
    await problem(once("name\nB"), 422);
    same((await taken()).match(/\n[AB]/g), ["\nA"]);
  });

  test("a key updates the record that it finds, and creates the others", async () => {
    const [one] = await accounts.create([
      { code: "1", name: "Cash" },
      { code: "2", name: "Left" },
      { code: "2", name: "Right" },
      { code: "3" },
    ]);
    const keyed = (key, file) => send(`annex.account?key=${key}`, file);
    const counts = async (...args) => Object.values((await keyed(...args)).body).slice(0, 2);
    same(await counts("code", "Code,Name\n1,Till\n9,New"), [1, 1]);
    same(await accounts.one(one, "name"), "Till");
    same(await counts("code,name", "code,name,mirror\n2,Left,1\n3,,1\n1,Left,"), [1, 2]);
    same(await accounts.search_count([["mirror", "=", one]]), 2);
    await problem(keyed("code", "code,name\n2,X"), 400, /^Line 2.*2 records have this key/);
    await problem(keyed("code", "code,name\n7,X\n7,Y"), 400, /^Line 3.*same key \(Line 2\)/);
    await problem(keyed("code", "code,name\n,X"), 400, /key is empty/);
    await problem(keyed("code", "name\nX"), 400, /not among/);
    await problem(keyed("code", `id,code\n${one},1`), 400, /by its id or by a key/);

    await using restrictions = new Restrictions(admin);
    await restrictions.rule("annex.account", [["name", "!=", "Right"]]);
    same(await counts("code", "code,name\n2,Seen"), [0, 1]);
    await restrictions.model("annex.account", "rc");
    await problem(keyed("code", "code,name\n9,X"), 403);
    await restrictions.field("annex.account", "code", "");
    await problem(keyed("code", "code,name\n9,X"), 403, /field/);
  });

  test("a key's lines are matched as under an id", async () => {
    const file = "name,lines/label,lines/quantity\nO,a,1\n,b,2";
    for (const created of [1, 0]) {
      same((await send("shop.order?key=name", file)).body.created, created);
    }
    same(await admin.model("shop.line").search_count([]), 2);
  });

  test("a dry run lists every bad row and every warning, and changes nothing", async () => {
    const file = "name,count,category,origin\nA,1,,\nB,x,,\nC,13,,\n,2,,\nE,3,Nowhere,\n" +
      "F,4,,bad\nG,666,,\nH,5,,";
    const { body } = await send("annex.specimen?dry-run", file);
    same(details(body).map((text) => /^Line (\d)/.exec(text)[1]), ["3", "4", "5", "6", "7"]);
    assert.match(details(body)[1], /column "count", value "13": That is unlucky/);
    same([body.created, body.more, body.warnings[0].detail], [3, false, "That is ominous."]);
    const many = (await send("annex.specimen?dry-run=1", "name,count" + "\nA,x".repeat(150))).body;
    same([many.errors.length, many.more], [100, true]);
    same(await specimens.search([]), []);
    const keys = (await send("annex.account?dry-run&key=code", "code,name\n9,Z\n9,Y\n,X")).body;
    same([keys.updated, keys.errors.length], [1, 2]);
    same(await accounts.search([["name", "=", "Z"]]), []);
  });

  test("an attempt is undone whole when one inside it fails", async () => {
    await site.run((env) =>
      env.attempt(async () => {
        await env.model("annex.specimen").create([{ name: "Outer" }]);
        await env.attempt(() => Promise.reject(new Error("Inner")));
      }).catch(() => {})
    );
    same(await specimens.search([]), []);
  });

  const link = (query, client = clerk, headers = {}) =>
    client.request(`/main/data/annex.specimen?${query}`, { headers });
  const linked = async (query) => await (await link(query)).text();

  test("an export URL answers as its parameters say", async () => {
    const day = Temporal.PlainDate.from("2020-04-03");
    const [first, second] = await specimens.create([
      { name: "=1+1", flag: true, amount: new Decimal("-1234.5"), day },
      { name: "é;'", flag: false },
    ]);
    const response = await link("d=[]&f=name&f=flag&f=amount&f=day&o=id,");
    assert.match(response.headers.get("content-disposition"), /^attachment.*annex\.specimen\.csv/);
    same(
      await response.text(),
      `Name,Flag,Amount,Day of birth\r\n'=1+1,1,-1234.5,2020-04-03\r\n"é;'",0,,\r\n`,
    );
    same(await linked(`d=[${second},${first}]&f=id&h=0`), `${second}\r\n${first}\r\n`);
    same(await linked("f=id&h=0&o=id,DESC&s=1&p=1"), `${first}\r\n`);
    same(await linked(`d=[${second}]&f=name&f=flag&h=0&dl=;&qc='`), "'é;''';0\r\n");
    same((await (await link(`d=[${second}]&f=name&h=0&enc=cp1252`)).bytes())[1], 0xe9);
    const local = `d=[${first}]&f=amount&f=day&h=0&dl=;&loc=1`;
    same(await linked(`${local}&l=de`), '"-1234,5";03.04.2020\r\n');
    const [german] = await admin.model("ir.lang").search([["code", "=", "de"]]);
    await admin.model("ir.lang").write([german], { translatable: true });
    await admin.model("res.user").write([clerk.id], { language: german });
    same(await linked(local), '"-1234,5";03.04.2020\r\n');
    same(await linked(`${local}&c={"language":"en"}`), "-1234.5;2020-04-03\r\n");
    const bad = "d={ d=1 d=[1,[]] f=no s=-1 p=x c=[] l=zz dl=ab qc== enc=no enc=koi8-r h=2 o=no";
    for (const query of bad.split(" ")) same([query, (await link(query)).status], [query, 400]);
    same((await clerk.request("/main/data/annex.nothing")).status, 404);
    await using restrictions = new Restrictions(admin);
    await restrictions.rule("annex.specimen", [["flag", "=", true]]);
    same(await linked("f=id&h=0"), `${first}\r\n`);
    same((await link(`d=[${second}]&f=name`)).status, 403);
  });

  test("it takes the cookie from the client or a bookmark, but not from another site", async () => {
    const { visitor } = site;
    const login = await visitor.request("/main/session/login", {
      method: "POST",
      body: JSON.stringify({
        id: 1,
        method: "common.db.login",
        params: ["admin", { password: PASSWORD }, "en"],
      }),
    });
    const cookie = login.headers.get("set-cookie").split(";")[0];
    const statuses = [];
    for (const from of ["same-origin", "none", "same-site", "cross-site"]) {
      statuses.push((await link("f=name", visitor, { cookie, "sec-fetch-site": from })).status);
    }
    same(statuses, [200, 200, 403, 403]);
    same((await link("f=name", visitor)).status, 401);
  });
});
