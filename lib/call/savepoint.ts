import { AsyncLocalStorage } from "node:async_hooks";
import type { Work } from "./work.ts";

/** The attempt that the running code is inside, if any. */
const inside = new AsyncLocalStorage<{ readonly work: Work }>();
/** The attempt that was last begun directly in a call, or in another attempt. */
const latest = new WeakMap<object, Promise<unknown>>();

/** Runs `task` in a savepoint. Attempts side by side take turns, or one would undo the other. */
export function attempt<T>(work: Work, task: () => Promise<T>): Promise<T> {
  const outer = inside.getStore();
  const level = outer?.work === work ? outer : work;
  const outcome = (latest.get(level) ?? Promise.resolve())
    .then(() => inside.run({ work }, () => undoIfFailed(work, task)));
  latest.set(level, outcome.catch(() => {}));
  return outcome;
}

/** The savepoint itself, for a caller that knows that no attempt is under way. */
export async function undoIfFailed<T>(work: Work, task: () => Promise<T>): Promise<T> {
  const undo = work.mark();
  try {
    return await work.records.undoing(() => work.given.transaction.attempt(task));
  } catch (error) {
    undo();
    throw error;
  }
}

const DISCARDED = Symbol("discarded");

/** Runs `task`, and undoes whatever it has written. */
export async function discarding(work: Work, task: () => Promise<void>): Promise<void> {
  await attempt(work, () => task().then(() => Promise.reject(DISCARDED))).catch((error) => {
    if (error !== DISCARDED) throw error;
  });
}
