// Lets mail be addressed to parties and their contacts.
import { AccessError, escapeLike, extendModel, type Row } from "littoral";
import { type Addressee, addresseesOf, findAddressees } from "../ir/mod.ts";
import { heirOf } from "./party.ts";

async function addressee(mechanism: Row<"party.contact_mechanism">): Promise<Addressee> {
  const party = await mechanism.party;
  const language = await mechanism.language ?? await party.lang;
  return {
    name: mechanism.name || party.name,
    address: mechanism.value,
    language: language?.code,
    source: mechanism,
  };
}

export const EmailTemplate = extendModel("ir.email.template");

EmailTemplate.override(addresseesOf, async (next, none, env, model, ids) => {
  if (model !== "party.party" && model !== "party.contact_mechanism") {
    return await next(none, model, ids);
  }
  const heirs = async (): Promise<Row<"party.party">[]> =>
    await Promise.all((await env.model("party.party").browse(ids)).map(heirOf));
  const found = await env.model("party.contact_mechanism").search([
    ["type", "=", "email"],
    model === "party.party" ? ["party", "in", await heirs()] : ["id", "in", ids],
  ]);
  const firsts = [...Map.groupBy(found, ({ party }) => party.id).values()].map(([first]) => first);
  return await Promise.all((model === "party.party" ? firsts : found).map(addressee));
});

export const Email = extendModel("ir.email");

Email.override(findAddressees, async (next, none, env, text, limit) => {
  const pattern = `%${escapeLike(text)}%`;
  const found = await env.asCaller().model("party.contact_mechanism").search([
    ["type", "=", "email"],
    ["party.active", "=", true],
    ["OR", ["rec_name", "ilike", pattern], ["party.name", "ilike", pattern]],
  ], { limit }).catch((error) => error instanceof AccessError ? [] : Promise.reject(error));
  return [...await next(none, text, limit), ...await Promise.all(found.map(addressee))];
});
