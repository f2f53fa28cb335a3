import { defineModel, Eval, expect, fields, Not, sql, unique } from "littoral";
import { withNumbers } from "../ir/mod.ts";
import { configuration } from "./configuration.ts";
import { convertPrice } from "./conversion.ts";
import { PRICE, UNSHARED } from "./price.ts";
import { codeAndName } from "./template.ts";

export const Product = defineModel("product.product", {
  string: "Variant",
  accessFrom: "template",
  foundBy: ["template.name", "code", "identifiers.code"],
  order: [["name", "ASC"], ["id", "ASC"]],
  fields: {
    template: fields.showing(fields.many2one("product.template", "Product", {
      required: true,
      final: true,
      ondelete: "CASCADE",
      context: { default_products: [] },
    })),
    suffix_code: fields.char("Code suffix", {
      strip: false,
      copy: false,
      help: "Follows the product's code.",
    }),
    code: fields.char("Code", { readonly: true }),
    active: fields.boolean("Active", { default: true }),
    description: fields.text("Description", { translate: true }),
    identifiers: fields.one2many("product.identifier", "product", "Identifiers"),
    list_price: fields.scoped(
      "company",
      fields.numeric("Own list price", { ...PRICE, help: "With none, the product's holds." }),
      UNSHARED,
    ),
    list_price_used: fields.computed(fields.numeric("List price", PRICE)),
    cost_price: fields.scoped(
      "company",
      fields.numeric("Cost", { ...PRICE, default: "0" }),
      UNSHARED,
    ),
    list_price_uom: fields.computed(fields.numeric("List price per unit")),
    cost_price_uom: fields.computed(fields.numeric("Cost per unit")),
    replaced_by: fields.many2one("product.product", "Replaced by", {
      copy: false,
      domain: [
        ["id", "!=", Eval("id", -1)],
        ["type", "=", Eval("type")],
        ["default_uom_category", "=", Eval("default_uom_category", -1)],
      ],
      states: { invisible: Not(Eval("replaced_by")) },
    }),
  },
  constraints: {
    code_unique: unique(["code"], "Another active variant has this code.", { where: sql`active` }),
  },
});

Product.compute("rec_name", { sql: codeAndName });

Product.compute("list_price_used", {
  sql: ({ list_price, template }) => sql`coalesce(${list_price}, ${template.list_price})`,
});

const PER_UNIT = [["list_price_uom", "list_price_used"], ["cost_price_uom", "cost_price"]] as const;

for (const [field, price] of PER_UNIT) {
  Product.compute(field, {
    async getAll(variants, env) {
      const id = expect.optional(expect.integer)(env.context.uom);
      const wanted = id ? await env.model("product.uom").get(id) : undefined;
      return await Promise.all(variants.map(async (variant) => {
        const [amount, unit] = await Promise.all([variant[price], variant.default_uom]);
        return amount && wanted?.category.id === unit.category.id
          ? convertPrice(amount, unit, wanted)
          : amount;
      }));
    },
  });
}

Product.onSave(["template", "suffix_code", "code"], async (variant) => ({
  suffix_code: variant.suffix_code?.trimEnd(),
  code: `${(await variant.template)?.code ?? ""}${variant.suffix_code ?? ""}`.trim() || null,
}));

Product.override("create", async (next, variants, env) => {
  const { product_sequence } = await configuration(env);
  return await next(
    await withNumbers(env, "product.product", "suffix_code", product_sequence, variants),
  );
});
