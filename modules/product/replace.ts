import {
  Button,
  type Data,
  defineModel,
  defineWizard,
  Eval,
  fields,
  StateTransition,
  StateView,
} from "littoral";
import { cron } from "../ir/mod.ts";
import { Product } from "./product.ts";

export const ReplaceAsk = defineModel("product.product.replace.ask", {
  string: "Variant to Replace",
  kind: "form",
  fields: {
    source: fields.many2one("product.product", "Replace", { required: true }),
    destination: fields.many2one("product.product", "With", {
      required: true,
      domain: [["id", "!=", Eval("source", -1)]],
    }),
  },
});

export const Replace = defineWizard("product.product.replace", {
  start: "ask",
  states: {
    ask: StateView("product.product.replace.ask", "product_replace_ask_view_form", [
      Button("Cancel", "end", { icon: "tryton-cancel" }),
      Button("Replace", "replace", { icon: "tryton-ok", default: true }),
    ]),
    replace: StateTransition(),
  },
});

Replace.defaults(
  "ask",
  async (wizard) => ({ source: (await wizard.records("product.product"))[0] }),
);

Replace.transition("replace", async (wizard, env) => {
  const { source, destination } = wizard.form("ask");
  await env.model("product.product").write([source], { replaced_by: destination, active: false });
  return "end";
});

const deactivateReplaced = Product.job(
  "deactivate_replaced",
  "Deactivate replaced variants",
  async (env) => {
    const variants = env.model("product.product");
    const replaced = await variants.search([["replaced_by", "!=", null], ["active", "=", true]]);
    await variants.write(replaced, { active: false });
  },
);

export const daily: Data = cron(deactivateReplaced, "cron_product_deactivate_replaced", {
  interval_type: "days",
});
