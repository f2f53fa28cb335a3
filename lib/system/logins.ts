// The tables of logins, devices and keys, which are no models.
import { NOW, sql } from "../db/sql.ts";
import { KEY_PREFIX } from "../engine/callers.ts";
import { forgiveFailures } from "../engine/passwords.ts";
import { callOf } from "../orm/env.ts";
import type { Env } from "../typing/env.ts";
import { AccessError, Refusal } from "../values/errors.ts";
import { randomToken } from "../values/secrets.ts";
import { sha256 } from "../values/text.ts";

const MOST_DEVICES = 10;
const FRESH = sql`interval '15 minutes'`;

/** Ends the users' logins and forgets their devices, but for the ones that make this call. */
export async function endLogins(env: Env, users: readonly number[]): Promise<void> {
  const { transaction, proof } = callOf(env);
  const kept = proof.session ?? 0;
  transaction.defer(sql`delete from littoral.ir_session_device where "user" = any(${users})
    and id is distinct from (select device from littoral.ir_session where id = ${kept})`);
  await transaction.query(
    sql`delete from littoral.ir_session where "user" = any(${users}) and id <> ${kept}`,
  );
}

/** Lets a login that has failed too often be tried again. */
export function liftLockOut(env: Env, login: string): void {
  callOf(env).transaction.defer(forgiveFailures(login));
}

/** Refuses a caller who has not just given their password, as a stolen key or cookie has not. */
export async function requireFreshLogin(env: Env): Promise<void> {
  const { transaction, proof, catalog } = callOf(env);
  if (proof.by === "key" || proof.by === "token") {
    throw new AccessError("Log in with your password to change how you log in.");
  }
  if (proof.by !== "session") return;
  const age = sql`${NOW} - (expires_at - ${catalog.settings.sessionHours} * interval '1 hour')`;
  const fresh = await transaction.query(sql`
    select from littoral.ir_session where id = ${proof.session} and ${age} between '0' and ${FRESH}`);
  // On this status the web client asks for the password, and then repeats the call.
  if (!fresh.length) throw new Refusal(401, "Log in again to change how you log in.");
}

/** Swaps a device's token for a new one, by which its next login is recognised. */
export async function renewDevice(env: Env, former: string = ""): Promise<string> {
  const { transaction, rights, proof } = callOf(env);
  const token = randomToken();
  const mine = sql`littoral.ir_session_device where "user" = ${rights.user.id}`;
  transaction.defer(sql`delete from ${mine} and (token_hash = ${sha256(former)}
      or id in (select id from ${mine} order by id desc offset ${MOST_DEVICES - 1}))`);
  await transaction.query(sql`
      with device as (
      insert into littoral.ir_session_device ("user", token_hash)
      values (${rights.user.id}, ${sha256(token)}) returning id)
    update littoral.ir_session s set device = device.id from device where s.id = ${
    proof.session ?? 0
  }`);
  return token;
}

/** Makes the secret of a row of `res.user.api_key`. It cannot be shown again. */
export async function issueKey(env: Env, id: number): Promise<string> {
  const call = callOf(env);
  // Or a stolen key could outlive its own revocation.
  if (call.proof.by === "key") throw new AccessError("An API key cannot issue another.");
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
    sql`littoral.ir_session_reset`,
  ];
  await Promise.all(
    tables.map((table) =>
      callOf(env).transaction.query(sql`delete from ${table} where expires_at < ${NOW}`)
    ),
  );
}

const RESET_EXPIRY = sql`${NOW} + interval '24 hours'`;

/** Notes that a password is to be mailed to a user, unless one has been in the last day. */
export async function openReset(env: Env, user: number): Promise<boolean> {
  const opened = await callOf(env).transaction.query(sql`
    insert into littoral.ir_session_reset as known ("user", expires_at) values (${user}, ${RESET_EXPIRY})
    on conflict ("user") do update set hash = null, expires_at = excluded.expires_at
    where known.expires_at < ${NOW} returning "user"`);
  return opened.length > 0;
}

/** Makes the password to mail, and keeps its hash. It is of no use if the reset has been closed since. */
export async function issuePassword(env: Env, user: number): Promise<string> {
  const password = randomToken(12);
  await callOf(env).transaction.query(sql`
    update littoral.ir_session_reset set hash = ${
    sha256(password)
  }, expires_at = ${RESET_EXPIRY} where "user" = ${user}`);
  return password;
}

export async function closeResets(env: Env, users: readonly number[]): Promise<void> {
  await callOf(env).transaction.query(
    sql`delete from littoral.ir_session_reset where "user" = any(${users})`,
  );
}
