import { sql } from "../db/sql.ts";
import { UserWarning } from "../values/errors.ts";
import { isIdentity, MODEL } from "../values/identity.ts";
import { sha256 } from "../values/text.ts";
import type { Call } from "./call.ts";
import { Created } from "./record-set.ts";

/** The keys of the warnings that the user has accepted for this call. */
export class AcceptedWarnings extends Set<string> {}

/** Throws a warning, unless the user has accepted this very one. An acceptance is good for one call. */
export async function warn(
  call: Call,
  about: unknown,
  message: string,
  description?: string,
): Promise<void> {
  const { work, transaction, context } = call;
  const named = (_key: string, value: unknown): unknown => {
    if (typeof value === "bigint") return String(value);
    if (!isIdentity(value)) return value;
    // The repeated call will give a new record another id.
    return work.of(Created).has(value[MODEL], value.id!)
      ? value[MODEL]
      : `${value[MODEL]},${value.id}`;
  };
  const key = sha256(JSON.stringify([about, message, description], named)).slice(0, 32);
  if (context._skip_warnings === true || work.of(AcceptedWarnings).has(key)) return;
  const mine =
    sql`littoral.res_user_warning where "user" = ${call.rights.user.id} and name = ${key}`;
  const accepted = await transaction.query(sql`select from ${mine}`);
  if (!accepted.length) throw new UserWarning(key, message, description);
  work.of(AcceptedWarnings).add(key);
  if (transaction.options.mode === "write") {
    transaction.defer(sql`delete from ${mine} and always is not true`);
  }
}
