// Failed logins and requests for a password are counted by the address that they come from.
import { NOW, sql } from "../db/sql.ts";
import type { Transaction } from "../db/transaction.ts";
import { Refusal } from "../values/errors.ts";
import { sha256 } from "../values/text.ts";

const MOST_TRIES = 100;
const WINDOW = sql`interval '5 minutes'`;

/** One subscriber has a whole network of IPv6 addresses, so those count as one. */
function keyOf(address: string): string {
  const bare = address.replace(/^::ffff:(?=\d+\.)/i, "").replace(
    /^([\d.]+):\d+$|^\[(.*)\](:\d+)?$/,
    "$1$2",
  );
  const [front, back = []] = bare.toLowerCase().split("::").map((half) =>
    half.split(":").filter(Boolean)
  );
  const groups = [
    ...front,
    ...Array(Math.max(0, 8 - front.length - back.length)).fill("0"),
    ...back,
  ];
  return `address:${sha256(groups.slice(0, 4).join())}`;
}

/** For how many seconds the address is refused, if it is. */
export async function waitOf(
  transaction: Transaction,
  address: string | undefined,
): Promise<number | undefined> {
  if (!address) return undefined;
  const [found] = await transaction.query(sql`
    select ceil(extract(epoch from expires_at - ${NOW}))::integer from littoral.ir_session_attempt
    where key = ${keyOf(address)} and failures >= ${MOST_TRIES} and expires_at > ${NOW}`);
  return found?.[0] as number | undefined;
}

export function countAgainst(transaction: Transaction, address: string | undefined): void {
  if (!address) return;
  transaction.defer(sql`
    insert into littoral.ir_session_attempt as a (key, failures, expires_at)
    values (${keyOf(address)}, 1, ${NOW} + ${WINDOW})
    on conflict (key) do update set
      failures = case when a.expires_at > ${NOW} then a.failures + 1 else 1 end,
      expires_at = case when a.expires_at > ${NOW} then a.expires_at else excluded.expires_at end`);
}

export function tooManyFromAddress(seconds: number): Refusal {
  return new Refusal(429, "Too many tries from this address. Try again later.", seconds);
}
