import { defineModel, fields, treePath, unique } from "littoral";

export const Category = defineModel("party.category", {
  string: "Category",
  tree: "parent",
  foundBy: ["name"],
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    active: fields.boolean("Active", { default: true }),
    parent: fields.many2one("party.category", "Parent"),
    childs: fields.one2many("party.category", "parent", "Children"),
  },
});

Category.compute("rec_name", { sql: (category) => treePath(category, ({ name }) => name) });

export const PartyCategory = defineModel("party.party-party.category", {
  string: "Category of a Party",
  accessFrom: "party",
  fields: {
    party: fields.many2one("party.party", "Party", { required: true, ondelete: "CASCADE" }),
    category: fields.many2one("party.category", "Category", {
      required: true,
      ondelete: "CASCADE",
    }),
  },
  constraints: { once: unique(["party", "category"], "The party is in this category already.") },
});
