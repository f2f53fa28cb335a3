// The company, its address and its people are invented.
import type { Env } from "littoral";

export async function demo(env: Env): Promise<void> {
  const [currency, country] = await Promise.all([
    env.model("currency.currency").find([["code", "=", "EUR"]]),
    env.model("country.country").find([["code", "=", "IE"]]),
  ]);
  const [party, keeper] = await env.model("party.party").create([
    {
      name: "Saltmarsh Chandlery",
      addresses: [["create", [{ street: "2 Harbour Steps", city: "Saltmarsh", country }]]],
      email: "office@chandlery.example",
    },
    { name: "Maeve Tarrant" },
  ]);
  const [company] = await env.model("company.company").create([{
    party,
    currency: currency!,
    timezone: "Europe/Dublin",
    employees: [["create", [{ party: keeper }]]],
  }]);
  await env.model("res.user").write([env.ref("res.user_admin")], {
    companies: [["add", [company]]],
    company,
  });
}
