import { NOW, sql } from "../db/sql.ts";
import type { Call } from "../call/call.ts";
import { InputError, Refusal } from "../values/errors.ts";
import { sha256 } from "../values/text.ts";
import { stringify } from "../wire/json.ts";
import type { Reply } from "./operation.ts";

/**
 * Runs `work` unless the user has sent this key before, and then gives the reply of that time.
 * The key commits or rolls back with the work. A copy that arrives meanwhile waits on the key's
 * row, fails to serialize, and finds the reply at its next attempt.
 */
export async function once(
  call: Call,
  key: string,
  request: unknown,
  work: (call: Call) => Promise<Reply>,
): Promise<Reply> {
  if (!/^[ -~]{1,255}$/.test(key)) {
    throw new InputError("An idempotency key is 1 to 255 printable ASCII characters.");
  }
  const { transaction } = call;
  const user = call.rights.user.id;
  const digest = sha256(JSON.stringify(request));
  const isMine = sql`"user" = ${user} and key = ${key}`;
  transaction.defer(sql`
    insert into littoral.ir_session_answer as kept ("user", key, digest, expires_at)
    values (${user}, ${key}, ${digest}, ${NOW} + interval '24 hours')
    on conflict ("user", key) do update
    set digest = excluded.digest, answer = null, expires_at = excluded.expires_at
    where kept.expires_at <= ${NOW}`);
  const [[keptDigest, kept]] = await transaction.query(
    sql`select digest, answer from littoral.ir_session_answer where ${isMine}`,
  );
  if (keptDigest !== digest) {
    throw new Refusal(422, "This idempotency key was used for another request.");
  }
  if (kept !== null) return { ...JSON.parse(kept as string, keepIntegers), isReplayed: true };
  const reply = await work(call);
  transaction.defer(
    sql`update littoral.ir_session_answer set answer = ${stringify(reply)} where ${isMine}`,
  );
  return reply;
}

function keepIntegers(_key: string, value: unknown, { source = "" } = {}): unknown {
  return /^-?\d{16,}$/.test(source) ? BigInt(source) : value;
}
