// A scene for the base modules.
import { Decimal } from "littoral";
import type { Client } from "./client.ts";
import type { Site } from "./site.ts";

export const d = (text: string) => new Decimal(text);

export const idOf = (site: Site, name: string): Promise<number> => site.run((env) => env.ref(name));

/** A new user in these declared groups. */
export async function memberOf(site: Site, ...groups: string[]): Promise<Client> {
  return await site.admin.newUser(await Promise.all(groups.map((group) => idOf(site, group))));
}

export async function newCompany(admin: Client, name: string, values = {}): Promise<number> {
  return await admin.model("company.company").make({
    party: await admin.model("party.party").make({ name }),
    currency: await admin.model("currency.currency").make({ name: "Crown", code: "CRN" }),
    ...values,
  });
}

/** A new user who works for these companies, with the first in the context. */
export async function workerOf(site: Site, companies: number[], ...groups: string[]) {
  const user = await memberOf(site, ...groups);
  const [company = null] = companies;
  await site.admin.model("res.user").write([user.id], { companies: [["set", companies]], company });
  return user.withContext({ company });
}

/** The ids that a search by name finds. */
export const named = (records, text: string): Promise<number[]> =>
  records.search([["rec_name", "ilike", text]]);

/** Runs a wizard whose form is `ask`, and accepts its warnings. It answers with their texts. */
export async function answer(user: Client, name: string, model: string, id: number, ask = {}) {
  const wizard = await user.wizard(name, model, [id]);
  const { view } = await wizard.step();
  const defaults = Object.entries(view.defaults).filter(([name]) => !name.includes("."));
  const form = { ...Object.fromEntries(defaults), ...ask };
  for (const warnings = [];;) {
    try {
      await wizard.step(name.split(".").at(-1), { ask: form });
      await wizard.end();
      return warnings;
    } catch (error) {
      if (error.kind !== "UserWarning" || warnings.length > 3) throw error;
      warnings.push(error.args[1]);
      await user.model("res.user.warning").make({ user: user.id, name: error.args[0] });
    }
  }
}
