import {
  defineModel,
  fields,
  type Form,
  msg,
  type Sql,
  sql,
  type Table,
  ValidationError,
} from "littoral";
import { LINE, lineFields, ownAddress } from "./line.ts";

export const Identifier = defineModel("party.identifier", {
  ...LINE,
  string: "Identifier",
  recName: "code",
  foundBy: ["code_compact"],
  fields: {
    ...lineFields,
    type: fields.selection("get_types", "Type", { help: "With none, any code will do." }),
    code: fields.char("Code", { required: true }),
    code_compact: fields.char("Compact code", { readonly: true, index: true }),
    address: ownAddress,
  },
});

const types = () => import("./identifier-types.ts");

// VAT numbers, also under their names in Europe, and other numbers of taxpayers.
const TAX_TYPES =
  "_(vat|tin|tva|iva|btw|alv|anum|kmkr|dic|cvr|pv[mn]|ddv|dph|nip|oib|[nc]if)$|^(at_uid|us_ein|us_ssn)$";

export function isTaxIdentifier({ active, type }: Table<"party.identifier">): Sql {
  return sql`${active} and ${type} ~ ${TAX_TYPES}`;
}

Identifier.choices(
  "type",
  [],
  async () =>
    [...(await types()).KINDS]
      .map(([type, { name }]) => [type, `${type.toUpperCase().replace("_", " ")}: ${name}`]),
);

type Typed = Form<"party.identifier", "type" | "code">;

async function spellings(
  { type, code }: Typed,
): Promise<{ compact: string; formatted: string } | undefined> {
  if (!code) return;
  return type ? (await types()).checked(type, code) : { compact: code, formatted: code };
}

Identifier.onChangeWith(
  "code",
  ["type", "code"],
  async (form) => (await spellings(form))?.formatted ?? form.code,
);

Identifier.onSave(["type", "code", "code_compact"], async (identifier) => {
  const { type, code } = identifier;
  const spelled = await spellings(identifier);
  if (spelled || !code) return { code_compact: spelled?.compact };
  throw new ValidationError(
    msg('"{code}" is not a valid identifier of the type {type}.', { code, type }),
  );
});

Identifier.notify(["type", "code", "party"], async (form, env) => {
  const compact = form.type && (await spellings(form))?.compact;
  const twin = compact && await env.asCaller().model("party.identifier").find([
    ["party", "!=", form.party.id ?? -1],
    ["id", "!=", form.id],
    ["type", "=", form.type],
    ["code_compact", "=", compact],
  ]);
  if (!twin) return [];
  return [[
    "warning",
    msg("{party} has this identifier too.", { party: await (await twin.party).rec_name }),
  ]];
});
