// Servers and drains post and pay invoices, while they are killed and PostgreSQL is restarted.
// `SEED` sets how far each process gets. Which call is then under way is up to the machine.
import { direct } from "../support/database.ts";
import { newFirm } from "../support/invoicing.ts";
import type { Postgres } from "../support/postgres.ts";
import { Server, sleep, until } from "../support/process.ts";
import { randomness } from "../support/random.ts";
import { Site } from "../support/site.ts";
import { BOOKING, ledger } from "./soak-app.ts";
import { countStored, WATCH_LEASES } from "./soak-audit.ts";
import { Clerks } from "./soak-clerks.ts";

const ENTRY = "tests/bench/soak-app.ts";
const CALLERS = 2;
const QUEUE = {
  QUEUE_WORKER: "1",
  QUEUE_LEASE_SECONDS: "2",
  QUEUE_RETRY_SECONDS: "0",
  QUEUE_ATTEMPTS: "100",
};
/** The settings of each server. The last also runs the tasks that it queues. */
export const SERVERS = [{}, { DATABASE_POOLER: "1" }, { QUEUE_WORKER: "0" }];
export const DRAINS = 2;
/** All that a drain says if PostgreSQL is down at its start. One that has started must live on. */
const REFUSED_TO_START = /^The database cannot be reached.*\n$/;

interface Plan {
  readonly kills: number;
  /** Of PostgreSQL. Every other one is a crash. */
  readonly restarts: number;
}

class Soak {
  kills = 0;
  restarts = 0;
  readonly faults: string[] = [];
  #isOver = false;
  readonly #random = randomness();

  constructor(
    private readonly plan: Plan,
    private readonly postgres: Postgres,
    private readonly clerks: Clerks,
  ) {}

  async run(): Promise<void> {
    const strands = [
      ...SERVERS.map((settings) => this.#repeat(() => this.#serve(settings))),
      ...Array.from({ length: DRAINS }, () => this.#repeat(() => this.#drain())),
      this.#direct(),
    ];
    try {
      await Promise.all(strands);
    } catch (error) {
      this.#isOver = true;
      await Promise.allSettled(strands);
      throw error;
    }
    // Left in peace, one drain must finish all that the others began.
    await using _ = this.#spawn(["worker"], { QUEUE_CONCURRENCY: "7" });
    const open = "select from littoral.ir_queue where state in ('pending', 'running') limit 1";
    await until(async () => !(await direct(this.postgres.url, open)).length).catch(() => {});
  }

  async #repeat(life: () => Promise<void>): Promise<void> {
    while (!this.#isOver) await life();
  }

  #spawn(args: string[], settings = {}): Server {
    return Server.spawn(args, { DATABASE_URL: this.postgres.url, ...QUEUE, ...settings }, ENTRY);
  }

  // A life ends by its progress, not by the clock, so that a slow machine does as much work.
  async #serve(settings): Promise<void> {
    const [share, delay] = [1 + this.#random(10), this.#random(40)];
    await using server = await this.#spawn([], settings).listening();
    let [done, isAlive] = [0, true];
    const callers = Array.from({ length: CALLERS }, async () => {
      while (isAlive && server.isRunning) {
        if (await this.clerks.advance(server.visitor.base)) done++;
        else await sleep(100);
      }
    });
    try {
      await this.#killWhen(server, () => done >= share, delay);
    } finally {
      isAlive = false;
    }
    await Promise.all(callers);
  }

  async #drain(): Promise<void> {
    const [share, delay] = [1 + this.#random(10), this.#random(120)];
    await using drain = this.#spawn(["worker"]);
    await this.#killWhen(drain, () => drain.output.split(BOOKING).length > share, delay);
  }

  async #killWhen(process: Server, isDue: () => boolean, delay: number): Promise<void> {
    await until(() => isDue() || this.#isOver || !process.isRunning, 120);
    await sleep(delay);
    if (process.isRunning) {
      if (!this.#isOver) this.kills++;
    } else if (!REFUSED_TO_START.test(process.output)) {
      this.faults.push(`A process ended by itself:\n${process.output.slice(-1000)}`);
    }
    void process.stop("SIGKILL");
  }

  /** Restarts PostgreSQL at even steps of the kills, and says when the soak is over. */
  async #direct(): Promise<void> {
    const { kills, restarts } = this.plan;
    for (let stretch = 1; stretch <= restarts + 1; stretch++) {
      await until(() => this.kills >= kills * stretch / (restarts + 1) || this.#isOver, 600);
      if (this.#isOver || stretch > restarts) break;
      await this.postgres.stop(this.restarts % 2 ? "fast" : "immediate");
      await this.postgres.start();
      this.restarts++;
    }
    // A few kills can all fall between calls and between tasks, and would then prove nothing.
    await until(async () => this.#isOver || await this.#hasHitEverything(), 120);
    this.#isOver = true;
  }

  async #hasHitEverything(): Promise<boolean> {
    const { payments, recovered } = await countStored(this.postgres.url);
    return this.clerks.cutOff > 0 && payments > 0 && recovered > 0;
  }
}

async function openFirm(url: string) {
  await using site = await Site.open([ledger], {}, url);
  await site.sql(WATCH_LEASES);
  return await newFirm(site);
}

/** Answers with counts of what happened, the sales for an audit, and whatever else went wrong. */
export async function runSoak(postgres: Postgres, plan: Plan) {
  const clerks = new Clerks(await openFirm(postgres.url));
  const soak = new Soak(plan, postgres, clerks);
  await soak.run();
  const [{ kills, restarts }, { acknowledged, cutOff, turnedAway, sales }] = [soak, clerks];
  const stored = await countStored(postgres.url);
  return {
    counts: { kills, restarts, acknowledged, cutOff, turnedAway, ...stored },
    sales,
    failures: [...soak.faults, ...clerks.faults],
  };
}
