import { PASSWORD } from "../support/client.ts";
import { Proxy } from "../support/proxy.ts";
import { library } from "./data.ts";
import { figure, heading, median, share, timed, whole } from "./report.ts";
import { FLOOR, inTurns, lasting, PRODUCT, sameAnswer, Subject } from "./subject.ts";
import { borrow, LENDABLE, WORKLOADS } from "./workloads.ts";

export async function trips(): Promise<void> {
  heading("Round trips in pooler mode: a call's time behind a delay of 100 ms, in delays");
  await using proxy = await Proxy.open(await library());
  await using product = await Subject.product({ DATABASE_URL: proxy.url, DATABASE_POOLER: "1" });
  const budgets = { list: 1, form: 1, on_change: 2, write: 3, borrow: 8 };
  using caller = await product.caller();
  for (const [name, work] of Object.entries({ ...WORKLOADS, borrow })) {
    proxy.delay = 0;
    await product.load(work, (done) => done < 40);
    proxy.delay = 100;
    const delays = await timed(3, (turn) => work(caller, 40 + turn)) / proxy.delay;
    const count = Math.floor(delays);
    figure(
      name,
      `${count} (${delays.toFixed(2)})`,
      `at most ${budgets[name]}`,
      count <= budgets[name],
    );
  }
}

/** The least share of the floor, in percent. Pooler mode has no target, so it gets less time. */
const SHARES = { list: 70, form: 50, on_change: 50, write: 50 };
const MODES = [
  { mode: "prepared statements", DATABASE_POOLER: "0", seconds: 1.5, shares: SHARES },
  { mode: "pooler mode", DATABASE_POOLER: "1", seconds: 0.7, shares: {} },
];

export async function throughput(): Promise<void> {
  for (const { mode, DATABASE_POOLER, seconds, shares } of MODES) {
    heading(
      `Calls a second from eight callers, ${mode}: the median of three turns of ${seconds} s`,
    );
    const variables = { DATABASE_URL: await library(), DATABASE_POOLER };
    await using product = await Subject.product(variables);
    await using floor = new Subject(FLOOR, variables, product.authorization);
    for (const [name, work] of Object.entries(WORKLOADS)) {
      await sameAnswer([product, floor], work);
      const [ours, theirs] = await inTurns(
        [product, floor],
        (subject, isWarmUp) => subject.load(work, lasting(isWarmUp ? 2 * seconds : seconds)),
      );
      const least = shares[name];
      figure(name, share(ours, theirs), least && `${least}% or more`, 100 * ours >= least * theirs);
    }
    const loans = await product.load(borrow, (done) => done < LENDABLE / 4);
    figure("borrow", `${whole(loans)} loans, of four calls each`);
  }
}

export async function start(): Promise<void> {
  heading("Process start to first answer: the median of nine");
  const variables = { DATABASE_URL: await library() };
  await using first = await Subject.product(variables);
  const [times, cpus] = [[[], []], [[], []]];
  for (let turn = 0; turn < 18; turn++) {
    const begun = performance.now();
    await using subject = new Subject([PRODUCT, FLOOR][turn % 2], variables, first.authorization);
    using caller = await subject.caller();
    await WORKLOADS.list(caller, 0);
    times[turn % 2].push(performance.now() - begun);
    cpus[turn % 2].push(subject.cpuMilliseconds);
  }
  const [ours, theirs] = times.map(median);
  const text = `${whole(ours)} ms, floor ${whole(theirs)} ms: ${(ours / theirs).toFixed(2)} times`;
  figure("start", text, "at most 1.5 times", ours <= 1.5 * theirs);
  const cpu = median(cpus[0]);
  figure("CPU of that", `${cpu} ms, floor ${median(cpus[1])} ms`, "under 2,000", cpu < 2000);

  using caller = await first.caller();
  figure(
    "the first write after it",
    `${whole(await timed(1, () => WORKLOADS.write(caller, 0)))} ms`,
  );
  const before = first.cpuMilliseconds;
  await timed(10, () => caller.send("common.db.login", "admin", { password: PASSWORD }));
  const login = (first.cpuMilliseconds - before) / 10;
  figure("CPU of a login", `${whole(login)} ms`, "under 2,000", login < 2000);
}

export async function memory(): Promise<void> {
  heading("Resident memory, after each 20,000 calls of the four workloads in turn");
  await using product = await Subject.product({ DATABASE_URL: await library() });
  const works = Object.values(WORKLOADS);
  const sizes = [];
  while (sizes.length < 4) {
    await product.load(
      (caller, turn) => works[turn % 4](caller, turn >> 2),
      (done) => done < 20_000,
    );
    sizes.push(product.residentMegabytes);
  }
  const isMet = Math.max(...sizes) <= 210 && sizes.at(-1) < sizes[0] * 1.15;
  figure("memory", `${sizes.map(whole).join(", ")} MB`, "at most 210, and flat", isMet);
}
