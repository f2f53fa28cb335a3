import type { Call } from "../../call/call.ts";
import { constant, NOW, raw, type Sql, sql, typed } from "../../db/sql.ts";
import { referenceTo } from "../../domain/references.ts";
import { fieldOf, type Model } from "../../registry/model.ts";
import { type Dictionary, distinct, groupBy } from "../../values/collections.ts";
import type { Written } from "../locks/frozen.ts";

type LoggedEvent = "write" | "delete" | "button" | "wizard" | "transition";

/** Notes an event for each record. It travels with the next statement. */
export function logEvent(
  call: Call,
  model: Model,
  ids: readonly number[],
  event: LoggedEvent,
  target?: string,
): void {
  if (ids.length) {
    log(call, model, event, sql`select id, ${typed(target, "text")} from unnest(${ids}) id`);
  }
}

/** Notes which fields of each record the caller writes. */
export function logWrites(
  call: Call,
  model: Model,
  changes: readonly { ids: number[]; values: Dictionary }[],
): void {
  const byNames = groupBy(changes, ({ values }) => Object.keys(values).sort().join());
  for (const [names, alike] of byNames) {
    if (names) logEvent(call, model, distinct(alike.flatMap(({ ids }) => ids)), "write", names);
  }
}

/** Notes the deletion of those of the records that are not gone already. */
export function logDeletions(call: Call, model: Model, ids: readonly number[]): void {
  log(call, model, "delete", sql`select id, null from ${model.table} where id = any(${ids})`);
}

/** Notes the moves of a workflow that a write is about to make. */
export function logTransitions(call: Call, model: Model, changes: readonly Written[]): void {
  const state = model.workflow && fieldOf(model, model.workflow.field);
  for (const { ids, columns } of changes) {
    if (!state || !columns.has(state)) continue;
    const goal = typed(columns.get(state), "text");
    log(
      call,
      model,
      "transition",
      sql`select id, ${`${state.name}:`} || ${goal} from ${model.table}
      where id = any(${ids}) and ${state.column!} is distinct from ${goal}`,
    );
  }
}

function log(call: Call, model: Model, event: LoggedEvent, subjects: Sql): void {
  // Of the framework's own records, only the buttons tell an administrator anything.
  if (model.log === false || model.name.startsWith("ir.") && event !== "button") return;
  const resource = referenceTo(model, raw("id"));
  call.transaction.defer(sql`
    insert into littoral.ir_model_log (create_uid, create_date, resource, event, target)
    select ${typed(call.author, "integer")}, ${NOW}, ${resource}, ${constant(event)}, target
    from (${subjects}) subject(id, target)`);
}
