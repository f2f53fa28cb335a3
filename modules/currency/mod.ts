import { defineModule, group, keptBy } from "littoral";
import { res } from "../res/mod.ts";
import { Currency, Rate } from "./currency.ts";
import { views } from "./views.ts";

export { convertAmount } from "./currency.ts";

const models = [Currency, Rate];

declare module "littoral" {
  interface Declarations {
    currency: typeof models[number];
  }
}

/** Currencies, their rates, and conversions between them. */
export const currency = defineModule({
  name: "currency",
  depends: [res],
  strict: true,
  models,
  locale: new URL("./locale/", import.meta.url),
  data: [
    group("group_currency_admin", "Currency Administration", { members: ["res.user_admin"] }),
    keptBy("group_currency_admin", ["currency.currency"]),
    views,
  ],
  commands: {
    "load-iso": {
      summary: "Add the currencies of ISO 4217",
      run: async (env) =>
        `Added ${(await (await import("./iso.ts")).addCurrencies(env)).length} currencies.`,
    },
  },
  demo: async (env) => (await import("./demo.ts")).demo(env),
});
