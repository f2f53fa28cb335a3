import { defineModel, defineModule, fields, group, keptBy } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { memberOf } from "../support/business.ts";
import { refused } from "../support/client.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

const Crate = defineModel("dock.crate", {
  string: "Crate",
  fields: {
    port: fields.char("Port", { default: "cork" }),
    number: fields.integer("Number"),
    label: fields.char("Label"),
    serial: fields.char("Serial", { final: true }),
    tally: fields.computed(fields.boolean("Tally", { writtenAfter: ["items"] }), {
      settable: true,
    }),
    items: fields.one2many("dock.item", "crate", "Items", { blankLine: true }),
  },
});
Crate.onSave(["port"], ({ port }) => ({ port: port?.toUpperCase() }));
Crate.onSave(["port", "number"], ({ port, number }) => ({ label: `${port}-${number}` }));
Crate.compute("tally", {
  get: () => false,
  async set([crate], _value, env) {
    await env.model("dock.crate").write([crate], { number: (await crate.items).length });
  },
});
const Item = defineModel("dock.item", {
  string: "Item",
  accessFrom: "crate",
  fields: {
    crate: fields.many2one("dock.crate", "Crate", { required: true, ondelete: "CASCADE" }),
    count: fields.integer("Count", { default: 1 }),
  },
});
const dock = defineModule({
  name: "dock",
  depends: [res],
  models: [Crate, Item],
  data: [
    group("dockers", "Dockers", { members: ["res.user_admin"] }),
    keptBy("dockers", ["dock.crate"]),
  ],
});

suite("saving", [dock], async (test, site) => {
  const crates = (await memberOf(site, "dock.dockers")).model("dock.crate");
  const labels = async (ids) => (await crates.read(ids, ["label"])).map(({ label }) => label);

  test("onSave sees defaults, stored values and the handlers before it", async () => {
    const ids = await crates.create([{ number: 1 }, { port: "ys", number: 2 }]);
    same(await labels(ids), ["CORK-1", "YS-2"]);
    await crates.write(ids, { port: "hull" }, [ids[0]], { number: 7 });
    same(await labels(ids), ["HULL-7", "HULL-2"]);
    await crates.write(ids, { label: "By hand" });
    same(await labels(ids), ["By hand", "By hand"]);
  });

  test("a final field is given at creation, and later only by code", async () => {
    const id = await crates.make({ serial: "A" });
    await crates.write([id], { serial: "A" });
    await refused(crates.write([id], { serial: "B" }), /Serial/);
    await site.run((env) => env.model("dock.crate").write([id], { serial: "C" }));
    same(await crates.one((await crates.copy([id]))[0], "serial"), "C");
  });

  test("a form starts with a blank line, unless the context says otherwise", async () => {
    const offered = async (context) =>
      (await site.admin.withContext(context).model("dock.crate").default_get(["items"])).items;
    same((await offered({})).length, 1);
    same(await offered({ default_items: [] }), []);
    same(await crates.one(await crates.make(), "items"), []);
  });

  test("a list that is saved first is there for a setter that is given before it", async () => {
    const id = await crates.make({ tally: true, items: [["create", [{}, {}]]] });
    await crates.write([id], { tally: true, items: [["create", [{}]]] });
    same(await labels([id]), ["CORK-3"]);
  });

  test("others only read what a group keeps, and a first member may leave it", async () => {
    const others = (await memberOf(site)).model("dock.crate");
    await refused(others.delete(await others.search([])), /may not/);
    const links = site.admin.model("res.user-res.group");
    const own = [["user", "=", site.admin.id], ["group.name", "=", "Dockers"]];
    same(await links.search_count(own), 1);
    const [dockers] = await site.admin.model("res.group").search([["name", "=", "Dockers"]]);
    await site.admin.model("res.user").write([site.admin.id], { groups: [["remove", [dockers]]] });
    await site.migrate();
    same(await links.search_count(own), 0);
  });
});
