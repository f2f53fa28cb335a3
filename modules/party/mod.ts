import { access, defineModule, group, keptBy, sql } from "littoral";
import { country } from "../country/mod.ts";
import { res } from "../res/mod.ts";
import { Address } from "./address.ts";
import { Category, PartyCategory } from "./category.ts";
import { Configuration, numbering } from "./configuration.ts";
import { Erase, EraseAsk } from "./erase.ts";
import { Identifier } from "./identifier.ts";
import { Email, EmailTemplate } from "./mail.ts";
import { Mechanism } from "./mechanism.ts";
import { menus } from "./menus.ts";
import { Party } from "./party.ts";
import { Replace, ReplaceAsk } from "./replace.ts";
import { Shortcuts } from "./shortcuts.ts";
import { views } from "./views.ts";

export { erase } from "./erase.ts";
export { homeCountries } from "./mechanism.ts";
export { heirOf } from "./party.ts";
export { handOver } from "./replace.ts";

const models = [
  ...[Party, Address, Mechanism, Shortcuts, Identifier, Category, PartyCategory, Configuration],
  ...[ReplaceAsk, EraseAsk, Email, EmailTemplate],
];

declare module "littoral" {
  interface Declarations {
    party: typeof models[number];
  }
}

/** The people and organisations that a business deals with. */
export const party = defineModule({
  name: "party",
  depends: [res, country],
  open: true,
  models,
  locale: new URL("./locale/", import.meta.url),
  wizards: [Replace, Erase],
  data: [
    group("group_party_admin", "Party Administration", { members: ["res.user_admin"] }),
    keptBy("group_party_admin", ["party.configuration"]),
    access("ir.sequence", ["read"], { group: "group_party_admin" }),
    numbering,
    views,
    menus,
  ],
  migrations: [{
    name: "streets_and_sequence_type",
    async after(env) {
      await env.execute(sql`update littoral.party_address set street_unstructured = street`);
      await env.execute(sql`
        update littoral.ir_sequence set sequence_type = ${env.ref("party.sequence_type_party")}
        where id = ${env.ref("party.sequence_party")} and sequence_type is null`);
    },
  }],
  demo: async (env) => (await import("./demo.ts")).demo(env),
});
