import { extendModel } from "littoral";
import { handOver, homeCountries } from "../party/mod.ts";
import { companyOf } from "./company.ts";

export const Party = extendModel("party.party");

Party.override(handOver, async (next, parties, env, heir) => {
  await next(parties, heir);
  for (const name of ["company.company", "company.employee"] as const) {
    const records = env.withContext({ active_test: false }).model(name);
    await records.write(await records.search([["party", "in", parties]]), { party: heir });
  }
});

export const Mechanism = extendModel("party.contact_mechanism");

Mechanism.override(homeCountries, async (next, none, env) => {
  const party = env.model("company.company").select(
    [["id", "=", companyOf(env)]],
    ({ party }) => party.id,
  );
  const addresses = await env.model("party.address").search([["party", "in", party]]);
  const countries = await Promise.all(addresses.map(({ country }) => country));
  return [...await next(none), ...countries.flatMap((country) => country?.code ?? [])];
});
