import { extendModel, UserError } from "littoral";
import { eraseResources } from "../ir/mod.ts";
import { erase, handOver } from "../party/mod.ts";

export const Party = extendModel("party.party");

Party.override(erase, async (next, parties, env) => {
  const invoices = env.model("invoice.invoice");
  const theirs = await invoices.search([["party", "in", parties]]);
  if (theirs.some(({ number }) => number)) {
    throw new UserError("A party with a posted invoice cannot be erased.");
  }
  await eraseResources(env, theirs);
  await next(parties);
});

Party.override(handOver, async (next, parties, env, heir) => {
  await next(parties, heir);
  const invoices = env.model("invoice.invoice");
  const drafts = await invoices.search([["party", "in", parties], ["state", "=", "draft"]]);
  await invoices.write(drafts, { party: heir });
});
