import { defineModel, fields, sql, treePath, unique } from "littoral";
import { withNumbers } from "../ir/mod.ts";
import { configuration } from "./configuration.ts";

export const Category = defineModel("product.category", {
  string: "Product Category",
  tree: "parent",
  foundBy: ["name", "code"],
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    code: fields.char("Code", { copy: false }),
    parent: fields.many2one("product.category", "Parent"),
    childs: fields.one2many("product.category", "parent", "Children"),
    templates: fields.many2many("product.template", "Products", {
      through: ["product.template-product.category", "category", "template"],
      copy: false,
    }),
  },
  constraints: {
    code_unique: unique(["code"], "Another category has this code.", { where: sql`code <> ''` }),
  },
});

Category.compute("rec_name", { sql: (category) => treePath(category, ({ name }) => name) });

Category.override("create", async (next, categories, env) => {
  const { category_sequence } = await configuration(env);
  return await next(
    await withNumbers(env, "product.category", "code", category_sequence, categories),
  );
});

const END = { required: true, ondelete: "CASCADE" } as const;

export const TemplateCategory = defineModel("product.template-product.category", {
  string: "Category of a Product",
  accessFrom: "template",
  fields: {
    template: fields.many2one("product.template", "Product", END),
    category: fields.many2one("product.category", "Category", END),
  },
  constraints: {
    once: unique(["template", "category"], "The product is in this category already."),
  },
});
