import { awaitingAll } from "../call/awaiting.ts";
import type { Call } from "../call/call.ts";
import { learnStanding, Standing } from "../call/standing.ts";
import { speaking } from "../call/wording.ts";
import type { Habit } from "../db/habit.ts";
import type { TransactionOptions } from "../db/batch.ts";
import type { Context } from "../typing/context.ts";

/** One thing to do in one transaction. */
export interface Job<T> {
  readonly mode: TransactionOptions["mode"];
  readonly context?: Context;
  /** The languages wished for labels and messages, the best first, unless the context names one. */
  readonly wording?: readonly string[];
  /** How long it may hold its transaction without a statement, if that is not the usual. */
  readonly idleSeconds?: number;
  /** False lets the answer leave before the tasks that it has queued have run. */
  readonly awaitsTasks?: boolean;
  /** What earlier jobs of the same kind have needed. */
  readonly habit?: Habit;
  readonly run: (call: Call) => Promise<T>;
}

/** Runs a job in its context and its language, and commits. */
export async function runJob<T>(
  bare: Call,
  { mode, context = {}, wording = [], run }: Job<T>,
): Promise<T> {
  await learnStanding(bare);
  const call = bare.withContext(
    bare.checks ? bare.work.of(Standing).admit(context, bare.rights.user) : context,
  );
  const language = context.language ?? call.catalog.languages.negotiate(wording);
  return await speaking(call, language, async () => {
    const result = await (mode === "read" ? run(call) : awaitingAll(call.work, () => run(call)));
    await call.transaction.commit();
    return result;
  });
}
