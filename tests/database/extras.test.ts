import assert from "node:assert/strict";
import {
  access,
  Button,
  defineModel,
  defineModule,
  defineWizard,
  extendModel,
  extendWizard,
  fields,
  group,
  StateTransition,
  StateView,
  view,
  wizardNamed,
} from "littoral";
import { res } from "../../modules/res/mod.ts";
import { refused } from "../support/client.ts";
import { same } from "../support/same.ts";
import { migratedDatabase, Site } from "../support/site.ts";

const Bed = defineModel("inn.bed", { string: "Bed", fields: { name: fields.char("Name") } });
const Book = defineWizard("inn.book", {
  start: "ask",
  states: { ask: StateView("inn.bed", null, [Button("Cancel", "end")]) },
});

function inn(depends = [res], extras = []) {
  const data = [
    group("hosts", "Hosts"),
    view("inn.bed", "bed_list")`<tree><field name="name"/></tree>`,
  ];
  return defineModule({ name: "inn", depends, models: [Bed], wizards: [Book], data, extras });
}

const Dish = defineModel("cafe.dish", { string: "Dish", fields: { name: fields.char("Name") } });
const Tray = defineModel("cafe.tray", {
  string: "Tray",
  fields: { bed: fields.many2one("inn.bed", "Bed") },
});
const Breakfast = extendModel("inn.bed", {
  fields: { dish: fields.many2one("cafe.dish", "Dish") },
});
Breakfast.button("serve", { string: "Serve", groups: ["inn.hosts", "waiters"] });
const Upsell = extendWizard(wizardNamed("inn.book"), {
  states: { feed: StateTransition() },
  buttons: { ask: [Button("With breakfast", "feed")] },
});
Upsell.transition("feed", () => "end");

const WITH_INN = {
  depends: ["inn"],
  models: [Tray, Breakfast],
  wizards: [Upsell],
  data: [
    group("waiters", "Waiters", { parent: "inn.hosts" }),
    access("cafe.tray", ["read"], { group: "waiters" }),
    view("inn.bed", "bed_list", { inherit: "inn.bed_list" })`
      <data><xpath expr="/tree"><field name="dish"/></xpath></data>`,
  ],
};

const cafe = (parts = {}) =>
  defineModule({ name: "cafe", depends: [res], models: [Dish], extras: [WITH_INN], ...parts });

async function expectBoth(site) {
  const { admin } = site;
  const known = await site.run((env) => env.model("inn.bed").fields());
  same(known.map(({ name, target }) => target ?? name), ["name", "cafe.dish"]);
  assert.match((await admin.model("inn.bed").fields_view_get(null, "tree")).arch, /"dish"/);
  const { view } = await (await admin.wizard("inn.book")).step();
  same(view.buttons.map(({ state }) => state), ["end", "feed"]);
  same(await admin.model("res.group").search_count([["name", "=", "Waiters"]]), 1);
}

Deno.test("an extra comes and goes with the module that it waits for, and loses nothing", async () => {
  await using site = new Site(await migratedDatabase([res]), [cafe(), inn()]);
  const migrate = async (options) => {
    await site.migrate(options);
    same((await site.migrate()).changes, []);
  };
  await migrate({ only: ["cafe"] });
  const admin = site.admin = await site.visitor.login();
  const dish = await admin.model("cafe.dish").make({ name: "Eggs" });
  await refused(admin.model("cafe.tray").search([]), /not offered/, 403);

  await migrate({ activate: ["inn"] });
  await expectBoth(site);
  const waiters = await site.run((env) => env.ref("cafe.waiters"));
  const waiter = await admin.newUser([waiters]);
  const bed = await admin.model("inn.bed").make({ dish });
  const tray = await admin.model("cafe.tray").make({ bed });

  for (const name of ["inn", "cafe"]) {
    await migrate({ deactivate: [name] });
    await refused(admin.model("cafe.tray").search([]), /not offered/, 403);
    same(await admin.model("res.group").one(waiters, "active"), false);
    await migrate({ activate: [name] });
    await expectBoth(site);
    same(await waiter.model("cafe.tray").one(tray, "bed"), bed);
    same(await admin.model("inn.bed").one(bed, "dish"), dish);
    await waiter.model("inn.bed").serve([bed]);
  }
});

Deno.test("an extra may wait for a module that depends on its own, or that waits for it", async () => {
  const back = {
    depends: ["cafe"],
    models: [extendModel("cafe.dish", { fields: { bed: fields.many2one("inn.bed", "Bed") } })],
  };
  for (const modules of [[inn([cafe()])], [inn([res], [back]), cafe()]]) {
    await using site = await Site.open(modules);
    await expectBoth(site);
  }
});

Deno.test("what is outside an extra cannot use the other module", async () => {
  const url = await migratedDatabase([res]);
  const cases = [
    [{ models: [Dish, Breakfast], extras: [] }, /inn.bed.* Add that module|no model inn.bed/],
    [{ data: group("cooks", "Cooks", { parent: "inn.hosts" }) }, /inn.hosts comes from inn/],
  ];
  for (const [parts, message] of cases) {
    await using site = new Site(url, [inn(), cafe(parts)]);
    await assert.rejects(site.migrate(), { message });
  }
});
