// Supabase gives a worker two seconds of CPU in all, and cannot tell it how much it has used. Once
// it has used one, new requests go to a new worker. So the queue is drained in short turns, each of
// which asks for the next by a request of its own.
import { Refusal } from "../values/errors.ts";
import type { Application } from "./application.ts";
import type { DrainOptions } from "./drain.ts";
import { failureOf } from "./log.ts";

/** The tasks that have started by then still have time to end. */
export const TURN_SECONDS = 0.4;

/** The share of a worker's time that an application may count on. */
export class Ration {
  /** Where `/cron/run` was last asked for with its secret. */
  cronAddress: string | undefined;
  /** The sets of queues that have a turn under way. */
  readonly draining = new Set<string>();

  constructor(private readonly app: Application, private readonly basePath: string = "") {
    addEventListener("beforeunload", (event) => {
      app.stopDraining();
      if ((event as CustomEvent).detail?.reason === "cpu") this.#giveUp();
    });
  }

  /** Has another request drain what this one has left. Failing that, the schedule will. */
  async handOn({ queues = [] }: DrainOptions): Promise<void> {
    const { cronSecret, variable } = this.app.settings;
    const [project, region] = [variable("SUPABASE_URL"), variable("FUNCTION_REGION")];
    const address = project
      ? `${project.replace(/\/$/, "")}/functions/v1${this.basePath}/cron/run`
      : this.cronAddress;
    if (!address || !cronSecret) return;
    try {
      const query = new URLSearchParams(queues.map((name) => ["queue", name]));
      const response = await fetch(`${address}?${query}`, {
        method: "POST",
        headers: { authorization: `Bearer ${cronSecret}`, ...region && { "x-region": region } },
        redirect: "manual",
        signal: AbortSignal.timeout(10_000),
      });
      await response.body?.cancel();
      if (!response.ok) this.app.log({ method: "drain.hand_on", status: response.status });
    } catch (error) {
      this.app.log({ method: "drain.hand_on", ...failureOf(error) });
    }
  }

  // Better to refuse now than to commit, and be killed before the answer has left.
  #giveUp(): void {
    this.app.engine.database.refusal = new Refusal(
      503,
      "The limit on CPU time is exceeded on this host, and nothing was saved. Try again. " +
        "If that fails too, do it in parts, or on a server of your own.",
      1,
    );
  }
}
