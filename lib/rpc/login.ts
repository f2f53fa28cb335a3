import { NOW, sql } from "../db/sql.ts";
import { transact } from "../db/transaction.ts";
import { countAgainst, tooManyFromAddress, waitOf } from "../engine/addresses.ts";
import { enqueueAlone } from "../queue/enqueue.ts";
import type { Dictionary } from "../values/collections.ts";
import { LoginChallenge, Refusal } from "../values/errors.ts";
import { anything, dictionary, optional, text } from "../values/expect.ts";
import { SOURCE_LANGUAGE } from "../values/language.ts";
import { sendsMail } from "../values/mail.ts";
import { randomToken } from "../values/secrets.ts";
import { sha256 } from "../values/text.ts";
import { msg } from "../values/words.ts";
import { type Credentials, SYSTEM_USER } from "../engine/callers.ts";
import type { Engine } from "../engine/engine.ts";
import { checkPassword } from "../engine/passwords.ts";
import { parseParams } from "./procedure.ts";

interface Login {
  readonly login: string;
  readonly user: number;
  readonly token: string;
}

/** `common.db.login`. Only the token's hash is stored, so a copy of the database opens nothing. */
export async function logIn(
  engine: Engine,
  params: readonly unknown[],
  address?: string,
): Promise<Login> {
  const parsers = {
    login: text,
    parameters: optional(dictionary),
    language: anything,
    context: anything,
  };
  const [login, answers = {}, language] = parseParams(parsers, params) as [
    string,
    Dictionary?,
    unknown?,
  ];
  const password = optional(text)(answers.password);
  if (password === undefined) {
    throw new LoginChallenge("password", await passwordPrompt(engine, login, language));
  }
  const attempt = { login, password, address, device: optional(text)(answers.device_cookie) };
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

/** Only another language needs the database. */
async function passwordPrompt(engine: Engine, login: string, language: unknown): Promise<string> {
  const prompt = (): Promise<string> => Promise.resolve(msg("Password for {login}", { login }));
  if (typeof language !== "string" || language === SOURCE_LANGUAGE) return await prompt();
  return await engine.run(
    { kind: "user", user: SYSTEM_USER },
    () => ({ mode: "read", context: { language }, run: prompt }),
  );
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

/** `common.db.reset_password`. It does the same for any login, and a task then looks for the user. */
export async function resetPassword(
  engine: Engine,
  params: readonly unknown[],
  address?: string,
): Promise<void> {
  const parsers = { login: text, language: optional(text), context: anything };
  const [login, language] = parseParams(parsers, params) as [string, string?];
  // On status 200 the web client says that a mail is on its way, even with an error.
  if (!sendsMail(engine.settings.mail)) {
    throw new Refusal(
      501,
      "This server does not send e-mail. Ask an administrator for a new password.",
    );
  }
  await engine.retrying(() =>
    transact(
      engine.database,
      { mode: "write", isolation: "read committed" },
      async (transaction) => {
        const wait = await waitOf(transaction, address);
        if (wait) throw tooManyFromAddress(wait);
        countAgainst(transaction, address);
      },
    )
  );
  await engine.run({ kind: "user", user: SYSTEM_USER }, () => ({
    mode: "write",
    context: { language },
    // Or the time that the task takes would tell whether it has found a user.
    awaitsTasks: false,
    run: (call) => enqueueAlone(call, { model: "res.user", name: "reset_forgotten" }, login),
  }));
}
