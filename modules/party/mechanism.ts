import {
  defineModel,
  type Env,
  fields,
  type Form,
  type Method,
  msg,
  ValidationError,
} from "littoral";
import { LINE, lineFields, ownAddress } from "./line.ts";
import { parsePhone, type Phone } from "./phone.ts";

export const Mechanism = defineModel("party.contact_mechanism", {
  ...LINE,
  string: "Contact",
  recName: "value",
  foundBy: ["value_compact", "name"],
  fields: {
    ...lineFields,
    party: { ...lineFields.party, final: true },
    type: fields.selection(
      [
        ["phone", "Phone"],
        ["mobile", "Mobile"],
        ["fax", "Fax"],
        ["email", "E-mail"],
        ["website", "Website"],
        ["skype", "Skype"],
        ["sip", "SIP"],
        ["irc", "IRC"],
        ["jabber", "Jabber"],
        ["other", "Other"],
      ],
      "Type",
      { required: true, default: "phone", sort: false },
    ),
    value: fields.char("Value", { required: true }),
    value_compact: fields.char("Compact value", { readonly: true, index: true }),
    name: fields.char("Name"),
    comment: fields.text("Comment"),
    address: ownAddress,
    language: fields.scoped(
      "company",
      fields.many2one("ir.lang", "Language", { help: "If it is not the party's." }),
    ),
    url: fields.computed(fields.char("Link")),
  },
});

const TYPED = ["type", "value", "party", "_parent_party.addresses"] as const;
type Typed = Form<"party.contact_mechanism", typeof TYPED[number]>;

const isPhone = (type: string | null): boolean => ["phone", "mobile", "fax"].includes(type ?? "");
const EMAIL = /^(?!.*\.\.)[^\s@<>(),;:"]+@[^\s@<>(),;:".][^\s@<>(),;:"]*\.[^\s@<>(),;:".]+$/;

/** The codes of the countries to try for a local phone number, after those of its party. */
export const homeCountries: Method<"party.contact_mechanism", [], string[]> = Mechanism.method(
  "home_countries",
  (): string[] => [],
);

/** The value as it is stored, or nothing if it is not a valid one of its type. */
async function tidied({ type, value, party }: Typed, env: Env): Promise<Phone | undefined> {
  if (!value || type === "email" && !EMAIL.test(value)) return;
  if (!isPhone(type)) return { value, value_compact: value };
  if (value.startsWith("+")) return await parsePhone(value, []);
  const countries = await Promise.all((await party.addresses).map(({ country }) => country));
  const own = countries.flatMap((country) => country?.code ?? []);
  return await parsePhone(value, [...own, ...await env.call(homeCountries, [])]);
}

for (const field of ["type", "value"] as const) {
  Mechanism.onChange(
    field,
    TYPED,
    async (form, env) => await tidied(form, env) ?? { value_compact: form.value },
  );
}

Mechanism.onSave(["type", "value", "value_compact"], async (mechanism, env) => {
  const { type, value } = mechanism;
  const values = await tidied(mechanism, env);
  if (values || !value) return values;
  if (type === "email") {
    throw new ValidationError(msg('"{value}" is not an e-mail address.', { value }));
  }
  throw new ValidationError(
    msg('"{value}" is not a valid phone number.', { value }),
    "Start it with + and its country's code, or give the party an address with a country.",
  );
});

Mechanism.notify(TYPED, async (form, env) => {
  const compact = (await tidied(form, env))?.value_compact;
  const twin = compact && await env.asCaller().model("party.contact_mechanism").find([
    ["id", "!=", form.id],
    ["type", "=", form.type],
    ["value_compact", "=", compact],
  ]);
  if (!twin) return [];
  return [[
    "warning",
    msg("{party} has this contact too.", { party: await (await twin.party).rec_name }),
  ]];
});

const SCHEMES = new Map(Object.entries({
  phone: "tel:",
  mobile: "tel:",
  fax: "fax:",
  email: "mailto:",
  skype: "callto:",
  sip: "sip:",
  irc: "irc:",
  jabber: "xmpp:",
}));

function urlOf(
  { type, value_compact }: Form<"party.contact_mechanism", "type" | "value_compact">,
): string | null {
  if (!type || !value_compact) return null;
  if (type !== "website") return SCHEMES.get(type)?.concat(value_compact) ?? null;
  // The client opens a link as it is, so any other scheme could run a script.
  return /^https?:\/\//i.test(value_compact) ? value_compact : `https://${value_compact}`;
}

Mechanism.compute("url", { get: urlOf });
Mechanism.onChangeWith("url", ["type", "value_compact"], urlOf);
