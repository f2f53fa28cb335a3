import { defineModel, Eval, fields, sql } from "littoral";

export const Country = defineModel("country.country", {
  string: "Country",
  foundBy: ["name", "code", "code3", "code_numeric"],
  order: [["name", "ASC"]],
  fields: {
    name: fields.char("Name", { required: true, translate: true }),
    active: fields.boolean("Active", { default: true }),
    code: fields.char("Code", { size: 2, index: true, help: "Two letters, as in ISO 3166." }),
    code3: fields.char("Three-letter code", { size: 3 }),
    code_numeric: fields.char("Numeric code", { size: 3 }),
    flag: fields.computed(fields.char("Flag")),
    subdivisions: fields.one2many("country.subdivision", "country", "Subdivisions"),
  },
});

// A flag's emoji is its code, in letters that Unicode keeps for this.
const FLAG_OFFSET = 0x1f1e6 - "A".charCodeAt(0);

Country.compute("flag", {
  sql: ({ code }) =>
    sql`case when ${code} ~ '^[A-Z]{2}$' and getdatabaseencoding() = 'UTF8' then
      chr(${FLAG_OFFSET} + ascii(${code})) || chr(${FLAG_OFFSET} + ascii(right(${code}, 1))) end`,
});

Country.compute("rec_name", {
  sql: ({ flag, name }) => sql`concat_ws(' ', ${flag}, ${name})`,
  order: ({ name }) => name,
});

Country.onSave(["code", "code3"], ({ code, code3 }) => ({
  code: code?.toUpperCase(),
  code3: code3?.toUpperCase(),
}));

export const PostalCode = defineModel("country.postal_code", {
  string: "Postal Code",
  foundBy: ["postal_code", "city"],
  order: [["postal_code", "ASC"]],
  fields: {
    country: fields.many2one("country.country", "Country", { required: true, ondelete: "CASCADE" }),
    subdivision: fields.many2one("country.subdivision", "Subdivision", {
      ondelete: "CASCADE",
      domain: [["country", "=", Eval("country", -1)]],
    }),
    postal_code: fields.char("Postal code", { index: true }),
    city: fields.char("City"),
  },
});

PostalCode.compute("rec_name", {
  sql: ({ postal_code, city }) => sql`concat_ws(' ', ${postal_code}, ${city})`,
});
