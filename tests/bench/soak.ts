// Servers and drains post and pay invoices, while they are killed and PostgreSQL is restarted.
// `SEED` sets how far each process gets. Which call is then under way is up to the machine.
import { direct } from "../support/database.ts";
import { newFirm } from "../support/invoicing.ts";
import { Postgres } from "../support/postgres.ts";
import { Server, sleep, until } from "../support/process.ts";
import { randomness } from "../support/random.ts";
import { Site } from "../support/site.ts";
import { figure, heading, whole } from "./report.ts";
import { BOOKING, ledger } from "./soak-app.ts";
import { audit, WATCH_LEASES } from "./soak-audit.ts";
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
const SERVERS = [{}, { DATABASE_POOLER: "1" }, { QUEUE_WORKER: "0" }];
const DRAINS = 2;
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
  #hasFailed = false;
  readonly #random = randomness();

  constructor(
    private readonly plan: Plan,
    private readonly postgres: Postgres,
    private readonly clerks: Clerks,
  ) {}

  get #isOver(): boolean {
    return this.#hasFailed || this.kills >= this.plan.kills && this.restarts >= this.plan.restarts;
  }

  async run(): Promise<void> {
    const strands = [
      ...SERVERS.map((settings) => this.#repeat(() => this.#serve(settings))),
      ...Array.from({ length: DRAINS }, () => this.#repeat(() => this.#drain())),
      this.#restart(),
    ];
    try {
      await Promise.all(strands);
    } catch (error) {
      this.#hasFailed = true;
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

  async #restart(): Promise<void> {
    const { kills, restarts } = this.plan;
    while (this.restarts < restarts) {
      const due = kills * (this.restarts + 1) / (restarts + 1);
      await until(() => this.kills >= due || this.#isOver, 600);
      if (this.#isOver) return;
      await this.postgres.stop(this.restarts % 2 ? "fast" : "immediate");
      await this.postgres.start();
      this.restarts++;
    }
  }
}

async function openFirm(url: string) {
  await using site = await Site.open([ledger], {}, url);
  await site.sql(WATCH_LEASES);
  return await newFirm(site);
}

/** Answers with counts of what happened, and with `broken`, whose lists must be empty. */
export async function runSoak(plan: Plan) {
  const postgres = await Postgres.start({ settings: { fsync: "on" } });
  try {
    const clerks = new Clerks(await openFirm(postgres.url));
    const soak = new Soak(plan, postgres, clerks);
    await soak.run();
    const { broken, ...stored } = await audit(postgres.url, clerks.sales);
    const [{ kills, restarts }, { acknowledged, cutOff, turnedAway }] = [soak, clerks];
    return {
      counts: { kills, restarts, acknowledged, cutOff, turnedAway, ...stored },
      broken: { ...broken, failures: [...soak.faults, ...clerks.faults] },
    };
  } finally {
    await postgres.remove();
  }
}

const BROKEN = {
  writes: "writes lost or in part",
  numbers: "numbers skipped or reused",
  tasks: "tasks lost or doubled",
  failures: "other failures",
};

export async function soak(): Promise<void> {
  const kills = Number(Deno.env.get("KILLS") ?? 1000);
  heading(`${SERVERS.length} servers and ${DRAINS} drains post and pay invoices, and are killed`);
  const { counts, broken } = await runSoak({
    kills,
    restarts: Math.max(2, Math.round(kills / 50)),
  });
  figure("kills", `${whole(counts.kills)}, and ${counts.restarts} restarts of PostgreSQL`);
  figure("calls", `${whole(counts.acknowledged)} acknowledged, ${counts.turnedAway} turned away`);
  for (
    const [name, count, least] of [
      ["invoices posted", counts.posted, kills / 5],
      ["payments", counts.payments, kills / 5],
      ["calls cut off", counts.cutOff, kills / 5],
      ["leases recovered", counts.recovered, kills / 10],
    ]
  ) figure(name, whole(count), `${whole(least)} or more`, count >= least);
  for (const [key, name] of Object.entries(BROKEN)) {
    figure(name, whole(broken[key].length), "none", !broken[key].length);
    for (const fault of broken[key].slice(0, 5)) console.log(`    ${fault}`);
  }
}
