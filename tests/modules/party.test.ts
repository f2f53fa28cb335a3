import assert from "node:assert/strict";
import { ValidationError } from "littoral";
import { party } from "../../modules/party/mod.ts";
import { startApp } from "../support/app.ts";
import { same } from "../support/same.ts";

Deno.test("party", async (t) => {
  await using app = await startApp([party]);
  const [parties, categories] = [app.admin.model("party.party"), app.admin.model("party.category")];

  await t.step("each party gets the next code, and a copy keeps the addresses", async () => {
    const form = await parties.form();
    await form.set({ name: "Hettie" });
    await form.add("addresses", { city: "Dunmere" });
    const copy = await parties.get(await parties.copy(await form.save()), [
      "code",
      "addresses.city",
    ]);
    same([form.values.code, copy.code], ["1", "2"]);
    same(copy.addresses.map(({ city }) => city), ["Dunmere"]);
  });

  await t.step("a search by category reaches its children, and no cycle can form", async () => {
    const top = await categories.create({ name: "Institutions" });
    const schools = await categories.create({ name: "Schools", parent: top });
    const id = await parties.create({ name: "Primary", categories: [["add", [schools]]] });
    same(await parties.search([["categories", "child_of", [top]]]), [{ id, rec_name: "Primary" }]);
    await assert.rejects(categories.write(top, { parent: schools }), ValidationError);
  });
});
