// A module that sends mail and offers a trigger's action, and what tests of both need.
import { defineModel, defineModule, expect, fields, PYSONEncoder, UserError } from "littoral";
import { sendMail } from "../../modules/ir/mod.ts";
import { party } from "../../modules/party/mod.ts";

const Parcel = defineModel("post.parcel", {
  string: "Parcel",
  chat: true,
  fields: {
    name: fields.char("Name"),
    weight: fields.integer("Weight", { default: 0 }),
    contact: fields.char("Contact"),
    party: fields.many2one("party.party", "Party"),
  },
});

const Firing = defineModel("post.firing", {
  string: "Firing",
  fields: { name: fields.char("Name") },
});

Parcel.reaction(
  "note",
  "Note it",
  (parcels, env) =>
    env.model("post.firing").create(
      parcels.map(({ name }) => ({ name: `${env.context.trigger_event} ${name}` })),
    ),
);

Parcel.method("announce", async ([about], env, mail, fails) => {
  await sendMail(env, { subject: "Parcel", text: "It is here.", about, ...mail });
  if (fails) throw new UserError("Called off.");
}, { params: [expect.anything, expect.anything], access: "read", readonly: false });

Parcel.method("weigh", async (parcels, env, weights) => {
  for (const weight of weights) await env.model("post.parcel").write(parcels, { weight });
}, { params: [expect.anything], access: "read", readonly: false });

export const post = defineModule({ name: "post", depends: [party], models: [Parcel, Firing] });

export const encoded = (value): string => new PYSONEncoder().encode(value);

export async function modelId(admin, name: string): Promise<number> {
  return (await admin.model("ir.model").search([["name", "=", name]]))[0];
}

/** Runs the tasks that wait, as if their time had come. */
export async function hurry(site): Promise<void> {
  await site.sql(
    "update littoral.ir_queue set scheduled_at = '2000-01-01' where state = 'pending'",
  );
  await site.app.drain();
}

/** Runs a scheduled action now. */
export async function runCron(site, method: string): Promise<void> {
  await site.sql("update littoral.ir_cron set next_call = '2000-01-01' where method = $1", method);
  await site.app.drain();
}
