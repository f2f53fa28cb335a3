import type { Call } from "../../call/call.ts";
import { raw, type Sql, sql, TRUE, typedList } from "../../db/sql.ts";
import { historyTable } from "../../domain/history.ts";
import { ruleOf } from "../../domain/rules.ts";
import type { Source } from "../../domain/source.ts";
import { valueOf } from "../../domain/table.ts";
import { fieldOf, type Model } from "../../registry/model.ts";
import { titleOf } from "../../registry/titles.ts";
import type { Revision } from "../../typing/records.ts";
import { UserError } from "../../values/errors.ts";
import { checkLimit, LIMITS } from "../../values/limits.ts";
import { Temporal } from "../../values/temporal.ts";
import { msg } from "../../values/words.ts";
import { guardRecords } from "../rows/guards.ts";
import { ask, type ReadOptions } from "./search.ts";

export function requireHistory(model: Model): void {
  if (!model.history) {
    throw new UserError(msg('"{model}" keeps no history.', { model: titleOf(model) }));
  }
}

/** The versions that the caller may read, newest first. A deletion counts as one. */
export async function revisionsOf(
  call: Call,
  model: Model,
  ids: readonly number[],
  options?: ReadOptions,
): Promise<Revision[]> {
  call.checks?.require(model, "read");
  requireHistory(model);
  const now = call.withContext({ _datetime: null });
  await guardRecords(now, model, "read", ids);
  // A deletion is judged by the version that it ended.
  const version = now.open(model).open(
    model,
    raw("listed.__from - listed.__deleted::integer * interval '1 microsecond'"),
  );
  const rule = ruleOf(version, "read");
  const isVisible = rule === TRUE
    ? TRUE
    : sql`exists (select from ${version.from} where ${version.id} = listed.id and ${rule})`;
  const statement = sql`select listed.id, to_json(listed.__from), ${authorOf(version)}
    from ${historyTable(model)} listed
    where listed.id = any(${typedList(ids, "integer")}) and ${isVisible}
    order by listed.__from desc, listed.id desc limit ${LIMITS["records per call"] + 1}`;
  const found = await ask(call, statement, options);
  checkLimit("records per call", found.length);
  return found.map(([id, moment, author]) =>
    ({ id, moment: Temporal.PlainDateTime.from(moment as string), author }) as Revision
  );
}

/** The name of who made a version, if the caller may see who signs the model's records. */
function authorOf(version: Source): Sql {
  const { model, scope: { checks, registry } } = version;
  const signatures = ["create_uid", "write_uid"].map((name) => fieldOf(model, name));
  if (checks && !signatures.every((field) => checks.canSee(field))) return raw("null");
  const user = version.inPresent().trusted().open(registry.model("res.user"));
  const name = valueOf(user, fieldOf(user.model, "rec_name"));
  return sql`(select ${name} from ${user.from} where ${user.id} = listed.__user)`;
}
