import type { Call } from "../call/call.ts";
import { speaking } from "../call/wording.ts";
import { SQLSTATE } from "../db/errors.ts";
import type { Explain } from "../db/batch.ts";
import { existingRows } from "../orm/rows/fetch-rows.ts";
import { callMethod } from "../orm/write/methods.ts";
import { decodeWire } from "../wire/json.ts";
import type { Payload } from "./enqueue.ts";
import { finishing, holding, type Lease } from "./leases.ts";

class LeaseEnded extends Error {
  override name = "LeaseEnded";
}

const asLost: Explain = ({ code }) =>
  code === SQLSTATE.refused ? new LeaseEnded("The task has passed to another drain.") : undefined;

/** Runs a task, and marks it done in the same transaction. That is what makes it happen once. */
export async function runTask(base: Call, lease: Lease): Promise<void> {
  const { ids, args, context } = decodeWire(lease.data) as Payload;
  // Nobody is there to answer a warning.
  const call = base.withContext({ ...context, _skip_warnings: true });
  const model = call.registry.model(lease.model);
  // The claim has only just seen the lease and the epoch, so the task need not wait to see them again.
  if (!call.work.given.isRerun && lease.epoch === call.catalog.epoch) {
    call.transaction.presumeGuard();
  } else call.transaction.defer(holding(lease), asLost);
  const work = async (): Promise<void> => {
    const rows = await existingRows(call, model, ids);
    if (rows.length || !ids.length) {
      await callMethod(call, { model: model.name, name: lease.method }, rows, args);
    }
  };
  let timer: ReturnType<typeof setTimeout> | undefined;
  // Its transaction then closes, so each further statement of the task fails.
  const overrun = new Promise<never>((_, reject) => {
    const refusal = (): void =>
      reject(new LeaseEnded(`The task did not end within its lease of ${lease.seconds} s.`));
    timer = setTimeout(refusal, Math.min(lease.deadline - performance.now(), 2 ** 31 - 1));
  });
  await Promise.race([speaking(call, context.language, work), overrun]).finally(() =>
    clearTimeout(timer)
  );
  call.transaction.defer(finishing(lease), asLost);
}
