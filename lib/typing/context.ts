import type { Temporal } from "../values/temporal.ts";

/** What travels with a call. The client sends it, so it is a wish, never a right. */
export interface Context {
  readonly [key: string]: unknown;
  /** False lets searches find inactive records. */
  readonly active_test?: boolean;
  /** The code of the language in which translated fields are read and written. */
  readonly language?: string;
  /** The moment, in UTC, as of which the models that keep history are read. */
  readonly _datetime?: Temporal.PlainDateTime | null;
  readonly queue_name?: string;
  /** How long after now a task may start. */
  readonly queue_scheduled_at?: Temporal.Duration;
  /** How long after now it should be done. The soonest go first. */
  readonly queue_expected_at?: Temporal.Duration;
  /** How long a task may take, if the usual lease is too short. */
  readonly queue_lease?: Temporal.Duration;
  /** One task for every so many records, or for the configured number. */
  readonly queue_batch?: number | boolean;
}
