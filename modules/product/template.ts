import { defineModel, Equal, Eval, fields, If, Not, type Sql, sql } from "littoral";
import { withNumbers } from "../ir/mod.ts";
import { configuration, COST_METHODS } from "./configuration.ts";
import { PRICE, UNSHARED } from "./price.ts";

const isGoods = Equal(Eval("type"), "goods");
const isService = Equal(Eval("type"), "service");

export const Template = defineModel("product.template", {
  string: "Product",
  globalSearch: true,
  foundBy: ["name", "code", "products.code", "products.identifiers.code"],
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    code: fields.char("Code", { strip: false, copy: false, index: true }),
    active: fields.boolean("Active", { default: true }),
    type: fields.selection(
      [["goods", "Goods"], ["assets", "Assets"], ["service", "Service"]],
      "Type",
      { required: true, default: "goods", sort: false },
    ),
    consumable: fields.boolean("Consumable", {
      domain: [If(isGoods, [], ["consumable", "=", false])],
      states: { invisible: Not(isGoods) },
    }),
    default_uom: fields.many2one("product.uom", "Unit", { required: true }),
    default_uom_category: fields.computed(
      fields.many2one("product.uom.category", "Category of the unit"),
    ),
    list_price: fields.scoped("company", fields.numeric("List price", PRICE), UNSHARED),
    cost_price: fields.computed(
      fields.numeric("Cost", { ...PRICE, help: "That of its only variant." }),
    ),
    cost_price_method: fields.scoped(
      "company",
      fields.selection(COST_METHODS, "Cost method", {
        required: true,
        domain: [If(isService, ["cost_price_method", "=", "fixed"], [])],
      }),
    ),
    categories: fields.many2many("product.category", "Categories", {
      through: ["product.template-product.category", "template", "category"],
    }),
    products: fields.one2many("product.product", "template", "Variants", { blankLine: true }),
  },
});

/** `[code] name`, or just the name. */
export function codeAndName({ code, name }: { code: Sql; name: Sql }): Sql {
  return sql`coalesce('[' || nullif(${code}, '') || '] ', '') || ${name}`;
}

Template.compute("rec_name", { sql: codeAndName });

Template.compute("default_uom_category", { sql: ({ default_uom }) => default_uom.category.id });

Template.compute("cost_price", {
  sql: ({ products }) =>
    sql`case when ${products.count()} = 1 then ${
      products.first(({ cost_price }) => cost_price)
    } end`,
  live: false,
});

Template.fallback(
  "cost_price_method",
  (env) =>
    env.model("product.configuration").select(
      [],
      ({ default_cost_price_method }) => default_cost_price_method,
    ),
);

Template.onChange("type", ["type"], ({ type }) => ({
  consumable: type === "goods" ? undefined : false,
  cost_price_method: type === "service" ? "fixed" : undefined,
}));

Template.onSave(["code"], ({ code }) => ({ code: code?.trimStart() }));

Template.override("create", async (next, templates, env) => {
  const { template_sequence } = await configuration(env);
  return await next(
    await withNumbers(env, "product.template", "code", template_sequence, templates),
  );
});

Template.override("write", async (next, changes, env) => {
  await next(changes);
  const recoded = changes.flatMap(({ rows, values }) => values.code === undefined ? [] : rows);
  const variants = (await Promise.all(recoded.map(({ products }) => products))).flat();
  // Saving a suffix works the variant's code out anew.
  await env.model("product.product").writeEach(
    variants.map((variant) => ({ rows: [variant], values: { suffix_code: variant.suffix_code } })),
  );
});
