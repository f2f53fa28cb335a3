import process from "node:process";
import { Database, type DatabaseTarget } from "../db/database.ts";
import { ConnectionError } from "../db/errors.ts";
import { withMend } from "../db/mends.ts";
import type { Module } from "../declarations/module.ts";
import { Engine, type Trace } from "../engine/engine.ts";
import type { EngineMemory } from "../engine/memory.ts";
import { faultOf } from "../rpc/faults.ts";
import type { Dictionary } from "../values/collections.ts";
import { Refusal } from "../values/errors.ts";
import type { MailTransport } from "../values/mail.ts";
import type { DrainCounts, DrainOptions } from "./drain.ts";
import { failureOf, flushLog, type Log, logInBatches, logToConsole } from "./log.ts";
import type { Ration } from "./ration.ts";
import { readSettings, type Settings, type Variables } from "./settings.ts";
import { catchStrayRejections } from "./stray-rejections.ts";
import { serverTarget } from "./target.ts";

/** What an application is made of. */
export interface ApplicationOptions {
  /** The modules on offer. Those that they depend on come with them. */
  readonly modules: readonly Module[];
  /** The settings. The process's environment, unless given. */
  readonly variables?: Variables;
  /** Where log lines go. Standard output, unless given. */
  readonly log?: Log;
  /** Sends mail in place of `SMTP_URL`, as through an HTTP service. */
  readonly mailTransport?: MailTransport;
  /** Keeps the host alive for work that goes on after an answer, as `EdgeRuntime.waitUntil` does. */
  readonly waitUntil?: (work: Promise<unknown>) => void;
}

const POOL_SIZE = 8;
const INLINE_WAIT_MILLISECONDS = 5_000;
const ANSWER_MILLISECONDS = 20;

const delay = (milliseconds: number): Promise<void> =>
  new Promise((wake) => setTimeout(wake, milliseconds));

/** Modules, settings and a database. Making one costs nothing: it connects on first use. */
export class Application {
  readonly modules: readonly Module[];
  readonly log: Log;
  /** Set on a host that kills a worker for the CPU time that it has used. */
  ration: Ration | undefined;
  /** What earlier applications have learnt, where a host needs a new one for each request. */
  memory: EngineMemory | undefined;
  readonly #variables: Variables;
  readonly #mailTransport: MailTransport | undefined;
  #settings: Settings | undefined;
  readonly #waitUntil: ApplicationOptions["waitUntil"];
  readonly #drains = new Set<Promise<unknown>>();
  readonly #logged = new WeakSet<Error>();
  #isClosing = false;
  #target: DatabaseTarget | undefined;
  #engine: Engine | undefined;

  constructor(
    { modules, variables = process.env, log, waitUntil, mailTransport }: ApplicationOptions,
  ) {
    this.modules = modules;
    this.#variables = variables;
    this.#mailTransport = mailTransport;
    // An edge host makes an entry of each write.
    this.log = log ?? (waitUntil || variables.DENO_DEPLOYMENT_ID ? logToConsole : logInBatches);
    this.#waitUntil = waitUntil;
  }

  get settings(): Settings {
    return this.#settings ??= readSettings(this.#variables, this.#mailTransport);
  }

  get target(): DatabaseTarget {
    return this.#target ??= serverTarget(this.settings, POOL_SIZE);
  }

  set target(target: DatabaseTarget) {
    this.#target = target;
  }

  get engine(): Engine {
    if (this.#engine) return this.#engine;
    catchStrayRejections(this.outlastsAnswer ? this.log : undefined);
    const database = new Database(this.target, this.settings.statementSeconds);
    this.#engine = new Engine(this.modules, database, this.settings, this.memory);
    if (!this.settings.queueWorker) this.#engine.onTasks = (ids) => this.#runInline(ids);
    return this.#engine;
  }

  /** Whether the host lets work go on after its answer. */
  get outlastsAnswer(): boolean {
    return this.#waitUntil !== undefined;
  }

  /** Whether drains must start no more tasks. */
  get isClosing(): boolean {
    return this.#isClosing;
  }

  /** Queues the scheduled actions that are due, then runs tasks until none is or time is up. */
  drain(options: DrainOptions = {}): Promise<DrainCounts> {
    return this.#startDrain(options);
  }

  // The caller waits a little, so that its next read shows what quick tasks did.
  #runInline(ids: number[]): Promise<void> | void {
    // But here a task could get the worker killed between the commit and the answer.
    if (this.ration) return void this.#startDrain({}, ids, delay(ANSWER_MILLISECONDS));
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, INLINE_WAIT_MILLISECONDS);
      const end = (): void => (clearTimeout(timer), resolve());
      this.#startDrain({}, ids).then(end, end);
    });
  }

  #startDrain(options: DrainOptions, ids?: number[], start?: Promise<void>): Promise<DrainCounts> {
    const drain = Promise.resolve(start).then(() => import("./drain.ts"))
      .then(({ Drain }) => new Drain(this, options, ids).run());
    const settled = drain
      .catch((error) => this.log({ method: "drain", ...this.#outcomeOf(error) }))
      .finally(() => this.#drains.delete(settled));
    this.#drains.add(settled);
    this.#waitUntil?.(settled);
    return drain;
  }

  /** Logs an error, unless a call's own line has told of it. */
  logFailure(line: Dictionary, error: Error): void {
    if (!this.#logged.has(error)) this.log({ ...line, ...this.#outcomeOf(error) });
  }

  /** Runs `work` and writes its line of the log; with `failuresOnly`, unless it succeeds. */
  async logged<T>(
    line: Dictionary,
    work: (trace: Trace) => Promise<T>,
    { failuresOnly = false } = {},
  ): Promise<T> {
    const trace: Trace = { roundTrips: 0 };
    const start = performance.now();
    let outcome: Dictionary = {};
    try {
      return await work(trace);
    } catch (error) {
      outcome = this.#outcomeOf(error);
      if (error instanceof Error) this.#logged.add(error);
      throw error;
    } finally {
      const ms = Math.round((performance.now() - start) * 10) / 10;
      if (outcome.error || !failuresOnly) {
        this.log({ ...line, user: trace.user, ms, round_trips: trace.roundTrips, ...outcome });
      }
    }
  }

  #outcomeOf(error: unknown): Dictionary {
    if (error instanceof ConnectionError) return { error: error.name, cause: withMend(error) };
    if (error instanceof Refusal) {
      const cause = error.cause instanceof ConnectionError ? { cause: withMend(error.cause) } : {};
      return { error: error.name, status: error.status, ...cause };
    }
    if (faultOf(error)) return { error: (error as Error).name };
    if (this.settings.debug) console.error(error);
    return failureOf(error);
  }

  /** Lets the running tasks finish, and starts no more. */
  async stopDraining(): Promise<void> {
    this.#isClosing = true;
    await Promise.all(this.#drains);
  }

  /** Stops draining, and closes the database. */
  async close(): Promise<void> {
    await this.stopDraining();
    await this.#engine?.database.close();
    this.#engine = undefined;
    flushLog();
  }
}
