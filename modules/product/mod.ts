import { defineModule, group, keptBy } from "littoral";
import { company } from "../company/mod.ts";
import { Category, TemplateCategory } from "./category.ts";
import { Configuration, sequenceTypes } from "./configuration.ts";
import { Identifier } from "./identifier.ts";
import { menus } from "./menus.ts";
import { Product } from "./product.ts";
import { daily, Replace, ReplaceAsk } from "./replace.ts";
import { Template } from "./template.ts";
import { units } from "./units.ts";
import { Uom, UomCategory } from "./uom.ts";
import { views } from "./views.ts";

export { convertPrice, convertQuantity, roundQuantity } from "./conversion.ts";

const models = [
  ...[UomCategory, Uom, Template, Product, Identifier],
  ...[Category, TemplateCategory, Configuration, ReplaceAsk],
];

declare module "littoral" {
  interface Declarations {
    product: typeof models[number];
  }
}

/** What a business sells and buys, with its units and prices. */
export const product = defineModule({
  name: "product",
  depends: [company],
  strict: true,
  models,
  locale: new URL("./locale/", import.meta.url),
  wizards: [Replace],
  data: [
    group("group_product_admin", "Product Administration", { members: ["res.user_admin"] }),
    keptBy("group_product_admin", [
      "product.uom.category",
      "product.uom",
      "product.template",
      "product.category",
      "product.configuration",
    ]),
    sequenceTypes,
    units,
    daily,
    views,
    menus,
  ],
  demo: async (env) => (await import("./demo.ts")).demo(env),
});
