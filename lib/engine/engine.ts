import type { CallSettings, Catalog } from "../call/catalog.ts";
import { DueTasks } from "../call/due-tasks.ts";
import type { Proof } from "../call/work.ts";
import type { Database } from "../db/database.ts";
import { ConnectionError, FailedShortcut, hasCode, MissedTurn, SQLSTATE } from "../db/errors.ts";
import { sql, typed } from "../db/sql.ts";
import type { TransactionOptions } from "../db/batch.ts";
import { isTransient, Transaction } from "../db/transaction.ts";
import type { Module } from "../declarations/module.ts";
import { CallEnv } from "../orm/env.ts";
import { explainWith } from "../orm/validate/database-refusals.ts";
import type { Registry } from "../registry/registry.ts";
import type { Awaitable } from "../values/collections.ts";
import { AccessError, Refusal } from "../values/errors.ts";
import { Callers, type Credentials, loginEnded } from "./callers.ts";
import { CatalogLoader } from "./catalog-loader.ts";
import { type Job, runJob } from "./job.ts";
import { EngineMemory } from "./memory.ts";
import type { TokenAuthority } from "./supabase-auth.ts";

/** What the log says of a call. The engine fills it in as it goes. */
export interface Trace {
  user?: number;
  roundTrips: number;
}

const MOST_ATTEMPTS = 12;
const RETRY_MILLISECONDS = 5_000;
/** A call that has lost so many races waits for its turn, and has some turns however late it is. */
const RACES = 2;
const LEAST_TURNS = 3;

/** Runs jobs: knows the caller, opens the guarded transaction, and starts again when that may help. */
export class Engine {
  readonly #catalogs: CatalogLoader;
  readonly #callers: Callers;
  /** Hears of the tasks that a committed job queued, and that are due. */
  onTasks: (ids: number[]) => Awaitable<void> = () => {};

  constructor(
    modules: readonly Module[],
    readonly database: Database,
    readonly settings: CallSettings & { readonly tokenAuthority?: TokenAuthority },
    memory: EngineMemory = new EngineMemory(),
  ) {
    this.#catalogs = new CatalogLoader(modules, database, settings, memory);
    this.#callers = new Callers(database, memory, memory.authority ??= settings.tokenAuthority);
  }

