import { defineModule, keptBy } from "littoral";
import { res } from "../res/mod.ts";
import { Country, PostalCode } from "./country.ts";
import { Subdivision } from "./subdivision.ts";
import { views } from "./views.ts";

const models = [Country, Subdivision, PostalCode];

declare module "littoral" {
  interface Declarations {
    country: typeof models[number];
  }
}

/** Countries and their subdivisions. */
export const country = defineModule({
  name: "country",
  depends: [res],
  strict: true,
  models,
  locale: new URL("./locale/", import.meta.url),
  data: [
    keptBy("res.group_admin", ["country.country", "country.subdivision", "country.postal_code"]),
    views,
  ],
  commands: {
    "load-iso": {
      summary: "Add the countries and subdivisions of ISO 3166",
      run: async (env) => (await import("./iso.ts")).loadCountries(env),
    },
  },
  demo: async (env) => (await import("./demo.ts")).demo(env),
});
