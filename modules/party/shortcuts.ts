// A party's first contact of each usual type, as a field of the party.
import { extendModel, fields, sql, UserError } from "littoral";

// A local phone number needs the addresses. An app may well have a field of the same name.
const shortcut = (string: string) =>
  fields.computed(fields.char(string, { writtenAfter: ["addresses"] }), {
    settable: true,
    replaceable: true,
  });

export const Shortcuts = extendModel("party.party", {
  fields: {
    phone: shortcut("Phone"),
    mobile: shortcut("Mobile"),
    fax: shortcut("Fax"),
    email: shortcut("E-mail"),
    website: shortcut("Website"),
  },
});

for (const type of ["phone", "mobile", "fax", "email", "website"] as const) {
  Shortcuts.compute(type, {
    sql({ contact_mechanisms }) {
      const ofType = contact_mechanisms.where((each) =>
        sql`${each.active} and ${each.type} = ${type}`
      );
      return sql`coalesce(${ofType.first(({ value }) => value)}, '')`;
    },
    async set(parties, value, env) {
      const present = await Promise.all(parties.map((party) => party[type]));
      if (present.some((known) => known && known !== value)) {
        throw new UserError(
          "The party has a contact of this type. Change it in its list of contacts.",
        );
      }
      const lacking = value ? parties.filter((_, at) => !present[at]) : [];
      await env.model("party.contact_mechanism").create(
        lacking.map((party) => ({ party, type, value: value ?? "" })),
      );
    },
  });
}
