import { defineModule, record } from "littoral";
import { res } from "../res/mod.ts";
import { Category, PartyCategory } from "./category.ts";
import { Address, Party } from "./party.ts";
import { views } from "./views.ts";

const models = [Party, Address, Category, PartyCategory];

declare module "littoral" {
  interface Declarations {
    party: typeof models[number];
  }
}

/** The people and organisations that a business deals with. */
export const party = defineModule({
  name: "party",
  depends: [res],
  open: true,
  models,
  locale: new URL("./locale/", import.meta.url),
  data: [views, record("ir.sequence", "sequence_party", { name: "Party" }, { noupdate: true })],
  demo: async (env) => (await import("./demo.ts")).demo(env),
});
