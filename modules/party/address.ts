import {
  defineModel,
  Eval,
  fields,
  type Form,
  joinTexts,
  Not,
  type Sql,
  sql,
  type Table,
} from "littoral";
import { LINE, lineFields } from "./line.ts";

export const Address = defineModel("party.address", {
  ...LINE,
  string: "Address",
  history: true,
  fields: {
    ...lineFields,
    party_name: fields.char("Addressee", { help: "In place of the party's name." }),
    attn: fields.char("For the attention of"),
    name: fields.char("Building", { states: { invisible: Not(Eval("name")) } }),
    street: fields.text("Street"),
    street_unstructured: fields.text("Street as typed"),
    street_name: fields.char("Street name"),
    building_name: fields.char("Building name"),
    building_number: fields.char("Building number"),
    unit_number: fields.char("Unit"),
    floor_number: fields.char("Floor"),
    room_number: fields.char("Room"),
    post_box: fields.char("Post box"),
    postal_code: fields.char("Postal code"),
    city: fields.char("City"),
    country: fields.many2one("country.country", "Country", { ondelete: "RESTRICT" }),
    subdivision: fields.many2one("country.subdivision", "Subdivision", {
      ondelete: "RESTRICT",
      domain: [["country", "=", Eval("country", -1)]],
    }),
    full_address: fields.computed(fields.text("Full address")),
  },
});

const NO_STREET_PARTS = {
  street_name: null,
  building_name: null,
  building_number: null,
  unit_number: null,
  floor_number: null,
  room_number: null,
  post_box: null,
};

const STREET = [
  "street_name",
  "building_name",
  "building_number",
  "unit_number",
  "floor_number",
  "room_number",
  "post_box",
  "street_unstructured",
] as const;

function joined(separator: string, ...parts: (string | null | undefined)[]): string {
  return parts.filter(Boolean).join(separator);
}

function streetOf(address: Form<"party.address", typeof STREET[number]>): string | null {
  const { building_number, unit_number, floor_number, room_number } = address;
  const numbers = joined("/", building_number, unit_number, floor_number, room_number);
  const line = joined(" ", address.street_name, address.building_name, numbers);
  return joined("\n", line, address.post_box) || address.street_unstructured;
}

// `street` has a column, so that code reads it without waiting, and history keeps it.
Address.onSave(["street", ...STREET], async (address, env, { street, ...given }) => {
  // A program that changes a part may send back the street that it has read.
  const stored = address.id > 0 ? (await env.model("party.address").get(address.id)).street : null;
  const isTyped = street
    ? street !== streetOf(address) && street !== stored
    : street !== undefined && !STREET.some((name) => given[name]);
  return isTyped
    ? { ...NO_STREET_PARTS, street_unstructured: street }
    : { street: streetOf(address) };
});

Address.override("copy", (next, copies) =>
  next(copies.map(({ original, values }) => ({
    original,
    values: values.street === undefined
      ? { ...values, street: null }
      : { ...NO_STREET_PARTS, street_unstructured: values.street, ...values },
  }))));

Address.onChangeWith("street", STREET, streetOf);
Address.onChange(
  "street",
  ["street"],
  ({ street }) => ({ ...NO_STREET_PARTS, street_unstructured: street }),
);

Address.onChange("country", ["country", "subdivision"], async (address) => {
  const subdivision = await address.subdivision;
  return subdivision?.country.id === address.country.id ? {} : { subdivision: null };
});

type AddressTable = Table<"party.address">;

function addressee({ party_name, party }: AddressTable): Sql {
  return sql`coalesce(nullif(${party_name}, ''), ${party.name})`;
}

function streetJoinedBy(separator: string, { street }: AddressTable): Sql {
  return sql`regexp_replace(trim(${street}, E' \\r\\n'), '\\s*\\n\\s*', ${separator}, 'g')`;
}

Address.compute("rec_name", {
  sql: (address) =>
    joinTexts(", ", [
      addressee(address),
      streetJoinedBy(" ", address),
      address.postal_code,
      address.city,
      address.country.code,
    ]),
});

Address.compute("full_address", {
  sql(address, env) {
    // The post abroad reads English.
    const country = env.withContext({ language: "en", active_test: false }).model("country.country")
      .select(
        [["id", "in", sql`select ${address.country.id}`]],
        ({ name }) => sql`upper(${name} collate littoral.dictionary)`,
      );
    return joinTexts("\n", [
      address.attn,
      env.context.address_with_party ? addressee(address) : sql`null`,
      address.name,
      streetJoinedBy("\n", address),
      joinTexts(" ", [address.postal_code, address.city]),
      address.subdivision.name,
      sql`(${country})`,
    ]);
  },
});
