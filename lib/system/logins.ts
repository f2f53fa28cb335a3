// The tables of logins, devices and keys, which are no models.
import { NOW, sql } from "../db/sql.ts";
import { KEY_PREFIX } from "../engine/callers.ts";
import { callOf } from "../orm/env.ts";
import type { Env } from "../typing/env.ts";
import { AccessError } from "../values/errors.ts";
import { randomToken } from "../values/secrets.ts";
import { sha256 } from "../values/text.ts";

const MOST_DEVICES = 10;

/** Ends the users' logins and forgets their devices, but for the login that makes this call. */
export async function endLogins(env: Env, users: readonly number[]): Promise<void> {
  const { transaction, proof } = callOf(env);
  const kept = proof.session ?? 0;
  transaction.defer(sql`delete from littoral.ir_session_device where "user" = any(${users})`);
  await transaction.query(
    sql`delete from littoral.ir_session where "user" = any(${users}) and id <> ${kept}`,
  );
}

/** Swaps a device's token for a new one, by which its next login is recognised. */
export async function renewDevice(env: Env, former: string = ""): Promise<string> {
  const { transaction, rights } = callOf(env);
  const token = randomToken();
  const mine = sql`littoral.ir_session_device where "user" = ${rights.user.id}`;
  transaction.defer(sql`delete from ${mine} and (token_hash = ${sha256(former)}
      or id in (select id from ${mine} order by id desc offset ${MOST_DEVICES - 1}))`);
  await transaction.query(sql`
      insert into littoral.ir_session_device ("user", token_hash)
      values (${rights.user.id}, ${sha256(token)})`);
  return token;
}

/** Makes the secret of a row of `res.user.api_key`. It cannot be shown again. */
export async function issueKey(env: Env, id: number): Promise<string> {
  const call = callOf(env);
  // Or a stolen key could outlive its own revocation.
  if (call.proof.isKey) throw new AccessError("An API key cannot issue another.");
  const token = KEY_PREFIX + randomToken();
  await call.transaction.query(
    sql`insert into littoral.ir_session_key values (${sha256(token)}, ${id})`,
  );
  return token;
}

/** Deletes the logins, wizards, counts of failed logins and kept answers that have expired. */
export async function clearExpired(env: Env): Promise<void> {
  const tables = [
    sql`littoral.ir_session`,
    sql`littoral.ir_session_wizard`,
    sql`littoral.ir_session_attempt`,
    sql`littoral.ir_session_answer`,
  ];
  await Promise.all(
    tables.map((table) =>
      callOf(env).transaction.query(sql`delete from ${table} where expires_at < ${NOW}`)
    ),
  );
}
