import { learnStanding } from "../call/standing.ts";
import { sql } from "../db/sql.ts";
import { GROUPS_OF_U, rightsOf } from "../engine/callers.ts";
import { CallEnv, callOf } from "../orm/env.ts";
import { readableAmong } from "../orm/read/search.ts";
import type { Env } from "../typing/env.ts";
import { type Identity, MODEL } from "../values/identity.ts";

/** Those of some users who may read a record, by their own rights and rules. */
export async function readersAmong(
  env: Env,
  users: readonly number[],
  record: Identity,
): Promise<number[]> {
  const { work: { given }, registry, catalog, transaction } = callOf(env);
  const model = registry.model(record[MODEL]);
  const found = await transaction.query(
    sql`select u.id, u.login, ${GROUPS_OF_U} from littoral.res_user u where u.active and u.id = any(${users})`,
  );
  const calls = [];
  // One by one, since what is learnt of each is told by the statements that it takes.
  for (const [id, login, groups] of [...found] as [number, string, number[]][]) {
    const call = CallEnv.begin(
      { ...given, rights: rightsOf(catalog, { id, login, groups }) },
      {},
      true,
    );
    await learnStanding(call);
    calls.push(call);
  }
  const readable = await Promise.all(calls.map((call) => readableAmong(call, model, [record.id])));
  return calls.filter((_, at) => readable[at].size).map(({ rights }) => rights.user.id);
}
