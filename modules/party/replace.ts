import {
  Button,
  defineModel,
  defineWizard,
  Eval,
  fields,
  type Method,
  msg,
  type Row,
  StateTransition,
  StateView,
} from "littoral";
import { Party } from "./party.ts";

export const ReplaceAsk = defineModel("party.replace.ask", {
  string: "Party to Replace",
  kind: "form",
  fields: {
    source: fields.many2one("party.party", "Replace", { required: true }),
    destination: fields.many2one("party.party", "With", {
      required: true,
      domain: [["id", "!=", Eval("source", -1)]],
    }),
  },
});

ReplaceAsk.onChange("source", ["source"], async (ask) => {
  const heir = (await ask.source)?.replaced_by;
  return heir?.id ? { destination: heir } : {};
});

/** Gives all that a party has to the one that replaces it. A module overrides it to add its own links. */
export const handOver: Method<"party.party", [heir: Row<"party.party">], void> = Party.method(
  "hand_over",
  async (parties, env, heir: Row<"party.party">) => {
    await env.model("party.party").write(parties, { active: false, replaced_by: heir });
    // Addresses first, since the others may name one, which must be of their party.
    for (const name of ["party.address", "party.contact_mechanism", "party.identifier"] as const) {
      const lines = env.withContext({ active_test: false }).model(name);
      await lines.write(await lines.search([["party", "in", parties]]), {
        party: heir,
        active: false,
      });
    }
  },
);

export const Replace = defineWizard("party.replace", {
  start: "ask",
  states: {
    ask: StateView("party.replace.ask", "replace_ask_view_form", [
      Button("Cancel", "end", { icon: "tryton-cancel" }),
      Button("Replace", "replace", { icon: "tryton-ok", default: true }),
    ]),
    replace: StateTransition(),
  },
});

Replace.defaults("ask", async (wizard) => {
  const [source = null] = await wizard.records("party.party");
  return { source, destination: source?.replaced_by };
});

Replace.transition("replace", async (wizard, env) => {
  const ask = wizard.form("ask");
  const [source, destination] = [await ask.source, await ask.destination];
  if (source.name !== destination.name) {
    const names = { source: await source.rec_name, destination: await destination.rec_name };
    await env.warn(
      [source, destination],
      msg('"{source}" and "{destination}" have different names.', names),
    );
  }
  const [left, right] = [await source.tax_identifier, await destination.tax_identifier];
  if (left?.code_compact !== right?.code_compact) {
    await env.warn([source, destination], "The two parties have different tax identifiers.");
  }
  await env.call(handOver, [source], destination);
  return "end";
});
