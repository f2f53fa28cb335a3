import type { Call } from "../../call/call.ts";
import type { Trigger } from "../../call/catalog.ts";
import { RecordSet } from "../../call/record-set.ts";
import type { Model } from "../../registry/model.ts";
import { isTrue } from "../../values/compare.ts";
import { evaluateOverSelf } from "../rows/over-self.ts";
import { callMethod } from "./methods.ts";

type TriggerEvent = "create" | "write" | "delete";

/** By trigger, the records for which a task is queued already. */
class Queued extends RecordSet {}

/** The active triggers of an event, if there are any. */
export function triggersOn(
  { catalog }: Call,
  model: Model,
  event: TriggerEvent,
): Trigger[] | undefined {
  const found = catalog.triggers.get(model.name)?.filter((trigger) => trigger[`on_${event}_`]);
  return found?.length ? found : undefined;
}

/** For each trigger, those of the records for which its condition holds. */
export function matching(
  call: Call,
  model: Model,
  triggers: readonly Trigger[],
  ids: readonly number[],
): Promise<number[][]> {
  return Promise.all(triggers.map(async ({ condition }) => {
    const values = await evaluateOverSelf(call.trusted, model, ids, condition);
    return ids.filter((_, at) => isTrue(values[at]));
  }));
}

/** Sets off the triggers for the records that match now, and did not `before`. */
export async function setOff(
  call: Call,
  model: Model,
  event: TriggerEvent,
  ids: readonly number[],
  before: readonly number[][] = [],
): Promise<void> {
  const triggers = triggersOn(call, model, event)!;
  const queued = call.work.of(Queued);
  for (const [at, matches] of (await matching(call, model, triggers, ids)).entries()) {
    const key = `${triggers[at].id} ${event === "delete"}`;
    const known = new Set([...before[at] ?? [], ...queued.idsOf(key)]);
    const due = matches.filter((id) => !known.has(id));
    if (!due.length) continue;
    queued.add(key, due);
    await callMethod(call, { model: "ir.trigger", name: "set_off" }, [], [
      triggers[at].id,
      due,
      event,
    ]);
  }
}
