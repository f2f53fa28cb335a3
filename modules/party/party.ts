import { defineModel, fields, sql, unique } from "littoral";
import { withNumbers } from "../ir/mod.ts";

export const Party = defineModel("party.party", {
  string: "Party",
  history: true,
  globalSearch: true,
  foundBy: ["code"],
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { index: true }),
    code: fields.char("Code", {
      readonly: true,
      copy: false,
      help: "Given when the party is saved.",
    }),
    active: fields.boolean("Active", { default: true }),
    addresses: fields.one2many("party.address", "party", "Addresses"),
    categories: fields.many2many("party.category", "Categories", {
      through: ["party.party-party.category", "party", "category"],
    }),
  },
  constraints: { code_unique: unique(["code"], "Another party has this code.") },
});

Party.compute("rec_name", {
  sql: (party) => sql`coalesce(nullif(${party.name}, ''), '[' || ${party.code} || ']')`,
});

Party.override("create", async (next, parties, env) => {
  const sequence = env.ref("party.sequence_party");
  return await next(await withNumbers(env, "party.party", "code", sequence, parties));
});

export const Address = defineModel("party.address", {
  string: "Address",
  history: true,
  accessFrom: "party",
  fields: {
    party: fields.many2one("party.party", "Party", { required: true, ondelete: "CASCADE" }),
    name: fields.char("Building"),
    street: fields.text("Street"),
    postal_code: fields.char("Postal code"),
    city: fields.char("City"),
  },
});

Address.compute("rec_name", {
  sql: (address) => sql`concat_ws(', ', ${address.party.rec_name}, nullif(${address.city}, ''))`,
});
