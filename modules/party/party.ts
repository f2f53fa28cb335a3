import {
  defineModel,
  type Env,
  Eval,
  fields,
  Not,
  type Row,
  sql,
  unique,
  ValidationError,
} from "littoral";
import { withNumbers } from "../ir/mod.ts";
import { isTaxIdentifier } from "./identifier.ts";

export const Party = defineModel("party.party", {
  string: "Party",
  history: true,
  chat: true,
  globalSearch: true,
  foundBy: [
    "code",
    "identifiers.code",
    "identifiers.code_compact",
    "contact_mechanisms.value",
    "contact_mechanisms.value_compact",
  ],
  nameIndex: true,
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { index: true }),
    code: fields.char("Code", {
      copy: false,
      states: { readonly: Eval("code_readonly", true) },
      help: "Given when the party is saved.",
    }),
    code_readonly: fields.computed(fields.boolean("Code is given")),
    active: fields.boolean("Active", { default: true }),
    full_name: fields.computed(fields.char("Full name")),
    lang: fields.scoped(
      "company",
      fields.many2one("ir.lang", "Language", {
        help: "The language of the documents that the party gets.",
      }),
    ),
    addresses: fields.one2many("party.address", "party", "Addresses", { blankLine: true }),
    contact_mechanisms: fields.one2many("party.contact_mechanism", "party", "Contacts", {
      // A local phone number needs the addresses, and an empty shortcut must not meet a new contact.
      writtenAfter: ["addresses", "phone", "mobile", "fax", "email", "website"],
    }),
    identifiers: fields.one2many("party.identifier", "party", "Identifiers"),
    tax_identifier: fields.computed(fields.many2one("party.identifier", "Tax identifier")),
    categories: fields.many2many("party.category", "Categories", {
      through: ["party.party-party.category", "party", "category"],
    }),
    replaced_by: fields.many2one("party.party", "Replaced by", {
      readonly: true,
      copy: false,
      states: { invisible: Not(Eval("replaced_by")) },
    }),
  },
  constraints: { code_unique: unique(["code"], "Another party has this code.") },
});

Party.compute("rec_name", {
  sql: (party) => sql`coalesce(nullif(${party.name}, ''), '[' || ${party.code} || ']')`,
});

Party.compute("full_name", { sql: (party) => sql`coalesce(${party.name}, '')` });

Party.compute("tax_identifier", {
  sql: ({ identifiers }) => identifiers.where(isTaxIdentifier).first(({ id }) => id),
});

Party.fallback(
  "lang",
  (env) => env.model("party.configuration").select([], ({ party_lang }) => party_lang.id),
);

async function sequenceOf(env: Env): Promise<number | null> {
  return (await env.model("party.configuration").get()).party_sequence.id;
}

Party.default("code_readonly", async (env) => await sequenceOf(env) !== null);

Party.compute("code_readonly", {
  sql: (_party, env) =>
    sql`exists (${env.model("party.configuration").select([["party_sequence", "!=", null]])})`,
});

Party.override("create", async (next, parties, env) => {
  if (parties.every(({ code }) => code)) return await next(parties);
  const sequence = await sequenceOf(env);
  if (!sequence) throw new ValidationError("Give the party a code, or set a sequence for parties.");
  return await next(await withNumbers(env, "party.party", "code", sequence, parties));
});

/** The party that has taken this one's place, through any number of replacements; or else itself. */
export async function heirOf(party: Row<"party.party">): Promise<Row<"party.party">> {
  const seen = new Set<number>();
  while (!party.active && !seen.has(party.id)) {
    seen.add(party.id);
    party = await party.replaced_by ?? party;
  }
  return party;
}
