import assert from "node:assert/strict";
import {
  access,
  defineModel,
  defineModule,
  Eval,
  extendModel,
  fields,
  group,
  rule,
} from "littoral";
import { refused } from "../support/client.ts";
import { ALL, D, inFrench, onFirms, owned, roundTrips, staff } from "../support/firms.ts";
import { restOf } from "../support/rest.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

// All of these come from a later module than the variant.
const Template = extendModel("firm.template", {
  fields: {
    margin: fields.integer("Margin"),
    pin: fields.sha("PIN"),
    photo: fields.binary("Photo"),
    shout: fields.computed(fields.char("Shout")),
    shelf: fields.selection("get_shelves", "Shelf"),
    boxed: fields.boolean("Boxed", { states: { invisible: Eval("margin", 0) } }),
    colour: fields.char("Colour"),
    deals: fields.many2many("firm.deal", "Deals", { through: ["branch.link", "template", "deal"] }),
  },
});
Template.compute("shout", {
  get: ({ name }) => name.toUpperCase(),
  search: (operator, operand) => [["name", operator, operand]],
});
Template.choices("shelf", ["kind"], ({ kind }) => [[`${kind}-1`, "First"]]);
Template.alter("kind", ({ selection }) => ({
  string: "Type",
  selection: [...selection, ["assets", "Assets"]],
}));
const Link = defineModel("branch.link", {
  string: "Link",
  fields: { template: owned("firm.template"), deal: owned("firm.deal") },
});
const Variant = extendModel("firm.variant", {
  fields: {
    successor: fields.many2one("firm.variant", "Successor", {
      domain: [["kind", "=", Eval("kind")]],
    }),
  },
});
Variant.alter("stock", { string: "Stock of all variants" });
Variant.onChange("template", ["template"], async (form) => ({ code: await form.name }));

const Sample = defineModel("branch.sample", {
  string: "Sample",
  fields: { of: fields.showing(fields.many2one("firm.template", "Of")) },
});

const branch = onFirms({
  models: [Template, Link, Variant, Sample],
  data: [
    group("buyers", "Buyers"),
    access("branch.sample", ALL),
    access("firm.template", ["read", "write"], { field: "margin", group: "buyers" }),
    rule("firm.template", "rule", {
      name: "Open",
      for: "global",
      modes: ["read"],
      domain: [["name", "!=", "Secret"]],
    }),
  ],
});
const last = defineModule({
  name: "last",
  depends: [branch],
  models: [extendModel("firm.variant", { fields: { colour: fields.char("Own colour") } })],
});

