import type { Lease } from "./leases.ts";

/** What lanes need of their drain. */
export interface LaneWork {
  readonly count: number;
  /** Whether quick tasks may be claimed before a lane is free for them. */
  readonly mayClaimAhead: boolean;
  mayGoOn(): boolean;
  claim(most: number): Promise<Lease[]>;
  /** Runs a task, and gives those that it claimed as it ended: at most `successors`. */
  attempt(lease: Lease, successors: number): Promise<Lease[]>;
  release(leases: readonly Lease[]): Promise<void>;
}

/** After a run of quick tasks, a lane claims several at once, which spares it most of its claims. */
const QUICK_MILLISECONDS = 20;
const QUICK_RUN = 16;
const AHEAD = 16;
/** Those that have not started by then go back, for whoever is free. */
const PATIENCE_MILLISECONDS = 250;

/** Runs due tasks side by side. Each that ends claims the next, so none waits behind another's claim. */
export class Lanes {
  #free: number;
  #releases = 0;
  readonly #underWay = new Set<Promise<unknown>>();
  readonly #failures: unknown[] = [];

  constructor(private readonly work: LaneWork) {
    this.#free = work.count;
  }

  async run(): Promise<void> {
    this.#track(this.#refill());
    while (this.#underWay.size) await Promise.all(this.#underWay);
    if (this.#failures.length) throw this.#failures[0];
  }

  #track(work: Promise<void>): void {
    const ended: Promise<unknown> = work.catch((error) => this.#failures.push(error))
      .then(() => this.#underWay.delete(ended));
    this.#underWay.add(ended);
  }

  async #refill(): Promise<void> {
    if (!this.#free || !this.work.mayGoOn() || this.#failures.length) return;
    const [room, releases] = [this.#free, this.#releases];
    this.#free = 0;
    const leases = await this.work.claim(room);
    this.#free += room - leases.length;
    for (const lease of leases) this.#track(this.#runLane([lease]));
    // That claim may have missed them.
    if (this.#releases > releases) await this.#refill();
  }

  async #runLane(line: Lease[]): Promise<void> {
    let quickRun = 0;
    let patience: ReturnType<typeof setTimeout> | undefined;
    while (line.length) {
      const lease = line.shift()!;
      const wanted = this.work.mayClaimAhead && quickRun >= QUICK_RUN ? AHEAD : 1;
      const start = performance.now();
      const claimed = await this.work.attempt(lease, line.length ? 0 : wanted);
      quickRun = performance.now() - start < QUICK_MILLISECONDS ? quickRun + 1 : 0;
      if (!line.length) clearTimeout(patience);
      if (line.push(...claimed) > 1 && !this.work.mayGoOn()) this.#release(line);
      if (claimed.length > 1) {
        patience = setTimeout(() => this.#release(line), PATIENCE_MILLISECONDS);
      }
      if (line.length && this.#free) this.#track(this.#refill());
    }
    clearTimeout(patience);
    this.#free++;
    await this.#refill();
  }

  #release(line: Lease[]): void {
    if (!line.length) return;
    this.#track(this.work.release(line.splice(0)).then(() => (this.#releases++, this.#refill())));
  }
}
