import type { Call } from "../../call/call.ts";
import type { Trigger } from "../../call/catalog.ts";
import { RecordSet } from "../../call/record-set.ts";
import type { Model } from "../../registry/model.ts";
import { type Matches, matchOverSelf } from "../rows/over-self.ts";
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
): Promise<Matches[]> {
  return Promise.all(
    triggers.map(({ condition }) => matchOverSelf(call.trusted, model, ids, condition)),
  );
}

/** Sets off the triggers for the records that match now, and did not `before`. */
export async function setOff(
  call: Call,
  model: Model,
  event: TriggerEvent,
  ids: readonly number[],
  before: readonly Matches[] = [],
): Promise<void> {
  const triggers = triggersOn(call, model, event)!;
  const queued = call.work.of(Queued);
  const tell = (name: string, ...args: unknown[]): Promise<unknown> =>
    callMethod(call, { model: "ir.trigger", name }, [], args);
  for (const [at, matches] of (await matching(call, model, triggers, ids)).entries()) {
    const { id: trigger } = triggers[at];
    if (matches.fault) await tell("note_fault", trigger, matches.fault);
    const key = `${trigger} ${event === "delete"}`;
    const known = new Set([...before[at]?.ids ?? [], ...queued.idsOf(key)]);
    const due = matches.ids.filter((id) => !known.has(id));
    if (!due.length) continue;
    queued.add(key, due);
    await tell("set_off", trigger, due, event);
  }
}
