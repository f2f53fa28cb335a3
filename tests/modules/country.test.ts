import assert from "node:assert/strict";
import { country } from "../../modules/country/mod.ts";
import { named } from "../support/business.ts";
import { refused } from "../support/client.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

suite("country", [country], async (test, { admin }) => {
  const countries = admin.model("country.country");
  const subdivisions = admin.model("country.subdivision");
  const declared = await countries.search([]);
  const [belgium, atlantis] = await countries.create([
    { name: "Belgium", code: "be", code3: "bel", code_numeric: "056" },
    { name: "Atlantis" },
  ]);
  const wallonia = await subdivisions.make({ country: belgium, name: "Wallonia", code: "be-wal" });

  test("none is declared", () => same(declared, []));

  test("codes are stored in capitals, and found by name", async () => {
    same(await countries.one(belgium, "code", "code3"), { code: "BE", code3: "BEL" });
    for (const text of ["be", "BEL", "056", "%elgi%"]) {
      same(await named(countries, text), [belgium]);
    }
    await subdivisions.write([wallonia], { code: "be-wlg" });
    same(await subdivisions.one(wallonia, "code"), "BE-WLG");
    for (const text of ["be-wlg", "Wall%"]) same(await named(subdivisions, text), [wallonia]);
    await refused(countries.write([belgium], { code: "BEL" }));
  });

  test("a name has its flag, and is translated", async () => {
    const french = admin.withContext({ language: "fr" }).model("country.country");
    await french.write([belgium], { name: "Belgique" });
    same(await french.one(belgium, "flag", "rec_name"), { flag: "🇧🇪", rec_name: "🇧🇪 Belgique" });
    same(await countries.one(atlantis, "rec_name"), "Atlantis");
    same(await countries.search([["rec_name", "=", "🇧🇪 Belgium"]]), [belgium]);
  });

  test("a subdivision's parent is of its country", async () => {
    const liege = { name: "Liège", type: "province", parent: wallonia };
    await refused(subdivisions.make({ ...liege, country: atlantis }), /Parent/);
    const id = await subdivisions.make({ ...liege, country: belgium });
    same(await countries.one(belgium, "subdivisions"), [id, wallonia]);
  });

  test("everybody reads, and only an administrator writes", async () => {
    const clerk = await admin.newUser();
    for (const name of ["country.country", "country.subdivision"]) {
      const [id] = await clerk.model(name).search([]);
      assert(await clerk.model(name).one(id, "rec_name"));
      await refused(clerk.model(name).write([id], { name: "Mine" }), /may not/);
    }
  });
});
