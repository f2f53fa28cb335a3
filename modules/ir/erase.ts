import type { AnyRow, Domain, Env, ModelName } from "littoral";
import { giveUp } from "./mail/email.ts";

async function deleteFound<N extends ModelName>(
  env: Env,
  model: N,
  domain: Domain<N>,
): Promise<void> {
  await env.model(model).delete(await env.model(model).search(domain));
}

/** Deletes all that hangs from some records, as when a person asks to be forgotten. */
export async function eraseResources(env: Env, records: readonly AnyRow[]): Promise<void> {
  const theirs = [["resource", "in", records]] as const;
  await giveUp(env, await env.model("ir.email").search(theirs));
  await deleteFound(env, "ir.email", theirs);
  await deleteFound(env, "ir.attachment", theirs);
  await deleteFound(env, "ir.note", theirs);
  await deleteFound(env, "ir.chat.message", theirs);
  await deleteFound(env, "ir.chat.follower", theirs);
  await deleteFound(env, "res.notification", theirs);
}
