import {
  Button,
  defineModel,
  defineWizard,
  fields,
  type Method,
  msg,
  StateTransition,
  StateView,
  UserError,
} from "littoral";
import { eraseResources } from "../ir/mod.ts";
import { Party } from "./party.ts";

export const EraseAsk = defineModel("party.erase.ask", {
  string: "Party to Erase",
  kind: "form",
  fields: { party: fields.many2one("party.party", "Party", { required: true }) },
});

const ERASED = "****";

/** Leaves nothing that tells who the parties were. A module overrides it to erase more, or to refuse. */
export const erase: Method<"party.party", [], void> = Party.method(
  "erase",
  async (parties, env) => {
    const [addresses, mechanisms, identifiers] = await Promise.all([
      allOf(parties.map((party) => party.addresses)),
      allOf(parties.map((party) => party.contact_mechanisms)),
      allOf(parties.map((party) => party.identifiers)),
    ]);
    await env.model("party.party").write(parties, { name: null, active: false });
    await env.model("party.address").write(addresses, {
      active: false,
      party_name: null,
      attn: null,
      name: null,
      street: null,
      postal_code: null,
      city: null,
      country: null,
      subdivision: null,
    });
    await env.model("party.contact_mechanism").write(mechanisms, {
      active: false,
      type: "other",
      value: ERASED,
      name: null,
      comment: null,
    });
    await env.model("party.identifier").write(identifiers, {
      active: false,
      type: null,
      code: ERASED,
    });
    await eraseResources(env, [...parties, ...addresses, ...mechanisms, ...identifiers]);
  },
);

async function allOf<T>(lists: readonly Promise<T[]>[]): Promise<T[]> {
  return (await Promise.all(lists)).flat();
}

export const Erase = defineWizard("party.erase", {
  start: "ask",
  states: {
    ask: StateView("party.erase.ask", "erase_ask_view_form", [
      Button("Cancel", "end", { icon: "tryton-cancel" }),
      Button("Erase", "erase", { icon: "tryton-ok", default: true }),
    ]),
    erase: StateTransition(),
  },
});

Erase.defaults("ask", async (wizard) => ({ party: (await wizard.records("party.party"))[0] }));

Erase.transition("erase", async (wizard, env) => {
  const party = await wizard.form("ask").party;
  if (party.active) {
    throw new UserError(
      msg('"{party}" is active. Make it inactive first.', { party: await party.rec_name }),
    );
  }
  const parties = env.withContext({ active_test: false }).model("party.party");
  const all = await parties.search([["id", "child_of", [party.id], "replaced_by"]]);
  await env.call(erase, all);
  await parties.forget(all);
  return "end";
});

Erase.end(() => "reload");
