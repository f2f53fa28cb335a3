import { NOW, sql } from "../db/sql.ts";
import { LoginChallenge } from "../values/errors.ts";
import { anything, dictionary, optional, text } from "../values/expect.ts";
import { randomToken } from "../values/secrets.ts";
import { sha256 } from "../values/text.ts";
import type { Credentials } from "../engine/callers.ts";
import type { Engine } from "../engine/engine.ts";
import { checkPassword } from "../engine/passwords.ts";
import { parseParams } from "./procedure.ts";

export interface Login {
  readonly login: string;
  readonly user: number;
  readonly token: string;
}

/** `common.db.login`. Only the token's hash is stored, so a copy of the database opens nothing. */
export async function logIn(engine: Engine, params: readonly unknown[]): Promise<Login> {
  const parsers = {
    login: text,
    parameters: optional(dictionary),
    language: anything,
    context: anything,
  };
  const [login, answers = {}] = parseParams(parsers, params) as [string, Record<string, unknown>?];
  const password = optional(text)(answers.password);
  if (password === undefined) throw new LoginChallenge("password", `Password for ${login}`);
  const attempt = { login, password, device: optional(text)(answers.device_cookie) };
  const token = randomToken();
  const { user } = await engine.retrying(() =>
    checkPassword(engine.database, attempt, (transaction, user, device) =>
      transaction.defer(sql`
        insert into littoral.ir_session ("user", device, token_hash, expires_at)
        values (${user}, ${device}, ${sha256(token)},
          ${NOW} + ${engine.settings.sessionHours} * interval '1 hour')`))
  );
  return { login, user, token };
}

export async function logOut(engine: Engine, credentials: Credentials): Promise<void> {
  await engine.run(credentials, () => ({
    mode: "write",
    run: ({ transaction, proof }) =>
      transaction.commitWith(
        sql`delete from littoral.ir_session where id = ${proof.session ?? 0}`,
      ),
  }));
}
