import { DueTasks } from "../call/due-tasks.ts";
import { type Credentials, NOBODY, SYSTEM_USER } from "../engine/callers.ts";
import { callMethod } from "../orm/write/methods.ts";
import type { Payload } from "../queue/enqueue.ts";
import { Lanes } from "../queue/lanes.ts";
import { type Filter, type Lease, Leases } from "../queue/leases.ts";
import { runTask } from "../queue/task.ts";
import { messageOf } from "../values/errors.ts";
import type { Application } from "./application.ts";
import { TURN_SECONDS } from "./ration.ts";

/** Which tasks to run, and for how long. */
export interface DrainOptions {
  /** The names of the queues. All, unless given. */
  readonly queues?: readonly string[];
  /** No task starts later than this after the drain. `QUEUE_DRAIN_SECONDS`, unless given. */
  readonly seconds?: number;
}

/** What a drain did. */
export interface DrainCounts {
  /** The scheduled actions that fell due, and were queued. */
  scheduled: number;
  done: number;
  /** The attempts that failed and will be repeated. */
  retried: number;
  /** The tasks that have used up their attempts. */
  failed: number;
}

/** One pass over the queue. */
export class Drain {
  readonly #counts: DrainCounts = { scheduled: 0, done: 0, retried: 0, failed: 0 };
  readonly #leases: Leases;
  readonly #filter: Filter;
  #deadline: number;

  /** With `ids` it runs only those tasks, and the ones that they queue. */
  constructor(
    private readonly app: Application,
    { queues, seconds }: DrainOptions,
    private readonly ids?: number[],
  ) {
    this.#leases = new Leases(app.engine.database, app.settings);
    this.#filter = { queues, ids };
    this.#deadline = performance.now() + (seconds ?? app.settings.queueDrainSeconds) * 1000;
  }

  async run(): Promise<DrainCounts> {
    const { ration } = this.app;
    if (!ration) return await this.#pass();
    // Two turns side by side would only halve each other's time.
    const queues = this.ids ? undefined : String(this.#filter.queues);
    if (queues && (ration.draining.has(queues) || this.app.isClosing)) return this.#counts;
    if (queues) ration.draining.add(queues);
    try {
      await this.#pass();
    } catch (error) {
      if (error !== this.app.engine.database.refusal) throw error;
    } finally {
      ration.draining.delete(queues!);
    }
    // Supabase keeps only ten lines of log a second.
    if (this.#counts.done) this.app.log({ method: "drain", ...this.#counts });
    if (!this.#mayGoOn && await this.#leases.areDue({ queues: this.#filter.queues })) {
      await ration.handOn(this.#filter);
    }
    return this.#counts;
  }

  async #pass(): Promise<DrainCounts> {
    // First, because it proves that this code fits the database before any attempt is spent.
    if (!this.ids) await this.#schedule();
    // From here, or a turn that is slow to connect would never get to a task.
    if (this.app.ration) this.#deadline = performance.now() + TURN_SECONDS * 1000;
    if (!this.ids) await this.#recover();
    await this.#runDue();
    return this.#counts;
  }

  get #mayGoOn(): boolean {
    return !this.app.isClosing && performance.now() < this.#deadline;
  }

  async #schedule(): Promise<void> {
    this.#counts.scheduled = await this.app.engine.run({ kind: "user", user: SYSTEM_USER }, () => ({
      mode: "write",
      async run(call) {
        const count = await callMethod(call, { model: "ir.cron", name: "queue_due" }, [], []);
        call.work.of(DueTasks).take();
        return count as number;
      },
    }));
  }

  // One at a time: if one of them kills the process, it must not use up the others' attempts too.
  async #recover(): Promise<void> {
    this.#counts.failed += await this.#leases.failAbandoned(this.#filter);
    while (this.#mayGoOn) {
      const [lease] = await this.#leases.claim("running", this.#filter, 1);
      if (!lease) return;
      await this.#attempt(lease, { isAlone: true });
    }
  }

  async #runDue(): Promise<void> {
    const { settings, target, ration } = this.app;
    await new Lanes({
      // One connection stays free for calls.
      count: Math.max(1, Math.min(settings.queueConcurrency, target.poolSize - 1)),
      // Not where a worker may end at any moment.
      mayClaimAhead: !ration && settings.queueAttempts > 1,
      mayGoOn: () => this.#mayGoOn,
      claim: (most) => this.#leases.claim("pending", this.#filter, most),
      attempt: (lease, successors) => this.#attempt(lease, { successors }),
      release: (leases) => this.#leases.release(leases),
    }).run();
  }

  /** Gives the successors that it claimed. It never rejects: one bad task must not stop the rest. */
  async #attempt(lease: Lease, { isAlone = false, successors = 0 }): Promise<Lease[]> {
    const { app } = this;
    let claimed: Lease[] = [];
    const line = {
      request: `task-${lease.id}-${lease.attempt}`,
      task: lease.id,
      method: `${lease.model}.${lease.method}`,
    };
    try {
      await app.logged(line, (trace) =>
        app.engine.run(callerOf(lease), () => ({
          mode: "write",
          idleSeconds: lease.seconds,
          run: async (call) => {
            await runTask(call.trusted, lease);
            const queued = call.work.of(DueTasks).take();
            for (const id of this.ids ? queued : []) this.ids!.push(id);
            if (!successors || !this.#mayGoOn) return;
            const keep = (leases: Lease[]): void => void (claimed = leases);
            this.#leases.claimBehind(call.transaction, this.#filter, successors, keep);
          },
        }), trace), { failuresOnly: app.ration !== undefined });
      this.#counts.done++;
    } catch (error) {
      // Others may have used the worker up. Only a task that does so alone is to blame.
      if (error === app.engine.database.refusal && !isAlone) {
        await this.#leases.putOff(lease).catch(() => {});
        return [];
      }
      const text = messageOf(error).replaceAll("\0", "").toWellFormed().slice(0, 10_000);
      // If even this fails, the lease runs out and another drain takes over.
      const outcome = await this.#leases.giveBack(lease, text).catch(() => "lost" as const);
      if (outcome !== "lost") this.#counts[outcome]++;
    }
    return claimed;
  }
}

function callerOf({ user, data }: Lease): Credentials {
  const isNobody = user === SYSTEM_USER && (JSON.parse(data) as Payload).byNobody;
  return isNobody ? NOBODY : { kind: "user", user };
}