suite("a model that shows its target's fields", [last], async (test, site) => {
  const { north, south, nora, sam } = await staff(site);
  const [templates, variants] = ["firm.template", "firm.variant"].map((name) => nora.model(name));
  const kg = await nora.model("firm.unit").make({ name: "kg", places: 2 });
  const ours = await nora.model("firm.deal").make({ firm: north });
  const theirs = await sam.model("firm.deal").make({ firm: south });
  const [flour, advice] = await templates.create([
    { name: "Flour", unit: kg, price: "2", method: "average", colour: "white", shelf: "goods-1" },
    { name: "Advice", kind: "service" },
  ]);
  await templates.write([flour], { deals: [["add", [ours]]], photo: new Uint8Array([1, 2]) });
  await sam.model("firm.template").write([flour], { deals: [["add", [theirs]]] });
  await site.admin.model("firm.template").write([flour], { margin: 30 });
  const [fine, hour] = await variants.create([{ template: flour }, { template: advice }]);

  test("every kind of field is read through the link, unless the model has its own", async () => {
    const names = ["rec_name", "kind:string", "unit.name", "method", "shout", "shelf:string"];
    same(await variants.one(fine, ...names, "photo", "deals", "variants", "price", "colour"), {
      rec_name: "Flour",
      "kind:string": "Goods",
      "unit.": { id: kg, name: "kg" },
      method: "average",
      shout: "FLOUR",
      "shelf:string": "First",
      photo: new Uint8Array([1, 2]),
      deals: [ours],
      variants: [fine],
      price: null,
      colour: null,
    });
    same(await sam.model("firm.variant").one(fine, "method"), "fixed");
    same(await variants.export_data([fine], ["name", "unit/name"]), [["Flour", "kg"]]);
    same((await restOf(nora).get(`model/firm.variant/${fine}?f=name`)).body.name, "Flour");
  });

  test("they are described as the original is, but read-only", async () => {
    const { kind, name, stock, boxed, pin, colour } = await variants.fields_get();
    same([kind.string, kind.selection.at(-1)], ["Type", ["assets", "Assets"]]);
    same([name.readonly, name.required, name.searchable, name.sortable], [true, false, true, true]);
    same([stock.string, stock.digits, pin, colour.readonly], [
      "Stock of all variants",
      '"unit"',
      undefined,
      false,
    ]);
    same(await variants.get_shelves({ template: advice }), [[null, ""], ["service-1", "First"]]);
    assert.match(boxed.states, /invisible/);
    await refused(variants.write([fine], { name: "Rye" }), /cannot be written/);
    await refused(variants.make({ template: flour, kind: "service" }), /cannot be written/);
  });

  test("they are searched and sorted, in the caller's language", async () => {
    for (
      const clause of [
        ["rec_name", "ilike", "fl%"],
        ["unit.name", "=", "kg"],
        ["deals", "in", [ours]],
        ["shout", "ilike", "FLOUR"],
        ["method", "=", "average"],
      ]
    ) {
      same(await variants.search([clause]), [fine], clause[0]);
    }
    same(await variants.search([], 0, 9, [["name", "ASC"]]), [hour, fine]);
    const french = await inFrench(site, nora);
    await french.model("firm.template").write([flour], { name: "Blé" }, [advice], {
      name: "Conseil",
    });
    same(await french.model("firm.variant").search([], 0, 9, [["rec_name", "ASC"]]), [fine, hour]);
    same(await french.model("firm.variant").search([["name", "=", "Blé"]]), [fine]);
  });

  test("their labels take the original's translations", async () => {
    const text = { lang: "fr", type: "field", name: "firm.template,kind", src: "Type" };
    await site.admin.model("ir.translation").make({ ...text, value: "Genre" });
    const french = (await inFrench(site, nora)).model("firm.variant");
    same((await french.fields_get(["kind"])).kind.string, "Genre");
  });

  test("on_change of the link fills them, before the module's own handler", async () => {
    const filled = await variants.on_change({ template: flour }, ["template"]);
    same([filled.name, filled.code, filled.method, filled.shout], [
      "Flour",
      "Flour",
      "average",
      "FLOUR",
    ]);
    same([filled.unit, filled["unit."], filled.deals], [kg, { rec_name: "kg" }, [ours]]);
    // The web client would save a one2many.
    same([filled.price, filled.margin, filled.variants], [undefined, undefined, undefined]);
    const emptied = await variants.on_change({ id: fine, template: null }, ["template"]);
    same([emptied.name, emptied.unit, emptied.deals], [null, null, []]);
  });

  test("so it does on a line of an unsaved form, as either client sends it", async () => {
    const { template } = await variants.fields_get(["template"]);
    assert(template.on_change.includes("_parent_template.name"));
    for (
      const form of [
        { template: { id: -1, name: "Rye", unit: kg, method: "average" } },
        {
          template: -1,
          "_parent_template.name": "Rye",
          "_parent_template.unit": kg,
          "_parent_template.method": "average",
        },
      ]
    ) {
      const { name, unit, method } = await variants.on_change({ id: -2, ...form }, ["template"]);
      same([name, unit, method], ["Rye", kg, "average"]);
    }
  });

  test("what is hidden on the target is hidden here", async () => {
    assert(!("margin" in await variants.fields_get()));
    await refused(variants.one(fine, "margin"), /may not read/);
    await refused(variants.search([["margin", "=", 30]]), /may not read/);
    await refused(variants.search([], 0, 1, [["margin", "ASC"]]), /may not read/);
    same(await variants.search([["deals", "in", [theirs]]]), []);
    same(await site.admin.model("firm.variant").one(fine, "margin"), 30);
    const [secret] = await site.run((env) =>
      env.model("firm.template").create([{ name: "Secret", variants: [["create", [{}]]] }])
    );
    same(await variants.search([["name", "=", "Secret"]]), []);
    await refused(variants.on_change({ template: secret.id }, ["template"]), /record rule/);
  });

  test("a domain that reads one is checked when the link changes, and only then", async () => {
    await refused(variants.write([fine], { successor: hour }), /does not allow/);
    const id = await variants.make({ template: flour, successor: fine });
    await refused(variants.write([id], { template: advice }), /does not allow/);
    const cost = (variant) => roundTrips(site, () => variants.write([variant], { code: "A" }));
    same([await cost(id), await cost(hour)], [2, 2]);
  });

  test("an empty link shows nothing, and a copy shows the same", async () => {
    const samples = nora.model("branch.sample");
    const id = await samples.make({});
    same(await samples.one(id, "name", "shout", "deals", "rec_name"), {
      name: null,
      shout: null,
      deals: [],
      rec_name: "",
    });
    await samples.write([id], { of: flour });
    same(await samples.one((await samples.copy([id]))[0], "price"), D(2));
  });
});