  /** `plan` runs anew for each attempt, so it must not keep anything from the one before. */
  async run<T>(
    credentials: Credentials,
    plan: (registry: Registry) => Job<T>,
    trace: Trace = { roundTrips: 0 },
  ): Promise<T> {
    const { result, dueTasks, awaitsTasks = true } = await this.retrying(
      async (catalog, isRerun, takesTurn) => {
        const { rights, ...proof } = await this.#callers.identify(catalog, credentials);
        trace.user = rights.user.id;
        const job = planned(plan, catalog.registry, proof);
        const transaction = this.#begin(catalog, job, proof.session, {
          takesTurn,
          habit: isRerun ? undefined : job.habit,
        });
        const given = { transaction, catalog, rights, proof, isRerun };
        const call = CallEnv.begin(given, {}, credentials.kind !== "user");
        try {
          const result = await runJob(call, job);
          const dueTasks = job.mode === "write" ? call.work.of(DueTasks).take() : [];
          return { result, dueTasks, awaitsTasks: job.awaitsTasks };
        } catch (error) {
          throw await verdict(transaction, error);
        } finally {
          transaction.close();
          trace.roundTrips += transaction.roundTrips;
        }
      },
    );
    const running = dueTasks.length ? this.onTasks(dueTasks) : undefined;
    if (running && awaitsTasks) await running;
    return result;
  }

  /** Throws unless the credentials are good as far as this server knows. It does not run the guard. */
  async recognise(credentials: Credentials): Promise<void> {
    await this.retrying((catalog) => this.#callers.identify(catalog, credentials));
  }

  /** Resolves if the database answers and fits this code. */
  async checkHealth(): Promise<void> {
    await this.retrying(async (catalog) => {
      const transaction = this.#begin(catalog, { mode: "read" });
      await transaction.commit().finally(() => transaction.close());
    });
  }

  /** Runs `attempt` until it succeeds, fails for good, or has had its share of time. */
  async retrying<T>(
    attempt: (catalog: Catalog, isRerun: boolean, takesTurn: boolean) => Promise<T>,
  ): Promise<T> {
    const deadline = performance.now() + RETRY_MILLISECONDS;
    let [lost, takesTurn] = [0, false];
    for (let count = 1;; count++) {
      let catalog: Catalog | undefined;
      try {
        return await attempt(catalog = await this.#catalogs.get(), count > 1, takesTurn);
      } catch (error) {
        if (hasCode(error, SQLSTATE.endedLogin)) throw loginEnded();
        if (hasCode(error, SQLSTATE.lockTimeout)) throw unavailable(error);
        if (!isTransient(error)) throw error;
        const isStale = hasCode(error, SQLSTATE.staleEpoch);
        if (isStale) this.#catalogs.discard(catalog!);
        const hasLost = hasCode(error, SQLSTATE.serialization, SQLSTATE.deadlock);
        takesTurn = hasLost && ++lost >= RACES;
        const isOwedTurn = hasLost ? lost < RACES + LEAST_TURNS : error instanceof MissedTurn;
        const isLate = performance.now() > deadline && !isOwedTurn;
        // The first failure to connect may be that of an earlier try, or of a frozen isolate's timer.
        const isUnreachable = error instanceof ConnectionError && !error.wasConnected;
        const isHopeless = count > 1 ? isUnreachable || isLate : isUnreachable && isLate;
        if (isHopeless || count >= MOST_ATTEMPTS) throw unavailable(error);
        if (!isStale && !(error instanceof FailedShortcut)) await backOff(count);
      }
    }
  }

  #begin(
    { epoch, registry }: Catalog,
    job: Omit<Job<unknown>, "run">,
    session?: number,
    { takesTurn, habit }: Pick<TransactionOptions, "takesTurn" | "habit"> = {},
  ): Transaction {
    const { statementSeconds } = this.settings;
    const { mode, idleSeconds = statementSeconds * 2 } = job;
    const idle = this.database.isEmbedded ? 0 : Math.min(idleSeconds * 1000, 2 ** 31 - 1);
    const limits = sql`${statementSeconds * 1000}, ${idle}`;
    const guard = sql`littoral.guard(${epoch}, ${typed(session, "integer")}, ${limits})`;
    return new Transaction(this.database, {
      mode,
      guard,
      takesTurn,
      habit,
      explain: explainWith(registry),
    });
  }
}

function backOff(attempts: number): Promise<void> {
  return new Promise((wake) => setTimeout(wake, Math.random() * Math.min(4 * 2 ** attempts, 400)));
}

/** A plan that fails becomes a job that fails, since even a refusal must wait for the guard. */
function planned<T>(
  plan: (registry: Registry) => Job<T>,
  registry: Registry,
  { isReadOnly }: Proof,
): Job<T> {
  try {
    const job = plan(registry);
    if (!isReadOnly || job.mode !== "write") return job;
    return {
      ...job,
      mode: "read",
      run: () => Promise.reject(new AccessError("This API key can only read.")),
    };
  } catch (error) {
    return { mode: "read", run: () => Promise.reject(error) };
  }
}

/** The error that counts: the guard's, or one that calls for another attempt, before the job's own. */
async function verdict(transaction: Transaction, error: unknown): Promise<unknown> {
  await transaction.abandon(error);
  const { failure } = transaction;
  return isTransient(failure) || hasCode(failure, SQLSTATE.endedLogin, SQLSTATE.lockTimeout)
    ? failure
    : error;
}

function unavailable(cause: unknown): Refusal {
  const message = cause instanceof ConnectionError
    ? "The database cannot be reached. Try again."
    : "The records are busy with other changes. Try again.";
  return Object.assign(new Refusal(503, message, 1), { cause });
}
