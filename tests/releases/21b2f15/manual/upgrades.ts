// deno-lint-ignore-file

import { defineModel, defineModule, fields, sql } from "littoral";
import { res } from "littoral/modules/res";

const Product = defineModel("shop.product", {
  string: "Product",
  renamedFrom: "shop.article",
  fields: {
    name: fields.char("Name", { renamedFrom: "title" }),
    code: fields.char("Code", { required: true }), // New, and filled by the step.
  },
});

export const shop = defineModule({
  name: "shop",
  depends: [res],
  models: [Product],
  migrations: [{
    name: "give_codes",
    after: (env) => env.execute(sql`update littoral.shop_product set code = 'P' || id`),
  }],
});
