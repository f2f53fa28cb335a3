import assert from "node:assert/strict";
import { Server, sleep, until } from "../support/process.ts";
import { randomness } from "../support/random.ts";
import { same } from "../support/same.ts";
import { Site } from "../support/site.ts";
import { seconds, tasks } from "../support/tasks.ts";

const ENTRY = "tests/support/tasks.ts";

async function queued(site, count, note, context = {}) {
  const jobs = site.admin.withContext({ queue_batch: 1, ...context }).model("task.job");
  await jobs.launch(await jobs.create(Array(count).fill({})), note);
}

const tally = async (site) =>
  Object.fromEntries(
    (await site.sql("select state, count(*)::integer from littoral.ir_queue group by 1")).map((
      { state, count },
    ) => [state, count]),
  );

Deno.test("2,000 tasks take effect exactly once, while their drains are killed at random", async () => {
  const variables = {
    QUEUE_WORKER: "1",
    QUEUE_LEASE_SECONDS: "2",
    QUEUE_RETRY_SECONDS: "0",
    QUEUE_ATTEMPTS: "20",
    QUEUE_DRAIN_SECONDS: "1",
  };
  await using site = await Site.open([tasks], variables);
  await queued(site, 2000, "work");
  const random = randomness();
  const spawn = () => Server.spawn(["worker"], { ...variables, DATABASE_URL: site.url }, ENTRY);
  // Asked thousands of times, so not by `site.sql`, which connects anew for each.
  const isDone = async () =>
    await site.admin.model("ir.queue").search_count([["state", "=", "done"]]) === 2000;
  let kills = 0;
  await Promise.all([1, 2, 3].map(async () => {
    while (!await isDone()) {
      await using worker = spawn();
      // By its progress, not by the clock, so that a slow machine sees as many kills.
      const share = 5 + random(120);
      await until(async () => worker.output.split("\n").length > share || await isDone(), 120);
      await sleep(random(10));
      kills++;
    }
  }));
  same(
    await site.sql(
      "select count(*)::integer as effects, count(distinct job)::integer as jobs from littoral.task_effect",
    ),
    [{ effects: 2000, jobs: 2000 }],
  );
  const [{ again }] = await site.sql(
    "select count(*)::integer as again from littoral.ir_queue where attempts > 1",
  );
  assert(kills >= 8 && again > 0, `${kills} kills, ${again} tasks taken again`);
});

Deno.test("a task that kills its process ends as failed, and takes no other with it", async () => {
  const variables = { QUEUE_WORKER: "1", QUEUE_LEASE_SECONDS: "60", QUEUE_ATTEMPTS: "3" };
  await using site = await Site.open([tasks], variables);
  await queued(site, 1, "die");
  await queued(site, 3, "hang");
  while ((await tally(site)).failed !== 1 || (await tally(site)).done !== 3) {
    await site.sql("update littoral.ir_queue set scheduled_at = '2000-01-01'");
    await using worker = Server.spawn(["worker"], { ...variables, DATABASE_URL: site.url }, ENTRY);
    await until(async () => !worker.isRunning || (await tally(site)).done === 3);
  }
  const [{ attempts, error }] = await site.sql(
    "select attempts, error from littoral.ir_queue where state = 'failed'",
  );
  same([attempts, (await site.sql("select from littoral.task_effect")).length], [3, 3]);
  assert.match(error, /may have killed its process/);
});

for (const [command, signal] of [["worker", "SIGTERM"], ["start", "SIGINT"]]) {
  Deno.test(`"${command}" drains by itself, and on ${signal} finishes its task first`, async () => {
    const variables = { QUEUE_WORKER: "1", QUEUE_CONCURRENCY: "1" };
    await using site = await Site.open([tasks], variables);
    await using process = Server.spawn([command], { ...variables, DATABASE_URL: site.url }, ENTRY);
    await queued(site, 30, "hang", { queue_scheduled_at: seconds(1) });
    await until(async () => (await tally(site)).running);
    same((await process.stop(signal)).code, 0);
    const { done, pending, ...rest } = await tally(site);
    same([done > 0 && pending > 0, rest], [true, {}]);
  });
}
