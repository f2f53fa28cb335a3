import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate } from "node:timers/promises";
import { Slip } from "../values/errors.ts";
import type { Work } from "./work.ts";

/** What module code has begun and not yet seen the end of, so that a missing await is noticed. */
export class Unfinished {
  /** The changes, each with its name, and the reads, which have none. */
  readonly #pending = new Map<Promise<unknown>, string | undefined>();
  #isEnding = false;
  #isUsed = false;
  /** Promise.all gives up at the first failure, and so leaves work behind that it did await. */
  #hasStragglers = false;
  #slip: Slip | undefined;

  /** Notes that module code runs in this call. */
  expect(): void {
    this.#isUsed = true;
  }

  /** The same promise, for module code. One that changes something has a `name`. */
  watch<T>(work: Promise<T>, name?: string): Promise<T> {
    if (name && this.#isEnding && !this.#hasStragglers) this.blame(name);
    const ofAttempt = begunInAttempt.getStore()?.add(work);
    const forget = (): void => void (this.#pending.delete(work), ofAttempt?.delete(work));
    this.#pending.set(work, name);
    return work.then(
      (result) => (forget(), result),
      (error) => {
        forget();
        this.#hasStragglers ||= !ofAttempt && this.#pending.size > 0;
        if (error instanceof Error) ORIGINS.set(error, { owner: this, name });
        throw error;
      },
    );
  }

  /** Fails the call for want of an await. */
  blame(name: string = "An async function", cause?: unknown): void {
    const message =
      `${name} was not awaited. Add the missing await; forEach(async …) awaits nothing.`;
    this.#slip ??= new Slip(message, { cause });
  }

  /** Waits for the reads that are under way, and throws if a change or a failure was left behind. */
  async finish(): Promise<void> {
    if (!this.#isUsed) return;
    this.#isEnding = true;
    for (const name of this.#pending.values()) if (name && !this.#hasStragglers) this.blame(name);
    do {
      await Promise.allSettled(this.#pending.keys());
      // The host reports a rejection that nobody handles only once its other promises have run.
      await setImmediate();
    } while (this.#pending.size && !this.#slip);
    if (this.#slip) throw this.#slip;
  }
}

const ORIGINS = new WeakMap<Error, { owner: Unfinished; name?: string }>();
const running = new AsyncLocalStorage<Unfinished>();
const begunInAttempt = new AsyncLocalStorage<Set<Promise<unknown>>>();

/** Runs a call that may write, and fails it if its module code has left work behind. */
export async function awaitingAll<T>(work: Work, run: () => Promise<T>): Promise<T> {
  const unfinished = work.of(Unfinished);
  const result = await running.run(unfinished, run);
  await unfinished.finish();
  return result;
}

/** Runs an attempt's task. Its failure waits for all that it has begun, which would else not be undone. */
export async function failingLast<T>(task: () => Promise<T>): Promise<T> {
  const begun = new Set<Promise<unknown>>();
  try {
    return await begunInAttempt.run(begun, task);
  } catch (error) {
    do {
      await Promise.allSettled(begun);
      await setImmediate();
    } while (begun.size);
    throw error;
  }
}

/** Fails the call from which a rejection that nobody handles has come. Says whether one is known. */
export function blameCall(reason: unknown): boolean {
  const { owner = running.getStore(), name } = reason instanceof Error && ORIGINS.get(reason) || {};
  owner?.blame(name, reason);
  return owner !== undefined;
}
