import type { Database } from "../db/database.ts";
import { NOW, type Sql, sql } from "../db/sql.ts";
import { transact, type Transaction } from "../db/transaction.ts";
import { Refusal } from "../values/errors.ts";
import { verifySecret } from "../values/secrets.ts";
import { sha256 } from "../values/text.ts";
import { countAgainst, tooManyFromAddress, waitOf } from "./addresses.ts";

const MOST_FAILURES = 5;
const WINDOW = sql`interval '5 minutes'`;

export interface Attempt {
  readonly login: string;
  readonly password: string;
  /** A token from an earlier login. A known device has tries of its own, so nobody can lock it out. */
  readonly device?: string;
  /** The caller's network address, if the host tells it. */
  readonly address?: string;
}

export interface Verified {
  readonly user: number;
  /** A condition on the user `u`, which holds for as long as that password does. */
  readonly holds: Sql;
}

export function forgiveFailures(login: string): Sql {
  return sql`delete from littoral.ir_session_attempt where starts_with(key, ${sha256(login)})`;
}

function badLogin(): Refusal {
  return new Refusal(401, "The login or the password is wrong.");
}

/**
 * Checks a password within the limit on tries. The count stays locked during the check, so guesses
 * that arrive together cannot outrun it. `onSuccess` adds to the same transaction.
 */
export async function checkPassword(
  database: Database,
  { login, password, device = "", address }: Attempt,
  onSuccess?: (transaction: Transaction, user: number, device: Sql) => void,
): Promise<Verified> {
  const verified = await transact(
    database,
    { mode: "write", isolation: "read committed" },
    async (transaction) => {
      const knownDevice = sql`coalesce((
      select d.id from littoral.ir_session_device d join littoral.res_user u on u.id = d."user"
      where u.login = ${login} and d.token_hash = ${sha256(device)}), 0)`;
      // It is long and random, so a quick hash will do, and a login takes no longer for it.
      const isMailed = sql`exists (select from littoral.ir_session_reset
        where "user" = u.id and hash = ${sha256(password)} and expires_at > ${NOW})`;
      transaction.defer(sql`set local lock_timeout = '10s'`);
      // The login is kept as a hash, since people type their password into that box.
      const [[[key, failures, seconds]], [account], wait] = await Promise.all([
        transaction.query(sql`
        insert into littoral.ir_session_attempt as a (key, failures, expires_at)
        values (${sha256(login)} || ':' || ${knownDevice}, 0, ${NOW})
        on conflict (key) do update set failures = case when a.expires_at > ${NOW} then a.failures else 0 end
        returning key, failures, ceil(extract(epoch from expires_at - ${NOW}))::integer`),
        transaction.query(sql`
          select id, password, ${isMailed} from littoral.res_user u where login = ${login} and active`),
        waitOf(transaction, address),
      ]);
      if (failures as number >= MOST_FAILURES) {
        throw new Refusal(429, "Too many failed logins. Try again later.", seconds as number);
      }
      const isStranger = (key as string).endsWith(":0");
      if (wait && isStranger) throw tooManyFromAddress(wait);
      const [user, hash, wasMailed] = (account ?? [0, null]) as [number, string | null, boolean?];
      const isOwn = await verifySecret(password, hash);
      if (isOwn || wasMailed) {
        transaction.defer(sql`delete from littoral.ir_session_attempt where key = ${key}`);
        onSuccess?.(transaction, user, knownDevice);
        return { user, holds: isOwn ? sql`u.password = ${hash}` : isMailed };
      }
      countAgainst(transaction, address);
      transaction.defer(sql`
      update littoral.ir_session_attempt set failures = failures + 1, expires_at = ${NOW} + ${WINDOW}
      where key = ${key}`);
    },
  );
  if (!verified) throw badLogin();
  return verified;
}
