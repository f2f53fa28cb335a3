import { defineModel, defineModule, fields } from "littoral";
import { res } from "../../modules/res/mod.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";

Deno.test("a field tells the client when to load it, by its type or by its option", async () => {
  const eager = {
    name: fields.char("Name"),
    group: fields.many2one("res.group", "Group"),
    icon: fields.binary("Icon", { loading: "eager" }),
    total: fields.computed(fields.integer("Total", { loading: "eager" })),
  };
  const lazy = {
    story: fields.text("Story", { loading: "lazy" }),
    altered: fields.char("Altered"),
    scan: fields.binary("Scan"),
    extras: fields.dict("hint.key", "Extras"),
    origin: fields.reference("Origin"),
    notes: fields.one2many("ir.note", "resource", "Notes"),
    rank: fields.computed(fields.integer("Rank")),
  };
  const Card = defineModel("hint.card", { string: "Card", fields: { ...eager, ...lazy } });
  Card.alter("altered", { loading: "lazy" });
  for (const name of ["total", "rank"]) Card.compute(name, { get: () => 1 });
  const models = [Card, defineModel("hint.key", { string: "Key", fields: fields.dictKeys })];
  await using site = await Site.open([defineModule({ name: "hint", depends: [res], models })]);
  const described = await site.admin.model("hint.card").fields_get();
  for (const [loading, declared] of Object.entries({ eager, lazy })) {
    for (const name of Object.keys(declared)) same(described[name].loading, loading, name);
  }
});
