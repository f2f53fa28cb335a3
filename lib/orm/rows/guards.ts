import type { Call } from "../../call/call.ts";
import { RecordSet } from "../../call/record-set.ts";
import { SQLSTATE } from "../../db/errors.ts";
import { NOTHING, settle, type Sql, sql, TRUE, typedList } from "../../db/sql.ts";
import type { Explain } from "../../db/batch.ts";
import { ruleOf, ruleRefusal } from "../../domain/rules.ts";
import type { Model } from "../../registry/model.ts";
import { titleOf } from "../../registry/titles.ts";
import type { Mode } from "../../typing/env.ts";
import { isDictionary, own } from "../../values/collections.ts";
import { Decimal } from "../../values/decimal.ts";
import { ConcurrencyError, locating } from "../../values/errors.ts";
import * as expect from "../../values/expect.ts";
import { msg } from "../../values/words.ts";
import { hasId } from "./fetch-rows.ts";

/** A check that costs no round trip: it travels with the next statement, and stops it. */
export function refuseIf(
  call: Call,
  violations: Sql,
  refusal: () => Error,
  preamble: Sql = NOTHING,
): void {
  const explain: Explain = ({ code }) => code === SQLSTATE.refused ? refusal() : undefined;
  call.transaction.defer(
    sql`${preamble} select littoral.refuse() where exists (${violations})`,
    explain,
  );
}

/** Refuses the next statement unless the caller has `mode` on these records. Says if a rule binds. */
export async function guardRecords(
  call: Call,
  model: Model,
  mode: Mode,
  ids: readonly number[],
): Promise<boolean> {
  if (!call.checks) return false;
  call.checks.require(model, mode);
  return await guardRule(call, model, mode, ids, ruleOf);
}

/** Refuses the next statement unless the records match a rule. Says if it binds. */
export async function guardRule(
  call: Call,
  model: Model,
  mode: Mode,
  ids: readonly number[],
  ruleFor: typeof ruleOf,
): Promise<boolean> {
  const source = call.open(model);
  const rule = ruleFor(source, mode);
  if (rule === TRUE || !ids.length) return false;
  const isChosen = hasId(source, ids);
  const outside = sql`select from ${source.from} where ${isChosen} and (${rule}) is not true`;
  refuseIf(call, await settle(outside), () => ruleRefusal(model, mode));
  return true;
}

/** Throws unless the caller has `mode` on these records; with `isLast`, at the latest with COMMIT. */
export async function requireRecords(
  call: Call,
  model: Model,
  mode: Mode,
  ids: readonly number[],
  { isLast = false }: { readonly isLast?: boolean } = {},
): Promise<void> {
  if (await guardRecords(call, model, mode, ids) && !isLast) await call.transaction.flush();
}

/** When a record last changed, in seconds since 1970. */
export function timestampOf(alias: Sql): Sql {
  return sql`extract(epoch from coalesce(${alias}.write_date, ${alias}.create_date))::numeric`;
}

// Only once, or the call's own first change would count as somebody else's.
class ComparedTimestamps extends RecordSet {}

/** Refuses the next statement if a record changed after the `_timestamp` that the caller read. */
export function guardTimestamps(call: Call, model: Model, ids: readonly number[]): void {
  const stamps = call.context._timestamp;
  if (!isDictionary(stamps)) return;
  const compared = call.work.of(ComparedTimestamps);
  const known = ids.flatMap((id) => {
    const key = `${model.name},${id}`;
    const stamp = own(stamps, key) ?? null;
    if (stamp === null || compared.has(model.name, id)) return [];
    compared.add(model.name, [id]);
    const parse = (): Decimal =>
      stamp instanceof Decimal
        ? stamp
        : new Decimal(typeof stamp === "number" ? stamp : expect.text(stamp));
    return [{ id, stamp: locating(() => `The _timestamp of ${key}`, parse) }];
  });
  if (!known.length) return;
  const source = call.open(model);
  refuseIf(
    call,
    sql`select from ${source.from} join unnest(
        ${typedList(known.map(({ id }) => id), "integer")},
        ${typedList(known.map(({ stamp }) => stamp), "numeric")}
      ) seen(id, stamp) on seen.id = ${source.id} where ${timestampOf(source.alias)} > seen.stamp`,
    () =>
      new ConcurrencyError(
        msg('Somebody changed this record of "{model}" after you read it.', {
          model: titleOf(model),
        }),
      ),
  );
}
